// SPDX-License-Identifier: GPL-2.0
/* Formats a track, whatever it holds now. */
#include "track/channel.h"

/* Long enough for an ID to pass, on all but the rarest layouts. */
#define LISTEN_NS (45 * NSEC_PER_MSEC)

/* Would a lost step on the way to @track leave the head on the track that was last formatted? */
static bool follows_last_format(const struct shugart_channel *channel,
				const struct shugart_track_map *track)
{
	return channel->position.after_format[track->head] == track->position &&
	       shugart_drive_position(channel->drive) + 1 == track->position && track->position;
}

/* As shugart_listen_for(). If the head has @followed a format, a blank shows that it has moved. */
static int listen_for_id(struct shugart_channel *channel, bool followed,
			 struct shugart_sight *sight)
{
	int err = shugart_listen_once(channel, sight);

	if (err != SHUGART_NO_ID || (followed && sight->density == SHUGART_DENSITY_NONE))
		return err;
	return shugart_listen_for(channel, LISTEN_NS - SHUGART_LISTEN_NS, sight);
}

/*
 * A track that is to be formatted need not have IDs to confirm its place. But
 * TRACK 00 may speak against it, and so may the IDs of another cylinder.
 */
static bool seems_astray(struct shugart_channel *channel, const struct shugart_track_map *track,
			 bool followed)
{
	struct shugart_sight sight;

	if (shugart_drive_astray(channel->drive))
		return true;
	if (shugart_position_confirmed(channel) || listen_for_id(channel, followed, &sight))
		return false;
	return sight.id.cylinder != shugart_track_cylinder(track) &&
	       !shugart_position_fits(channel, sight.id);
}

/* Go to a track that is to be replaced, time its rotation, and fit its rate to that. */
int shugart_seek_for_format(struct shugart_channel *channel, struct shugart_track_map *track)
{
	struct shugart_drive *drive = channel->drive;
	bool followed;
	int err;

	if (shugart_drive_astray(drive))
		shugart_position_lost(channel);
	followed = follows_last_format(channel, track);
	shugart_drive_set_density(drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head);
	if (!err && seems_astray(channel, track, followed)) {
		shugart_position_lost(channel);
		err = shugart_channel_seek(channel, track->position, track->head);
	}
	if (!err && !shugart_index_is_exact(drive))
		err = shugart_drive_time_rotation(drive);
	track->mode = shugart_mode_at(track->mode, shugart_index_period(drive));
	return err;
}

/* One try at writing the track and reading it back. Returns as shugart_job_step(). */
int shugart_format_step(struct shugart_job *job)
{
	struct shugart_checklist *list = &job->list;
	u32 *after_format = &list->channel->position.after_format[list->track->head];
	int err = shugart_seek_for_format(list->channel, list->track);

	if (err)
		return err;
	err = shugart_write_track_anew(list);
	if (!err)
		err = shugart_read_back(list, shugart_track_all(list->track), 0, false);
	*after_format = err ? 0 : list->track->position + 1;
	return shugart_judge_write(job, err);
}
