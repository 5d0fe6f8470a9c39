// SPDX-License-Identifier: GPL-2.0
/* Replaces a whole track, and reads it back. */
#include "block/hunt.h"

/* Writes that do not read back, and more if that costs a sector which was to stay. */
#define FAILURES 3
#define FAILURES_OF_NEIGHBOURS 5
/* Tries of any kind, and more once giving up would lose the track. */
#define TRIES 12
#define TRIES_ONCE_BEGUN 48
/* About the error in a sector's place. */
#define SHIFT_NS (100 * NSEC_PER_USEC)
#define VERIFY_PASSES 3
/* More than from one ID to the next on all but the rarest layouts. */
#define GLANCE_NS (45 * NSEC_PER_MSEC)

/*
 * A track that is to be formatted need not have IDs to confirm its place. But
 * TRACK 00 may speak against it, and so may the IDs of another cylinder.
 */
static bool seems_astray(struct shugart_unit *unit, const struct shugart_track *track)
{
	struct shugart_drive *drive = &unit->drive;
	struct shugart_sight sight;

	if (shugart_drive_astray(drive))
		return true;
	if (shugart_head_confirmed(unit))
		return false;
	shugart_drive_settle(drive);
	if (shugart_glance(unit, GLANCE_NS, &sight))
		return false;
	return sight.id.cylinder != track->id->cylinder && !shugart_belongs_here(unit, sight.id);
}

static int locate(struct shugart_unit *unit, struct shugart_track *track)
{
	struct shugart_drive *drive = &unit->drive;
	int err;

	drive->high_density = shugart_mode_is_high(track->mode);
	err = shugart_media_ready(unit);
	if (err)
		return err;
	unit->claimed = true;

	if (shugart_drive_astray(drive))
		shugart_seek_error(unit);
	drive->high_density = shugart_mode_is_high(track->mode);
	err = shugart_job_locate(unit, track->position, track->head);
	if (!err && seems_astray(unit, track)) {
		shugart_seek_error(unit);
		err = shugart_job_locate(unit, track->position, track->head);
	}
	if (!err && !drive->period_exact) {
		shugart_drive_settle(drive);
		err = shugart_index_measure(drive, 0);
	}
	track->mode = shugart_mode_at(track->mode, drive->period_ns);
	return err;
}

/* Returns -ESPIPE unless the track under the head has one of @track's IDs. */
static int confirm(struct shugart_unit *unit, const struct shugart_track *track)
{
	struct shugart_hunt hunt;
	int err;

	shugart_drive_settle(&unit->drive);
	shugart_hunt_init(&hunt, unit, track->mode, track->size_code);
	do {
		err = shugart_hunt_next(&hunt);
	} while (!err && shugart_track_find(track, hunt.header.id) < 0);
	if (!err)
		unit->confirmed_at = ktime_get();
	if (err != -ETIMEDOUT)
		return err;
	shugart_seek_error(unit);
	return -ESPIPE;
}

/* Returns -EBADMSG if the track does not read back. */
static int verify(struct shugart_unit *unit, struct shugart_job *job)
{
	u64 all = shugart_track_all(&job->track);
	u32 passes;
	int err = 0;

	job->good = 0;
	job->attempt = 0;
	for (passes = 0; !err && job->good != all; passes++) {
		if (job->attempt == VERIFY_PASSES || passes == 3 * VERIFY_PASSES)
			return -EBADMSG;
		job->verify = all & ~job->good;
		job->write = 0;
		job->suspect = 0;
		err = shugart_job_pass(unit, job);
		job->attempt += !!job->failed;
	}
	return err;
}

static bool lost_neighbour(const struct shugart_job *job)
{
	return job->touched && job->neighbours & ~job->good;
}

static bool may_try(const struct shugart_job *job, u32 tries, u32 failures)
{
	return tries < (job->touched ? TRIES_ONCE_BEGUN : TRIES) &&
	       failures < (lost_neighbour(job) ? FAILURES_OF_NEIGHBOURS : FAILURES);
}

/* A flaw that lay just outside a sector may now lie inside, so try either side in turn. */
static s32 shift_ns(const struct shugart_job *job, u32 failures)
{
	s32 ns = (failures + 1) / 2 * SHIFT_NS;

	if (!lost_neighbour(job))
		return 0;
	return failures % 2 ? ns : -ns;
}

static const char *cause_of(int err, u32 failures)
{
	if (err == -ENODATA)
		return "WRITE DATA does not move: SPI transfers start late or fail, or the pin is not on its SPI function";
	if (failures)
		return "it does not read back; is the disk worn, or of another density?";
	return "the CPU keeps stalling";
}

/**
 * shugart_replace_track() - write a whole track until it reads back
 * @unit: the drive
 * @job: the track and its data. If it is in place, its IDs have just been read
 *	under the head, and must be again if the head moves before the write.
 *
 * Return: 0, or an error whose cause has been logged. Either way, job->good has
 * the sectors that are known to be on the disk.
 */
int shugart_replace_track(struct shugart_unit *unit, struct shugart_job *job)
{
	u32 failures = 0, tries;
	int err = 0;

	for (tries = 0; may_try(job, tries, failures); tries++) {
		err = locate(unit, &job->track);
		if (!err && job->in_place && !shugart_head_confirmed(unit))
			err = confirm(unit, &job->track);
		if (!err)
			err = shugart_lay_track(unit, job, shift_ns(job, failures)) ?:
				      verify(unit, job);
		if (err == -EAGAIN || err == -ENODATA)
			continue;
		if (err != -EBADMSG && err != -ESPIPE)
			return shugart_report(unit, err);
		failures++;
		unit->drive.period_exact = false;
	}
	/* Writes that were cut short have left most of the old track. */
	if (lost_neighbour(job) && err != -EBADMSG)
		verify(unit, job);

	unit->stats.write_errors++;
	shugart_log(err, unit, "cannot write cylinder %u head %u: %s\n", job->track.id->cylinder,
		    job->track.head, cause_of(err, failures));
	return -EIO;
}

/* Format a track that has passed shugart_track_check(), with @data in it. */
int shugart_format(struct shugart_unit *unit, const struct shugart_track *track, u8 *data)
{
	bool double_step = track->position && track->id->cylinder * 2 == track->position;
	struct shugart_job *job = &unit->bus->scratch->job;
	int err;

	*job = (struct shugart_job){ .track = *track };
	job->data = data;
	if (double_step) {
		err = shugart_report(unit, shugart_media_ready(unit));
		if (err)
			return err;
		shugart_double_step_begin(unit);
	}
	err = shugart_replace_track(unit, job);
	if (double_step)
		err = shugart_double_step_end(unit, job) ?: err;

	if (job->touched && unit->media >= SHUGART_MEDIA_BLANK) {
		shugart_cache_drop(unit);
		shugart_rescue_stop_serving(unit);
		unit->reshaped = true;
		WRITE_ONCE(unit->media, SHUGART_MEDIA_FORMATTED);
	}
	return err;
}
