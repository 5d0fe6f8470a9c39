// SPDX-License-Identifier: GPL-2.0
/* Writes a track whatever it holds now: with sectors, which are read back, or with raw flux. */
#include "track/channel.h"
#include "track/write/format.h"
#include "track/read/listen.h"
#include "track/write/read-back.h"
#include "track/flux/write.h"
#include "track/write/whole-track.h"

/* More than from one ID to the next on all but the rarest layouts. */
#define LISTEN_NS (45 * NSEC_PER_MSEC)

/*
 * A track that is to be formatted need not have IDs to confirm its place. But
 * TRACK 00 may speak against it, and so may the IDs of another cylinder.
 */
static bool seems_astray(struct shugart_channel *channel, const struct shugart_track_map *track)
{
	struct shugart_sight sight;

	if (shugart_drive_astray(channel->drive))
		return true;
	if (shugart_position_confirmed(channel) || shugart_listen_for(channel, LISTEN_NS, &sight))
		return false;
	return sight.id.cylinder != shugart_track_cylinder(track) &&
	       !shugart_position_fits(channel, sight.id);
}

static int locate(struct shugart_channel *channel, struct shugart_track_map *track)
{
	struct shugart_drive *drive = channel->drive;
	int err;

	if (shugart_drive_astray(drive))
		shugart_position_lost(channel);
	shugart_drive_set_density(drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head);
	if (!err && seems_astray(channel, track)) {
		shugart_position_lost(channel);
		err = shugart_channel_seek(channel, track->position, track->head);
	}
	if (!err && !shugart_index_is_exact(drive))
		err = shugart_drive_time_rotation(drive);
	track->mode = shugart_mode_at(track->mode, shugart_index_period(drive));
	return err;
}

/* As shugart_job_step(): one try at writing the track. */
int shugart_format_step(struct shugart_channel *channel, struct shugart_job *job)
{
	int err = locate(channel, &job->track);

	if (err)
		return err;
	if (job->raw)
		return shugart_judge_write(channel, job, shugart_write_flux(channel, job));
	err = shugart_write_track_anew(&channel->controller->rewrite.splicer, channel, job);
	if (!err)
		err = shugart_read_back(channel, job, shugart_track_all(&job->track), 0, false);
	return shugart_judge_write(channel, job, err);
}
