/* SPDX-License-Identifier: GPL-2.0 */
/* A job is some work on one track. Its masks have a bit for each of the track's sectors. */
#ifndef SHUGART_TRACK_JOB_H
#define SHUGART_TRACK_JOB_H

#include <linux/ktime.h>

#include "track/checksums.h"

struct shugart_raw_track;

/* Starts zeroed. */
struct shugart_job {
	/* What is asked for. A written sector moves on from @write to @verify. */
	struct shugart_track_map track;
	u8 *data; /* of every sector, at its offset */
	u64 read;
	u64 ahead; /* read once if it comes by, but never retried */
	u64 write;
	u64 verify;
	u64 id_only; /* of those to read: seeing the ID is enough */
	u64 unlabelled; /* of those to write: the data field has a label, which is yet to be read */
	bool any_mark; /* verify the data alone */
	bool format; /* write the whole track anew, whatever it holds now */
	struct shugart_raw_track *raw; /* with @format: write this, and not sectors */
	bool every_id; /* look at the whole track, and add unexpected IDs to @track */
	bool read_added; /* as a survey does: expect nothing, and read those sectors ahead */
	struct shugart_checksums *checksums; /* kept up to date */
	bool must_match; /* a sector that contradicts them means another disk */

	/* What has come of it. */
	u64 good; /* read, or written and read back */
	u64 plain; /* has been read without recovery */
	u64 touched; /* WRITE GATE was opened on it */
	u64 held; /* not asked for, but read into @data for the sake of a write */
	u64 at_risk; /* of those, the ones that the disk may no longer have */
	bool overran; /* a write may have run on into the next sector */
	bool astray; /* a write may have gone between two tracks */
	u32 unexpected_ids; /* that are not the track's, but name its cylinder */
	struct shugart_id unexpected; /* the last of them */

	/* What the last revolution showed. */
	u64 seen; /* its ID came by */
	u64 failed; /* and the disk, not the CPU, was to blame */
	u64 no_data;
	u64 differs; /* it read well, but contradicts its checksum */
	u64 twice; /* another sector has the same ID */
	bool finished; /* it was not broken off */
	bool stalled; /* the CPU or a transfer was late, which may have hidden an ID */
	bool paused; /* so may a pause in the search */
	ktime_t id_at[SHUGART_MAX_SECTORS]; /* when each ID ended */
	u32 id_delay_ns[SHUGART_MAX_SECTORS]; /* the most by which that may be too late */
	u32 data_end_ns[SHUGART_MAX_SECTORS]; /* after the ID; 0 unless @every_id has measured it */

	bool planned; /* the write has been set up, which is done once */

	/* The state of the retries. */
	u64 cut_short; /* its last write was, so it has neither old nor new data */
	u64 once; /* read, but not yet twice alike */
	bool wary; /* pulses go missing, which the format may not notice, so once is not enough */
	u64 suspect; /* failed to verify once */
	u32 steps; /* calls of shugart_job_step() */
	u32 passes; /* revolutions so far */
	u32 cut_turns; /* of those, the last ones in a row in which a seam cost a sector */
	u32 most_steps;
	u32 attempt; /* revolutions with a failure so far */
	u32 seek_errors;
	u32 failures; /* writes of a whole track or a run that did not read back */
};

static inline u64 shugart_job_pending(const struct shugart_job *job)
{
	return job->read | job->write | job->verify;
}

static inline u8 *shugart_job_sector(const struct shugart_job *job, u32 slot)
{
	return job->data + job->track.sector[slot].offset;
}

#endif
