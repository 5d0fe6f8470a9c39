/* SPDX-License-Identifier: GPL-2.0 */
/* A job is some work on one track. Its masks have a bit for each sector. */
#ifndef SHUGART_JOB_H
#define SHUGART_JOB_H

#include <linux/ktime.h>

#include "codec/separator.h"
#include "codec/track.h"

struct shugart_unit;

struct shugart_job {
	struct shugart_track track;
	u8 *data; /* every sector of the track, as in track.id[] */
	/* If a request asked for the job: its disk, and where @data is on the device. */
	u32 generation, offset;

	/* Still to do. A written sector moves on to @verify. */
	u64 read;
	u64 ahead; /* read once if it comes by, but never retried */
	u64 write;
	u64 verify;
	bool any_mark; /* verify the data alone */

	u64 good; /* read, or written and read back */
	u64 touched; /* WRITE GATE was opened on it */
	u64 cut_short; /* its last write was, so it has neither old nor new data */
	u64 suspect; /* failed to verify once */
	bool overran; /* a write may have run on into the next sector */

	/* What the last revolution showed. */
	u64 seen; /* its ID came by */
	u64 failed; /* and the disk, not the CPU, was to blame */
	u64 no_data;
	u64 differs; /* it read well, but is not what the ledger has */
	u64 twice; /* another sector has the same ID */

	/* What it takes to lay the track down again. */
	bool census; /* look at every ID, even with nothing left to do */
	u32 strangers; /* IDs that are not the track's, or that come twice */
	u64 deleted, other_mark;
	ktime_t id_at[SHUGART_MAX_SECTORS];

	/* For a whole track that is laid down over itself. */
	bool in_place;
	u32 place_ns[SHUGART_MAX_SECTORS]; /* from the index to each ID's preamble */
	u64 neighbours; /* their data stays as it was */
	u64 start_before; /* where to begin, given the choice */

	u32 passes; /* revolutions so far */
	u32 attempt; /* revolutions with a failure so far */
};

static inline u64 shugart_job_pending(const struct shugart_job *job)
{
	return job->read | job->write | job->verify;
}

static inline u8 *shugart_job_sector(const struct shugart_job *job, u32 slot)
{
	return job->data + (size_t)slot * shugart_sector_bytes(job->track.size_code);
}

#define shugart_for_each_sector(slot, mask) \
	for (u64 _left = (mask); _left && ((slot) = __ffs64(_left), 1); _left &= _left - 1)

/* job.c */
int shugart_job_locate(struct shugart_unit *unit, u32 position, u32 head);
void shugart_seek_error(struct shugart_unit *unit);
void shugart_count_steps(struct shugart_unit *unit);
int shugart_job_pass(struct shugart_unit *unit, struct shugart_job *job);
int shugart_job_run(struct shugart_unit *unit, struct shugart_job *job);

/* sweep.c */
int shugart_sweep(struct shugart_unit *unit, struct shugart_job *job);

/* verdict.c */
void shugart_accept(struct shugart_unit *unit, struct shugart_job *job, u32 slot, const u8 *payload,
		    u8 mark);
void shugart_judge(struct shugart_unit *unit, struct shugart_job *job, u32 slot,
		   struct shugart_flux flux, u32 missed_ns, bool stalled);

#endif
