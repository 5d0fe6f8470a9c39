/* SPDX-License-Identifier: GPL-2.0 */
/* Serves a drive to clients of Greaseweazle's protocol. */
#ifndef SHUGARTCTL_SERVE_H
#define SHUGARTCTL_SERVE_H

#include <sys/stat.h>

#include "device/device.h"
#include "shugartctl/serve/protocol.h"

/* coding.c: flux as the protocol's bytes, and back. */

/* The most that one interval, or one index pulse, takes. */
#define CODING_BYTES_MAX 7
/* The limits of the flux that a client may send for one write. */
#define CODING_WRITE_BYTES (1 << 20)
#define CODING_WRITE_PULSES 600000
#define CODING_WRITE_NS NSEC_PER_SEC

/* How far a stream has been sent. Starts zeroed. */
struct flux_coder {
	s64 ns; /* the end of the last interval */
	s64 ticks; /* the client's clock */
	u32 edges;
};

/* When each pulse is, since the write began. */
struct pulses {
	u32 count;
	u32 at_ns[CODING_WRITE_PULSES];
};

size_t coding_encode(struct flux_coder *coder, const struct stream *stream, u32 count, s64 end_ns,
		     u8 *bytes);
int coding_decode(const u8 *bytes, size_t size, struct pulses *pulses);

/* drive.c: the drive as a client sees it. */

/* With no request for this long, the motor stops, as a Greaseweazle's does. */
#define SERVED_MOTOR_SECONDS 10

struct served_drive {
	const char *name;
	u32 number;
	bool writable;
	struct device device; /* open only while a client uses it; its profile stays */
	double used_at;

	/* What the client has asked for. */
	bool selected, motor;
	struct shugart_flux_track track;
	bool change_is_read; /* the client reads pin 34 */
	bool change_is_shown; /* the client last found pin 34 asserted */

	/* What is known of the disk. */
	u32 sensed; /* SHUGART_SENSED_* */
	bool has_generation;
	u32 generation;
	bool changed; /* the disk has changed unknown to the client, so no flux moves */
	bool no_index;
	bool wrote;
	bool wrote_uncued; /* the last write ignored the index, and no read has followed */
	u32 period_ns; /* as the client has last seen it; 0 if it has not */
};

/* How a write's flux is to lie on the track. */
struct placing {
	bool cued, to_index;
	u32 cue_ns; /* after the index */
};

/* These fail with errno as the driver has it. */
int served_open(struct served_drive *drive);
int served_operate(struct served_drive *drive, u32 actions);
int served_record(struct served_drive *drive, struct recording *recording);
int served_check_writable(struct served_drive *drive);
int served_write(struct served_drive *drive, const struct pulses *pulses, struct placing placing);
int served_erase(struct served_drive *drive, u64 length_ns);

void served_accept_change(struct served_drive *drive);
void served_greet(struct served_drive *drive);
void served_reset(struct served_drive *drive);
bool served_tick(void *drive, double moved_at);

/* What a wait can end in, other than what was waited for. They are in order of gravity. */
enum link_event {
	LINK_OKAY,
	LINK_SILENT, /* the client did not send, or take, anything in time */
	LINK_FLUSHED, /* it has given up on the request in progress */
	LINK_RESET, /* it has gone, or is starting afresh */
	LINK_ENDED, /* a signal has come, or the port has failed and failure() says why */
};

struct link {
	int fd;
	const char *path; /* of a serial port; NULL for a pseudo-terminal */

	/* These are for a pseudo-terminal alone. */
	int peer; /* its other end, kept open so that it never hangs up */
	int watch; /* inotify, for opens and closes of that end */
	int lock;
	char name[PATH_MAX]; /* the link to it, which is removed with it */

	/*
	 * Called ten times a second during a wait, with the time when bytes last moved. Returns
	 * false if it need not be called again until the next request.
	 */
	bool (*tick)(void *context, double moved_at);
	void *context;
	double ticked_at, moved_at;

	u8 input[4096];
	u32 taken, filled;
};

/* link.c */
enum link_event link_read(struct link *link, u8 *bytes, size_t *size, bool is_first);
enum link_event link_write(struct link *link, const u8 *bytes, size_t size);
enum link_event link_take_last(struct link *link, size_t unread);
enum link_event link_check(struct link *link);
void link_discard(struct link *link);

/* terminal.c */
int link_open_pty(struct link *link, const char *name, int device, bool writable);
int link_open_port(struct link *link, const char *path);
int link_reopen_port(struct link *link);
void link_restore_pty(struct link *link);
void link_close(struct link *link);

#define DEFINE_LINK(name) \
	struct link name __attribute__((cleanup(link_close))) = { -1, NULL, -1, -1, -1 }

#define SERVER_DATA_MAX 32

struct server {
	struct link *link;
	struct served_drive *drive;
	enum gw_status flux_status; /* of the last read, write or erasure */

	/* The request in progress. */
	u8 command;
	u8 args[U8_MAX]; /* those that the request leaves out are zero */
	u32 arg_count;
	u8 data[SERVER_DATA_MAX]; /* of the reply */
	u32 data_size;
	bool answered; /* its handler has sent the reply itself */
	enum link_event event; /* what has ended the request early, if anything */
};

/* requests.c */
enum link_event server_answer(struct server *server);

/* reply.c */
void server_send(struct server *server, const u8 *bytes, size_t size);
void server_reply(struct server *server, enum gw_status status);
enum gw_status server_status(int err);

/* transfers.c */
enum gw_status server_read_flux(struct server *server);
enum gw_status server_write_flux(struct server *server);
enum gw_status server_erase_flux(struct server *server);

#endif
