// SPDX-License-Identifier: GPL-2.0
/* Writes a whole track from index to index, and reads it back. */
#include "block/bus.h"

#define TRIES 3
#define VERIFY_PASSES 3
/* Starting later than this after the index would shift the track visibly. */
#define START_SLACK_NS (500 * NSEC_PER_USEC)

/* A 96 tpi head rewrites only the middle of a 48 tpi track. */
void shugart_warn_narrow(struct shugart_unit *unit)
{
	if (unit->warned_narrow)
		return;
	unit->warned_narrow = true;
	shugart_log(warn, unit,
		    "writing narrow tracks on a 48 tpi disk; a 40-track drive may not read them\n");
}

static int encode(struct shugart_unit *unit, const struct shugart_job *job)
{
	const struct shugart_track *track = &job->track;
	struct shugart_encoder encoder = {
		.mode = track->mode,
		.precomp_ns = shugart_drive_precomp(&unit->drive),
		.flux = unit->bus->scratch->flux,
		.size = SHUGART_MAX_FLUX,
	};
	struct shugart_gaps gaps;

	if (shugart_track_gaps(track->mode, track->sectors, track->size_code,
			       unit->drive.period_ns, &gaps))
		return shugart_drive_fail(&unit->drive, -EINVAL,
					  "the sectors do not fit on a track at this drive's speed");
	/* Run on into the gap that was written first, to leave nothing old. */
	gaps.total += gaps.total / 1000;
	return shugart_encode_track(&encoder, track, job->data, &gaps);
}

static int write_track(struct shugart_unit *unit, struct shugart_job *job)
{
	struct shugart_engine *engine = unit->bus->engine;
	struct shugart_drive *drive = &unit->drive;
	struct shugart_emission emission = {
		.flux = unit->bus->scratch->flux,
		.tolerance_ns = shugart_cell_ns(job->track.mode) / 4,
		.slack_ns = START_SLACK_NS,
	};
	int count, err;

	count = encode(unit, job);
	if (count < 0)
		return count;
	emission.count = count;

	shugart_drive_settle(drive);
	err = shugart_index_wait(drive) ?: shugart_media_writable(unit);
	if (err)
		return err;
	if (shugart_drive_disturbed(drive))
		return -EAGAIN;

	emission.start = drive->index_at;
	err = engine->ops->emit(engine, &emission);
	if (emission.opened) {
		shugart_drive_wrote(drive);
		shugart_ledger_forget_track(unit->ledger, &job->track);
		shugart_cache_drop(unit);
		unit->pitch = (struct shugart_pitch){};
		unit->reshaped = true;
		unit->stats.revolutions++;
		WRITE_ONCE(unit->media, SHUGART_MEDIA_FORMATTED);
	}
	return err == -ETIME ? -EAGAIN : err;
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

	/* No ID confirms the head's position here, so check what can be. */
	if (shugart_drive_astray(drive))
		shugart_seek_error(unit);
	drive->high_density = shugart_mode_is_high(track->mode);
	err = shugart_job_locate(unit, track->position, track->head);
	if (!err && !drive->period_exact) {
		shugart_drive_settle(drive);
		err = shugart_index_measure(drive, 0);
	}
	track->mode = shugart_mode_at(track->mode, drive->period_ns);
	return err;
}

/* Returns -EBADMSG if the track does not read back. */
static int verify(struct shugart_unit *unit, struct shugart_job *job)
{
	u64 all = shugart_track_all(&job->track);
	int err = 0;

	job->good = 0;
	for (job->attempt = 0; !err && job->good != all; job->attempt++) {
		if (job->attempt == VERIFY_PASSES)
			return -EBADMSG;
		job->verify = all & ~job->good;
		job->suspect = 0;
		err = shugart_job_pass(unit, job);
	}
	return err;
}

/* Format a track that has passed shugart_track_check(), with @data in it. */
int shugart_format(struct shugart_unit *unit, const struct shugart_track *track,
		   u8 *data)
{
	struct shugart_job *job = &unit->bus->scratch->job;
	u32 failures = 0, tries;
	int err;

	/* A stall spoils a whole track, so those get more tries. */
	for (tries = 0; tries < 4 * TRIES && failures < TRIES; tries++) {
		*job = (struct shugart_job){ .track = *track, .data = data };
		err = locate(unit, &job->track) ?: write_track(unit, job) ?:
						   verify(unit, job);
		if (err != -EAGAIN && err != -EBADMSG && err != -ESPIPE)
			return shugart_report(unit, err);
		failures += err != -EAGAIN;
		unit->stats.rewrites++;
		unit->drive.period_exact &= err == -EAGAIN;
	}

	unit->stats.write_errors++;
	shugart_log(err, unit, "cannot format cylinder %u head %u: %s\n",
		    track->id[0].cylinder, track->head,
		    failures ? "it does not read back; is the disk worn, or of another density?" :
			       "the CPU keeps stalling");
	return -EIO;
}
