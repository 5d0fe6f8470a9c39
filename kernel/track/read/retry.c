// SPDX-License-Identifier: GPL-2.0
/*
 * The retry policy, after the FD-235HF's datasheet: three more tries, then a
 * recalibration and four more. A stepper stops a little short of its mark, so in
 * the second half of each four, a read comes to the track from the other side.
 */
#include "lib/trace.h"
#include "track/channel.h"
#include "track/read/revolution.h"
#include "track/read/retry.h"

#define RECALIBRATE_AFTER 4
#define TURN_BACK_AFTER 2
#define ATTEMPTS 8
#define LABEL_ATTEMPTS 4
#define SEEK_ERRORS 2
/* Revolutions in all. Those that the CPU spoils say nothing about the disk. */
#define PASSES 24
/* After a stall, the rest of a write waits for the next revolution. */
#define PASSES_WRITING 64
/* To give up on a sector that is half written is to lose it. */
#define PASSES_CUT_SHORT 128
/* Revolutions in a row in which seams may cost a sector by chance. */
#define CUT_TURNS 3

static const char too_long[] = "a sector takes longer than an SPI transfer; use the GPIO engine";

/* Has a sector other data than before, with no second sector of that ID to explain it? */
static bool looks_changed(const struct shugart_job *job)
{
	return job->differs & ~job->twice;
}

/* If the speed has changed, seams that are aimed at gaps cut the same sectors on every turn. */
static int aim_seams_again(struct shugart_channel *channel, struct shugart_job *job)
{
	job->cut_turns = 0;
	channel->last_gap_times.count = 0;
	shugart_index_doubt(channel->drive);
	return shugart_drive_time_rotation(channel->drive);
}

/*
 * One revolution, with no retry and no message. Returns 0 even if sectors are left to
 * do, or SHUGART_WRONG_CYLINDER, SHUGART_DISTURBED, SHUGART_OTHER_DISK or an error.
 */
int shugart_job_pass(struct shugart_channel *channel, struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	u8 size_code = shugart_track_size_code(track);
	int err;

	if (shugart_sector_timing(track->mode, size_code).span_ns >=
	    shugart_abilities(channel)->seamless_ns)
		return shugart_fail(channel->log, -EIO, too_long);
	shugart_drive_set_density(channel->drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head);
	if (!err && job->cut_turns >= CUT_TURNS)
		err = aim_seams_again(channel, job);
	if (err)
		return err;

	job->differs = 0;
	err = shugart_read_revolution(channel, job, size_code);
	/* A stall or a seam may have hidden that second sector. */
	if (!err && looks_changed(job))
		err = shugart_read_revolution(channel, job, size_code);
	if (!err && looks_changed(job))
		err = SHUGART_OTHER_DISK;
	/* A sector that only a stall spoiled still comes at no cost. */
	job->ahead &= job->seen & ~job->failed;

	if (err == SHUGART_WRONG_CYLINDER)
		shugart_position_lost(channel);
	return err;
}

static int give_up(struct shugart_channel *channel, const struct shugart_job *job, int err)
{
	u64 pending = shugart_job_pending(job);
	u32 slot = pending ? __ffs64(pending) : 0, count = hweight64(pending);
	const char *cause = "bad data CRC";

	if (err == SHUGART_WRONG_CYLINDER)
		cause = "the IDs are those of another cylinder";
	else if (!(job->failed & BIT_ULL(slot)))
		cause = "the CPU keeps stalling";
	else if (!job->seen)
		cause = job->unexpected_ids ? "the track has another format" :
					      "no sector IDs on the track";
	else if (!(job->seen & BIT_ULL(slot)))
		cause = "its ID is not found";
	else if (job->differs & BIT_ULL(slot))
		cause = "only another sector with the same ID can be read";
	else if (!job->read)
		cause = "it does not read back as written";
	else if (job->no_data & BIT_ULL(slot))
		cause = "no data mark";

	if (job->read)
		channel->stats.read_errors += count;
	else
		channel->stats.write_errors += count;
	shugart_log(err, channel->log,
		    "cannot %s cylinder %u head %u sector %u: %s (%u failed on this track)\n",
		    job->read ? "read" : "write", job->track.sector[slot].id.cylinder,
		    job->track.head, job->track.sector[slot].id.number, cause, count);
	return SHUGART_BAD_SECTORS;
}

/*
 * A write gains nothing by moving, as it would leave the edge of its last try beside
 * the new one. And on a 48 tpi disk, every extra step is one more that could be lost.
 * A job that looks at every ID may be preparing a write.
 */
static bool only_reads(const struct shugart_job *job)
{
	return !job->write && !job->verify && !job->touched && !job->every_id;
}

static u32 passes_allowed(const struct shugart_job *job)
{
	if (job->cut_short)
		return PASSES_CUT_SHORT;
	return job->touched ? PASSES_WRITING : PASSES;
}

/* Where seams cost sectors on every track, to come back for them later would take longer. */
static bool has_more_ahead(const struct shugart_job *job)
{
	return job->ahead && job->passes == 1 &&
	       shugart_format_for(job->track.mode)->starts_anywhere;
}

/* As shugart_job_step(), for a job that reads sectors or writes them one by one. */
int shugart_retry_step(struct shugart_channel *channel, struct shugart_job *job)
{
	u64 good = job->good;
	int err = shugart_job_pass(channel, job);

	if (err && err != SHUGART_DISTURBED && err != SHUGART_WRONG_CYLINDER)
		return err;
	if (!shugart_job_pending(job) && !(err && job->every_id))
		return !err && has_more_ahead(job) ? SHUGART_AGAIN : 0;
	if (err == SHUGART_WRONG_CYLINDER && ++job->seek_errors > SEEK_ERRORS)
		return give_up(channel, job, err);

	/* A revolution counts against the disk unless a write is getting on. */
	if (!err && job->failed & shugart_job_pending(job) &&
	    !(job->touched && job->good & ~good)) {
		if (++job->attempt >= ATTEMPTS && !job->cut_short)
			return give_up(channel, job, err);
		if (job->attempt >= LABEL_ATTEMPTS && shugart_labels_give_up(channel->log, job))
			job->attempt = 0;
		if (job->attempt == RECALIBRATE_AFTER)
			shugart_channel_count_steps(channel);
		else if (job->attempt % RECALIBRATE_AFTER == TURN_BACK_AFTER && only_reads(job))
			shugart_drive_step_past(channel->drive);
		channel->stats.retries++;
		trace_shugart_retry(channel->log->number, job->track.position, job->track.head,
				    job->attempt, shugart_job_pending(job));
	}
	job->most_steps = max(job->most_steps, passes_allowed(job));
	return ++job->steps < job->most_steps ? SHUGART_AGAIN : give_up(channel, job, err);
}
