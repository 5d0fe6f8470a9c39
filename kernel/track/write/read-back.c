// SPDX-License-Identifier: GPL-2.0
/* What formatting and rewriting share: reading a write back, and deciding whether to try again. */
#include "track/channel.h"
#include "track/write/read-back.h"

#define VERIFY_PASSES 3
/* Writes that do not read back, and more if that costs a sector which was to stay. */
#define FAILURES 3
#define FAILURES_OF_NEIGHBOURS 5
/* Tries of any kind, and more once giving up would lose sectors. */
#define TRIES 12
#define TRIES_ONCE_BEGUN 48

/* Where gaps are short, work on one of the @wanted sectors hides the ID of the next. */
static bool pass_failed(const struct shugart_channel *channel, const struct shugart_job *job,
			u64 wanted)
{
	if (wanted & job->seen && shugart_can_follow(channel, job->track.mode))
		return job->failed & job->seen;
	return job->failed;
}

/**
 * shugart_read_back() - see what the disk has after a write
 * @channel: the drive
 * @job: job->good gets the sectors that are as they should be
 * @written: sectors to verify with the plain decoder
 * @kept: sectors that were not written, and need only be as readable as they were
 * @once: one revolution is enough for @written, as the write is known to have failed
 *
 * Return: as shugart_job_pass(), or SHUGART_BAD_SECTORS.
 */
int shugart_read_back(struct shugart_channel *channel, struct shugart_job *job, u64 written,
		      u64 kept, bool once)
{
	const u64 all = written | kept;
	u32 passes;
	int err = 0;

	job->good &= ~all;
	job->attempt = 0;
	for (passes = 0; !err && all & ~job->good; passes++) {
		const u64 wanted = all & ~job->good;

		if (job->attempt == VERIFY_PASSES || passes == 3 * VERIFY_PASSES ||
		    (once && passes && !(kept & ~job->good)))
			return SHUGART_BAD_SECTORS;
		job->verify = (written | (kept & job->plain)) & ~job->good;
		job->read = kept & ~job->plain & ~job->good;
		job->write = 0;
		job->suspect = 0;
		err = shugart_job_pass(channel, job);
		job->attempt += pass_failed(channel, job, wanted);
	}
	return err;
}

static const char *cause_of(const struct shugart_job *job, int err)
{
	if (err == SHUGART_NO_PULSES)
		return "WRITE DATA does not move: SPI transfers start late or fail, or the pin is not on its SPI function";
	if (job->failures)
		return "it does not read back; is the disk worn, or of another density?";
	return "the CPU keeps stalling";
}

/* Turn the result of one try at writing into that of shugart_job_step(). */
int shugart_judge_write(struct shugart_channel *channel, struct shugart_job *job, int err)
{
	bool failed = err == SHUGART_BAD_SECTORS || err == SHUGART_WRONG_CYLINDER;

	if (!err || err == SHUGART_OTHER_DISK || !shugart_is_outcome(err))
		return err;
	if (failed) {
		job->failures++;
		shugart_index_doubt(channel->drive);
	}
	if (++job->steps < (job->touched ? TRIES_ONCE_BEGUN : TRIES) &&
	    job->failures < (job->at_risk ? FAILURES_OF_NEIGHBOURS : FAILURES))
		return SHUGART_AGAIN;

	channel->stats.write_errors++;
	shugart_log(err, channel->log, "cannot write cylinder %u head %u: %s\n",
		    shugart_track_cylinder(&job->track), job->track.head, cause_of(job, err));
	job->good = 0;
	return SHUGART_BAD_SECTORS;
}
