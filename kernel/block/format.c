// SPDX-License-Identifier: GPL-2.0
/* Replaces a whole track, and reads it back. */
#include "block/hunt.h"

#define TRIES 3
#define VERIFY_PASSES 3
/* More than from one ID to the next on all but the rarest layouts. */
#define GLANCE_NS (45 * NSEC_PER_MSEC)

/* A 96 tpi head rewrites only the middle of a 48 tpi track. */
void shugart_warn_narrow(struct shugart_unit *unit)
{
	if (unit->warned_narrow)
		return;
	unit->warned_narrow = true;
	shugart_log(warn, unit,
		    "writing narrow tracks on a 48 tpi disk; a 40-track drive may not read them\n");
}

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

/**
 * shugart_replace_track() - write a whole track until it reads back
 * @unit: the drive
 * @job: the track and its data
 * @in_place: its IDs have just been read under the head, and must be again if
 *	the head moves before the write
 *
 * Return: 0, or an error whose cause has been logged.
 */
int shugart_replace_track(struct shugart_unit *unit, struct shugart_job *job, bool in_place)
{
	u32 failures = 0, tries;
	int err;

	/* A stall spoils a whole track, so those get more tries. */
	for (tries = 0; tries < 4 * TRIES && failures < TRIES; tries++) {
		err = locate(unit, &job->track);
		if (!err && in_place && !shugart_head_confirmed(unit))
			err = confirm(unit, &job->track);
		if (!err)
			err = shugart_lay_track(unit, job) ?: verify(unit, job);
		if (err != -EAGAIN && err != -EBADMSG && err != -ESPIPE)
			return shugart_report(unit, err);
		failures += err != -EAGAIN;
		unit->drive.period_exact &= err == -EAGAIN;
	}

	unit->stats.write_errors++;
	shugart_log(err, unit, "cannot write cylinder %u head %u: %s\n", job->track.id->cylinder,
		    job->track.head,
		    failures ? "it does not read back; is the disk worn, or of another density?" :
			       "the CPU keeps stalling");
	return -EIO;
}

/* Format a track that has passed shugart_track_check(), with @data in it. */
int shugart_format(struct shugart_unit *unit, const struct shugart_track *track, u8 *data)
{
	struct shugart_job *job = &unit->bus->scratch->job;
	int err;

	*job = (struct shugart_job){ .track = *track };
	job->data = data;
	err = shugart_replace_track(unit, job, false);
	if (job->touched && unit->media >= SHUGART_MEDIA_BLANK) {
		shugart_cache_drop(unit);
		unit->reshaped = true;
		WRITE_ONCE(unit->media, SHUGART_MEDIA_FORMATTED);
	}
	return err;
}
