/* SPDX-License-Identifier: GPL-2.0 */
/* Replaces runs of sectors, IDs included, and leaves the rest of the track alone. */
#ifndef SHUGART_TRACK_WRITE_RUN_H
#define SHUGART_TRACK_WRITE_RUN_H

#include "track/write/splice.h"

/* What writing some sectors in runs involves. */
struct shugart_run_plan {
	bool possible; /* every run has gaps wide enough for the engine */
	u64 neighbours; /* the sectors just before and after each */
};

struct shugart_run_plan shugart_plan_runs(const struct shugart_splicer *splicer,
					  struct shugart_channel *channel, u64 sectors);
int shugart_write_runs(struct shugart_splicer *splicer, struct shugart_channel *channel,
		       struct shugart_job *job, u64 sectors, s32 shift_ns);

#endif
