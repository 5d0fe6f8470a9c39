// SPDX-License-Identifier: GPL-2.0
/*
 * Writing a 48 tpi disk in a 96 tpi drive. A head that is one step off lies
 * between two tracks and may read either, so no ID can confirm its place and a
 * write there would verify. Only TRACK 00 can: each track is reached from it in
 * one seek, and the steps back to it are counted.
 */
#include "track/channel.h"

/* Call before a write. Whatever the count shows, the next seek starts from track 00. */
void shugart_double_step_begin(struct shugart_channel *channel)
{
	shugart_channel_count_steps(channel);
	channel->position.wrote_astray = false;
}

/* Call after @job. If it may have gone astray, that is logged and set in the job. */
void shugart_double_step_end(struct shugart_channel *channel, struct shugart_job *job)
{
	if (!job->touched)
		return;
	if (!channel->position.warned_narrow)
		shugart_log(
			warn, channel->log,
			"writing narrow tracks on a 48 tpi disk; a 40-track drive may not read them\n");
	channel->position.warned_narrow = true;
	shugart_channel_count_steps(channel);
	if (!channel->position.wrote_astray)
		return;

	job->astray = true;
	channel->stats.write_errors++;
	channel->stats.stray_writes++;
	/* The real track may have its old data, which must not pass for another disk's. */
	shugart_checksums_clear(job->checksums);
	shugart_log(crit, channel->log,
		    "the drive lost a step: what was written to cylinder %u may lie between two tracks; check it and its neighbours, and raise step-us\n",
		    shugart_track_cylinder(&job->track));
}
