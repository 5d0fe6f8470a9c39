// SPDX-License-Identifier: GPL-2.0
/* Chooses how a job is done, from what the engine and the format can do. */
#include "track/channel.h"
#include "track/write/format.h"
#include "track/read/retry.h"

static bool can_write_sectors(const struct shugart_channel *channel, struct shugart_mode mode)
{
	return shugart_format_for(mode)->encode_sector && shugart_can_follow(channel, mode) &&
	       shugart_can_start_exactly(channel, mode);
}

static int write_step(struct shugart_channel *channel, struct shugart_job *job)
{
	if (!job->planned && shugart_format_for(job->track.mode)->label_in_data)
		job->unlabelled = job->write;
	job->planned = true;
	if (can_write_sectors(channel, job->track.mode))
		return shugart_retry_step(channel, job);
	return shugart_rewrite_step(channel, job);
}

/**
 * shugart_job_step() - do a revolution or a few of a job
 * @channel: the drive, whose disk the caller has just made sure of
 * @job: is kept up to date, so that it can be abandoned after any step
 *
 * Return: 0 when the job is done; SHUGART_AGAIN for the next step;
 * SHUGART_BAD_SECTORS if it has failed for those not in job->good, and the cause is
 * logged; SHUGART_OTHER_DISK; or an error whose cause is yet to be reported.
 */
int shugart_job_step(struct shugart_channel *channel, struct shugart_job *job)
{
	if (job->format)
		return shugart_format_step(channel, job);
	if (job->write || job->planned)
		return write_step(channel, job);
	return shugart_retry_step(channel, job);
}
