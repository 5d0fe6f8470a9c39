/* SPDX-License-Identifier: GPL-2.0 */
/* The bytes to and from a client, and the signs that it has gone. */
#ifndef SHUGARTCTL_SERVE_LINK_H
#define SHUGARTCTL_SERVE_LINK_H

#include <limits.h>
#include <sys/stat.h>

#include "common/error.h"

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

	/* Of a pseudo-terminal. */
	int peer; /* its other end, kept open so that it never hangs up */
	int watch; /* inotify, for opens and closes of that end */
	int lock;
	char name[PATH_MAX]; /* the link to it, which is removed with it */

	/* Called ten times a second during any wait, with the time when bytes last moved. */
	void (*tick)(void *context, double moved_at);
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

#endif
