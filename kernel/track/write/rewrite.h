/* SPDX-License-Identifier: GPL-2.0 */
/* Writes sectors together with their IDs, where a data field alone cannot be replaced. */
#ifndef SHUGART_TRACK_REWRITE_H
#define SHUGART_TRACK_REWRITE_H

#include "track/write/splice.h"

/* One job's state, from step to step. */
struct shugart_rewrite {
	struct shugart_job check; /* has the job's slots, and then those of any unexpected IDs */
	struct shugart_splicer splicer;
	bool surveyed;
	bool holds_whole_track; /* as things stood before anything was written */
	bool anew; /* and it is to be laid out anew, as the places of its sectors were not known */
	bool spliced; /* the last write was cut short, in a format that allows no gap */
	u32 count, bytes; /* of check.track, as far as its IDs are known to be this track's */
	u64 located; /* sectors whose angles are known */
	u64 dirty; /* still to be written: those asked for, and neighbours that were harmed */
	u64 start_before; /* for a whole track */
	u32 home_ns[SHUGART_MAX_SECTORS]; /* each sector's angle before anything was written */
	u32 delay_ns[SHUGART_MAX_SECTORS]; /* the most by which its angle now may be too late */
	ktime_t located_at;
};

int shugart_rewrite_step(struct shugart_channel *channel, struct shugart_job *job);

#endif
