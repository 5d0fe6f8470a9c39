/* SPDX-License-Identifier: GPL-2.0 */
/* Where a long capture starts, has its seams and ends, on a track that may start anywhere. */
#ifndef SHUGART_TRACK_AIM_H
#define SHUGART_TRACK_AIM_H

#include "engine/engine.h"
#include "format/format.h"

/* The sectors that a search is for, as far as an earlier revolution has shown their places. */
struct shugart_aim {
	u64 sectors;
	const ktime_t *id_at; /* by slot */
	bool enough; /* nothing else on the track matters */
};

struct shugart_window {
	/* Set by the caller, who zeroes the rest. */
	const struct shugart_abilities *can;
	struct shugart_mode mode;
	u32 period_ns;
	u32 duration_ns; /* 0 for the whole track */

	ktime_t start, end;
	u32 targets;
	ktime_t target[SHUGART_MAX_SECTORS]; /* when each next passes, by rising time */
	u32 target_ns; /* and for how long */

	bool (*watch)(void *trigger, u32 interval);
	struct shugart_trigger trigger;
	bool id_passed;
	s32 left_ns; /* from then on */
};

void shugart_window_open(struct shugart_window *window, const struct shugart_aim *aim,
			 struct shugart_capture *capture);

#endif
