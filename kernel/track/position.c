// SPDX-License-Identifier: GPL-2.0
/* Whether the head is where the drive thinks it is. */
#include "track/channel.h"

/* Have the disk turning and the head on its way to a track. */
int shugart_channel_seek(struct shugart_channel *channel, u32 position, u32 head)
{
	int err = shugart_drive_spin_up(channel->drive);

	shugart_drive_used(channel->drive);
	if (err)
		return err;
	shugart_drive_keep_watch(channel->drive);
	return shugart_drive_seek(channel->drive, position, head);
}

/* Say how many steps lie between the disk's cylinders, or 0 if that is not known. */
void shugart_channel_set_stride(struct shugart_channel *channel, u32 stride)
{
	channel->position.stride = stride;
}

/* Has an ID shown the head to be in its place since it last moved? */
bool shugart_position_confirmed(const struct shugart_channel *channel)
{
	return !shugart_drive_stepped_since(channel->drive, channel->position.confirmed_at);
}

/* Would the disk have @id under the head? */
bool shugart_position_fits(const struct shugart_channel *channel, struct shugart_id id)
{
	int stride = channel->position.stride ?: 1;

	/* Between two wide tracks, a narrow head may pick up either. */
	return abs(id.cylinder * stride - shugart_drive_position(channel->drive)) < stride;
}

/*
 * Nothing else checks the IDs in raw flux, and a step may have been lost. One
 * look is enough for each seek, but only the right ID confirms the head's place.
 */
bool shugart_flux_seems_astray(struct shugart_channel *channel, struct shugart_flux flux)
{
	struct shugart_position *position = &channel->position;
	struct shugart_sight sight;

	if (shugart_position_confirmed(channel) || !position->stride ||
	    !shugart_drive_stepped_since(channel->drive, position->flux_checked_at))
		return false;
	position->flux_checked_at = ktime_get();
	if (!shugart_recognise(&channel->controller->decoder, flux,
			       shugart_index_period(channel->drive), &sight))
		return false;
	if (shugart_position_fits(channel, sight.id)) {
		position->confirmed_at = ktime_get();
		return false;
	}
	/* An older format may be left between and beside double-stepped tracks. */
	return sight.id.cylinder != shugart_drive_position(channel->drive);
}

/* The head is not where it was thought to be. The next seek starts with a recalibration. */
void shugart_position_lost(struct shugart_channel *channel)
{
	shugart_drive_forget_position(channel->drive);
	channel->position.wrote_astray |= channel->position.uncounted;
	channel->stats.seek_errors++;
}

/* Count the steps back to track 00. Returns false if the head was not in its place. */
bool shugart_channel_count_steps(struct shugart_channel *channel)
{
	bool in_place = shugart_drive_count_back(channel->drive);

	if (!in_place)
		shugart_position_lost(channel);
	channel->position.uncounted = false;
	shugart_drive_forget_position(channel->drive);
	return in_place;
}
