// SPDX-License-Identifier: GPL-2.0
/*
 * The retry policy, after the FD-235HF's datasheet: three more tries, then a
 * recalibration and four more.
 */
#include "block/bus.h"
#include "block/trace.h"

#define RECALIBRATE_AFTER 4
#define ATTEMPTS 8
#define SEEK_ERRORS 2
/* Revolutions in all. Those that the CPU spoils say nothing about the disk. */
#define PASSES 24
/* After a stall, the rest of a write waits for the next revolution. */
#define PASSES_WRITING 64
/* To give up on a sector that is half written is to lose it. */
#define PASSES_CUT_SHORT 128

static const char too_long[] = "a sector takes longer than an SPI transfer; use the GPIO engine";

/* Have the disk turning and the head on its way to a track. */
int shugart_job_locate(struct shugart_unit *unit, u32 position, u32 head)
{
	int err = shugart_drive_spin_up(&unit->drive);

	shugart_unit_used(unit);
	if (err)
		return err;
	shugart_drive_keep_watch(&unit->drive);
	return shugart_drive_seek(&unit->drive, position, head);
}

/* The head is not where it was thought to be. */
void shugart_seek_error(struct shugart_unit *unit)
{
	unit->drive.position = SHUGART_POSITION_UNKNOWN;
	unit->wrote_astray |= unit->uncounted;
	unit->stats.seek_errors++;
	shugart_sysfs_notify(unit, "seek_errors");
}

/* Check the head's place on the way to track 00. The next seek starts with a recalibration. */
void shugart_count_steps(struct shugart_unit *unit)
{
	if (!shugart_drive_count_back(&unit->drive))
		shugart_seek_error(unit);
	unit->uncounted = false;
	unit->drive.position = SHUGART_POSITION_UNKNOWN;
}

static bool fits_engine(const struct shugart_engine *engine, const struct shugart_track *track)
{
	u32 bytes = shugart_sector_span(track->mode, track->size_code);

	return engine->live || shugart_bytes_ns(track->mode, bytes) < engine->window_ns;
}

static int turn(struct shugart_unit *unit, struct shugart_job *job)
{
	int err;

	job->seen = 0;
	job->failed = 0;
	unit->stats.revolutions++;
	shugart_salvage_begin(&unit->bus->scratch->salvage, job);
	err = shugart_sweep(unit, job);
	if (!err)
		shugart_salvage_run(unit, job);
	job->passes++;
	return err;
}

/* Has a sector other data than before, with no second sector of that ID to explain it? */
static bool looks_changed(const struct shugart_job *job)
{
	return job->differs & ~job->twice;
}

/* One revolution, on a disk that the caller has made sure of. */
int shugart_job_pass(struct shugart_unit *unit, struct shugart_job *job)
{
	int err;

	if (!fits_engine(unit->bus->engine, &job->track))
		return shugart_drive_fail(&unit->drive, -EIO, too_long);
	unit->drive.high_density = shugart_mode_is_high(job->track.mode);
	err = shugart_job_locate(unit, job->track.position, job->track.head);
	if (err)
		return err;

	job->differs = 0;
	err = turn(unit, job);
	/* A stall or a seam may have hidden that second sector. */
	if (!err && looks_changed(job))
		err = turn(unit, job);
	if (!err && looks_changed(job)) {
		shugart_media_lost(unit);
		err = -EAGAIN;
	}
	/* A sector that only a stall spoiled still comes at no cost. */
	job->ahead &= job->seen & ~job->failed;
	unit->bus->worked_at = ktime_get();
	shugart_unit_used(unit);

	if (err == -ESPIPE)
		shugart_seek_error(unit);
	return err;
}

static void log_failure(struct shugart_unit *unit, const struct shugart_job *job, int err)
{
	u64 pending = shugart_job_pending(job);
	u32 slot = pending ? __ffs64(pending) : 0, count = hweight64(pending);
	const char *cause = "bad data CRC";

	if (err == -ESPIPE)
		cause = "the IDs are those of another cylinder";
	else if (!(job->failed & BIT_ULL(slot)))
		cause = "the CPU keeps stalling";
	else if (!job->seen)
		cause = "no sector IDs on the track";
	else if (!(job->seen & BIT_ULL(slot)))
		cause = "its ID is not found";
	else if (job->differs & BIT_ULL(slot))
		cause = "only another sector with the same ID can be read";
	else if (!job->read)
		cause = "it does not read back as written";
	else if (job->no_data & BIT_ULL(slot))
		cause = "no data mark";

	if (job->read)
		unit->stats.read_errors += count;
	else
		unit->stats.write_errors += count;
	shugart_log(err, unit,
		    "cannot %s cylinder %u head %u sector %u: %s (%u failed on this track)\n",
		    job->read ? "read" : "write", job->track.id[slot].cylinder, job->track.head,
		    job->track.id[slot].number, cause, count);
}

static u32 passes_allowed(const struct shugart_job *job)
{
	if (job->cut_short)
		return PASSES_CUT_SHORT;
	return job->touched ? PASSES_WRITING : PASSES;
}

/*
 * Returns 0 when the job is done, -EBADMSG if some sectors defeated it, or else
 * what stopped it. Either way, the cause has been logged.
 */
int shugart_job_run(struct shugart_unit *unit, struct shugart_job *job)
{
	u32 passes, limit = PASSES, seek_errors = 0;
	int err = 0;

	for (passes = 0; passes < limit; passes++) {
		u64 good = job->good;

		err = shugart_media_ready(unit);
		if (!err && (job->write || job->census))
			err = shugart_prove_track(unit, &job->track);
		if (!err)
			err = shugart_job_pass(unit, job);
		if (err && err != -EAGAIN && err != -ESPIPE)
			return shugart_report(unit, err);
		limit = max(limit, passes_allowed(job));
		/* If the disk has changed, the next pass says so. */
		if (!shugart_job_pending(job) && !(err && job->census) && !unit->stale)
			return 0;
		if (err == -ESPIPE && ++seek_errors > SEEK_ERRORS)
			break;
		if (err || !(job->failed & shugart_job_pending(job)))
			continue;
		/* A write that is getting on is worth finishing. */
		if (job->touched && job->good & ~good)
			continue;

		if (++job->attempt >= ATTEMPTS && !job->cut_short)
			break;
		if (job->attempt == RECALIBRATE_AFTER)
			shugart_count_steps(unit);
		unit->stats.retries++;
		trace_shugart_retry(unit->number, job);
	}
	log_failure(unit, job, err);
	return -EBADMSG;
}
