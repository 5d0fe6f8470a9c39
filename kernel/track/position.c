// SPDX-License-Identifier: GPL-2.0
/* Checks that the head is where the drive thinks it is, by IDs and by counting steps. */
#include "track/channel.h"

/* Have the disk turning and the head on its way to a track. */
int shugart_channel_seek(struct shugart_channel *channel, u32 position, u32 head)
{
	int err;

	shugart_pause_wait(channel);
	err = shugart_drive_spin_up(channel->drive);
	shugart_drive_note_use(channel->drive);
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
 * Does captured @flux have an ID that shows a lost step? Only the first capture after each seek
 * is searched, and only the right ID confirms the head's place.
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
	channel->position.wrote_astray |= channel->position.wrote_since_count;
	channel->stats.seek_errors++;
}

/* Count the steps back to track 00. Returns false if the head was not in its place. */
bool shugart_channel_count_steps(struct shugart_channel *channel)
{
	bool in_place = shugart_drive_count_back(channel->drive);

	if (!in_place)
		shugart_position_lost(channel);
	channel->position.wrote_since_count = false;
	shugart_drive_forget_position(channel->drive);
	return in_place;
}

/*
 * Call before writing a 48 tpi disk in a 96 tpi drive. A head that is one step off lies between
 * two tracks and may read either, so no ID can confirm its place, and a write there would
 * verify. Only TRACK 00 can tell. So each track is reached from track 00 in one seek, and after
 * the write the steps back are counted.
 */
void shugart_double_step_begin(struct shugart_channel *channel)
{
	shugart_channel_count_steps(channel);
	channel->position.wrote_astray = false;
}

/* Call after such a write to @cylinder. Returns true, and logs it, if a step was lost. */
bool shugart_double_step_went_astray(struct shugart_channel *channel, u32 cylinder)
{
	if (!channel->position.warned_narrow)
		shugart_log(
			warn, channel->log,
			"writing narrow tracks on a 48 tpi disk; a 40-track drive may not read them\n");
	channel->position.warned_narrow = true;
	shugart_channel_count_steps(channel);
	if (!channel->position.wrote_astray)
		return false;

	channel->stats.write_errors++;
	channel->stats.stray_writes++;
	shugart_log(crit, channel->log,
		    "the drive lost a step: what was written to cylinder %u may lie between two tracks; check it and its neighbours, and raise step-us\n",
		    cylinder);
	return true;
}
