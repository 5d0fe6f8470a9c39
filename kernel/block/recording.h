/* SPDX-License-Identifier: GPL-2.0 */
/* One revolution's flux, from an engine that cannot react to what it reads. */
#ifndef SHUGART_RECORDING_H
#define SHUGART_RECORDING_H

#include <linux/ktime.h>

#include "flux/transfer.h"

struct shugart_recording {
	struct shugart_capture capture;

	/* How far it has been played. */
	u32 cursor;
	u32 timed, timed_ns; /* an interval, and when it starts */
};

/* When IDs last passed the head. The next track's are likely to do the same. */
struct shugart_rhythm {
	u32 count;
	ktime_t id_at[2 * SHUGART_MAX_SECTORS];
};

struct shugart_hunt;

int shugart_recording_next(struct shugart_hunt *hunt);

#endif
