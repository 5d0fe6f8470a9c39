/* SPDX-License-Identifier: GPL-2.0 */
/* Faults at seeded random moments, on the rig and in the VM alike. */
#ifndef TESTS_TORTURE_H
#define TESTS_TORTURE_H

#include "common/kernel.h"

#define TORTURE_DISK_BYTES 1474560 /* at most */

enum fault {
	EJECT,
	SWAP,
	PROTECT,
	POWER,
	LOST_STEPS,
	BOUNCE,
	NO_INDEX,
	STALL,
	TRANSFERS_FAIL,
	TRANSFERS_HANG,
	UNBIND,
	KILL_DAEMON,
	/* These are there before the transfer starts. */
	STORM,
	PIN_TAKEN,
	READ_ONLY,
	TRANSFERS_LATE,
	FAULTS
};

struct torture_plan {
	u32 faults, seed;
	u32 track_blocks; /* if the driver may write a whole track for the sake of one block */
	bool spi;
	bool no_pin34; /* on the board */
};

void torture(const struct torture_plan *plan);

/* The rig and the VM each provide these, and those of support/device-file.h. */
__printf(2, 3) void write_sim(const char *path, const char *format, ...);
void pause_us(u32 us);
void mark_log(void);
bool logged_since_mark(const char *text);
/* For UNBIND and KILL_DAEMON, which are not the drive's doing. */
void strike_later(enum fault fault, u32 delay_us);
void undo_strike(enum fault fault);
/* What disk @number was made from. */
void load_image(u32 number, void *image);
/* Returns the size. @bad gets the offset of each sector that cannot be read, one to a line. */
u32 decode_surface(u32 number, void *image, const char **bad);

#endif
