/* SPDX-License-Identifier: GPL-2.0 */
/* A drive as a USB mass-storage device: the port, SCSI's commands, and the disk behind them. */
#ifndef SHUGART_USB_H
#define SHUGART_USB_H

#include <pthread.h>
#include <stdatomic.h>

#include "device/device.h"

/* No disk has more, so no command that could succeed has either. */
#define DATA_MAX (SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES)

/* Why a command has failed: SCSI's sense key, its additional code and that code's qualifier. */
enum sense {
	SENSE_NONE = 0,
	SENSE_IN_PROGRESS = 0x020407,
	SENSE_NO_MEDIUM = 0x023a00,
	SENSE_WRITE_ERROR = 0x030c00,
	SENSE_READ_ERROR = 0x031100,
	SENSE_UNKNOWN_FORMAT = 0x033001,
	SENSE_BAD_COMMAND = 0x052000,
	SENSE_OUT_OF_RANGE = 0x052100,
	SENSE_BAD_FIELD = 0x052400,
	SENSE_REMOVAL_PREVENTED = 0x055302,
	SENSE_MEDIUM_CHANGED = 0x062800,
	SENSE_PROTECTED = 0x072700,
};

/* Blocks to be read or written. */
struct run {
	bool write;
	u32 first, count;
	u32 done;
};

/* The disk as the PC knows it. */
struct medium {
	struct hold hold;
	bool may_write; /* the user allows it */
	bool is_writable;
	bool is_shown; /* the PC has been told of the disk that is in the drive */
	bool is_sized; /* and has asked for its size since */
	bool is_locked; /* the PC says that it is using a disk */
	bool is_withheld; /* the disk that the PC is using has left, so it sees no other */
	bool is_ejected; /* by the PC, and not yet by hand */
	bool has_failed_write; /* since the PC last let go of the disk */
	bool has_complained;

	/* A run that took too long for one command, with the data of the part that is done. */
	struct run unfinished;
	u8 *unfinished_data;
};

/* medium.c */
enum sense medium_check(struct medium *medium);
u32 medium_blocks(const struct medium *medium);
void medium_lock(struct medium *medium, bool locked);
enum sense medium_transfer(struct medium *medium, struct run *run, u8 *data);

struct command {
	u8 block[16]; /* SCSI's command descriptor block */
	u8 *data; /* has room for DATA_MAX bytes */
	u32 given; /* bytes of it that have come from the PC */
	u32 room; /* bytes that the PC expects */
	u32 used; /* set to how many of either the command has taken or given */
};

struct target {
	struct medium medium;
	enum sense sense; /* of the last command */
	u32 failed_block; /* if that is a read or write error */
};

/* scsi.c */
bool scsi_execute(struct target *target, struct command *command);

/* The endpoints of FunctionFS. A thread of its own answers the control endpoint. */
struct port {
	int control, to_pc, from_pc;
	pthread_t server;
	atomic_uint resets; /* each ends the command that is under way */
	atomic_uint resets_heeded;
	atomic_bool is_waiting; /* the server is in a transfer */
	atomic_bool has_new_pc;
};

/* port.c */
int port_open(struct port *port, const char *directory);
void port_begin_command(struct port *port);
ssize_t port_transfer(struct port *port, int endpoint, void *data, size_t size);
void port_stall(struct port *port);

/* transport.c */
void transport_serve(struct port *port, struct target *target, u8 *data);

#endif
