// SPDX-License-Identifier: GPL-2.0
/* Runs jobs on the disk, and makes sure before each step that it is still the same one. */
#include "media/contradict.h"
#include "media/revalidate.h"

/* Times in one job that the disk may need revalidating without a step getting done. */
#define DISTURBANCES 24

static int step(struct shugart_medium *medium, struct shugart_job *job)
{
	struct shugart_fingerprint *fingerprint = &medium->fingerprint;
	const u32 number = shugart_fingerprint_number(&job->track);
	int err;

	/* Let a drive with two speeds start at the right one. */
	if (job->format)
		shugart_drive_set_density(medium->drive, shugart_mode_is_high(job->track.mode));
	err = shugart_medium_ready(medium);
	if (err)
		return err;
	medium->claimed = true;
	if (job->write && !job->format)
		err = shugart_medium_revalidate_track(medium, &job->track);
	if (err)
		return err;

	shugart_medium_attach(medium, job);
	err = shugart_job_step(medium->channel, job);
	if (job->touched) {
		medium->contents_fresh = false;
		fingerprint->written = number;
		fingerprint->checked[number] = fingerprint->breaks;
	}
	if (err != SHUGART_OTHER_DISK)
		return err;
	/* The next step finds the drive stale, and says so. */
	shugart_medium_lost(medium);
	return SHUGART_DISTURBED;
}

static int run(struct shugart_medium *medium, struct shugart_job *job, bool double_step)
{
	u32 disturbances = 0;
	int err;

	if (double_step)
		shugart_double_step_begin(medium->channel);
	do {
		err = step(medium, job);
	} while (err == SHUGART_AGAIN ||
		 (err == SHUGART_DISTURBED && ++disturbances < DISTURBANCES));
	if (err == SHUGART_DISTURBED)
		err = shugart_fail(medium->log, -EIO,
				   "the disk will not stay put long enough to be recognised");
	if (err != SHUGART_BAD_SECTORS)
		shugart_report(medium->log, err);
	if (double_step)
		shugart_double_step_end(medium->channel, job);
	return err;
}

/*
 * Read or write sectors of a track of the map. Returns 0, SHUGART_BAD_SECTORS if only
 * those in job->good were done, or an error. Either way, the cause has been logged.
 */
int shugart_medium_run(struct shugart_medium *medium, struct shugart_job *job)
{
	int err = run(medium, job, job->write && medium->map.flags & SHUGART_DOUBLE_STEP);

	if (!err || err == SHUGART_BAD_SECTORS)
		shugart_medium_compare(medium, job);
	return err;
}

/* One revolution, on a disk that has just been made sure of. Nothing is logged. */
int shugart_medium_pass(struct shugart_medium *medium, struct shugart_job *job)
{
	int err;

	shugart_medium_attach(medium, job);
	err = shugart_job_pass(medium->channel, job);
	if (err == SHUGART_OTHER_DISK)
		shugart_medium_lost(medium);
	return err;
}

/* Copy into @job whatever the detector has just read of its track. Returns those sectors. */
u64 shugart_medium_read_kept(struct shugart_medium *medium, struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	const struct shugart_contents *kept;
	u64 sectors = 0;
	u32 slot;

	kept = medium->contents_fresh ? shugart_evidence_contents(&medium->detector.evidence,
								  track->position, track->head) :
					NULL;
	if (!kept || !shugart_mode_equal(kept->track.mode, track->mode))
		return 0;
	for (slot = 0; slot < track->count; slot++) {
		int from = shugart_track_find(&kept->track, track->sector[slot].id);

		if (from < 0 || !(kept->good & BIT_ULL(from)))
			continue;
		memcpy(shugart_job_sector(job, slot), kept->data + kept->track.sector[from].offset,
		       track->sector[slot].size);
		sectors |= BIT_ULL(slot);
	}
	return sectors;
}

/* Those of @sectors that, by their checksums, last held what @job has for them. */
u64 shugart_medium_likely_same(struct shugart_medium *medium, const struct shugart_job *job,
			       u64 sectors)
{
	const struct shugart_checksums *known =
		&medium->fingerprint.track[shugart_fingerprint_number(&job->track)];
	u64 same = 0;
	u32 slot;

	shugart_for_each_sector(slot, sectors)
		if (shugart_checksums_match(known, &job->track.sector[slot],
					    shugart_job_sector(job, slot)))
			same |= BIT_ULL(slot);
	return same;
}

struct shugart_job *shugart_medium_start_format(struct shugart_medium *medium, u8 *data)
{
	struct shugart_job *job = &medium->format_job;

	memset(job, 0, sizeof(*job));
	job->format = true;
	job->data = data;
	return job;
}

int shugart_medium_run_format(struct shugart_medium *medium, struct shugart_job *job,
			      bool double_step)
{
	int err = double_step ? shugart_report(medium->log, shugart_medium_ready(medium)) : 0;

	if (!err)
		err = run(medium, job, double_step);
	if (job->touched && medium->state.media >= SHUGART_MEDIA_BLANK) {
		medium->state.formats[job->track.position][job->track.head]++;
		shugart_medium_invalidate(medium);
		medium->state.map_epoch++;
		medium->reformatted = true;
		medium->event_at_release = true;
		shugart_medium_set(medium, SHUGART_MEDIA_FORMATTED);
	}
	return job->astray ? -EIO : err;
}

/* Format a track as a user describes it, with @data as the ioctl has it. Errors have been reported. */
int shugart_medium_format(struct shugart_medium *medium, const struct shugart_track *track,
			  u8 *data)
{
	struct shugart_job *job = shugart_medium_start_format(medium, data);
	u32 slot;

	if (shugart_track_from_uapi(&job->track, track))
		return -EINVAL;
	for (slot = 0; slot < track->sectors && shugart_mode_has_labels(track->mode); slot++)
		job->track.sector[slot].label =
			((struct shugart_label *)(data + job->track.bytes))[slot];
	return shugart_medium_run_format(medium, job,
					 track->position &&
						 track->id->cylinder * 2 == track->position);
}

/* Format a track as the map has it, with @data in it. Likewise. */
int shugart_medium_format_mapped(struct shugart_medium *medium, u32 cylinder, u32 side, u8 *data)
{
	const struct shugart_disk_map *map = &medium->map;
	struct shugart_job *job = shugart_medium_start_format(medium, data);

	if (cylinder >= map->cylinders || side >= map->heads)
		return -EINVAL;
	medium->claimed = true;
	shugart_map_new_track(map, cylinder * map->heads + side,
			      shugart_index_period(medium->drive), &job->track);
	return shugart_medium_run_format(medium, job, map->flags & SHUGART_DOUBLE_STEP);
}
