// SPDX-License-Identifier: GPL-2.0
/* The changes of a medium's state. */
#include <linux/vmalloc.h>

#include "lib/trace.h"
#include "media/state.h"

/* 1.44M */
#define LIKELY_BLOCKS 2880

static void free_medium(void *medium)
{
	vfree(medium);
}

/* The medium lasts as long as @dev is bound. Returns NULL if there is no memory. */
struct shugart_medium *shugart_medium_create(struct device *dev, struct shugart_drive *drive,
					     struct shugart_channel *channel,
					     struct shugart_log *log)
{
	struct shugart_medium *medium = vzalloc(sizeof(*medium));

	if (!medium || devm_add_action_or_reset(dev, free_medium, medium))
		return NULL;
	medium->drive = drive;
	medium->channel = channel;
	medium->log = log;
	return medium;
}

const struct shugart_medium_state *shugart_medium_state(const struct shugart_medium *medium)
{
	return &medium->state;
}

void shugart_medium_set_media(struct shugart_medium *medium, enum shugart_media media)
{
	WRITE_ONCE(medium->state.media, media);
	trace_shugart_media(medium->log->number, media, medium->state.stale);
}

/* Whatever has been read must be read from the disk again. */
void shugart_medium_drop_cache(struct shugart_medium *medium)
{
	medium->state.cache_epoch++;
	medium->contents_fresh = false;
}

/* Have the disk's shape found anew. The fingerprint stays, to show that it is the same disk. */
void shugart_medium_forget_shape(struct shugart_medium *medium)
{
	shugart_medium_drop_cache(medium);
	shugart_channel_forget_layout(medium->channel);
	shugart_channel_set_stride(medium->channel, 0);
	memset(&medium->detector.result, 0, sizeof(medium->detector.result));
	*medium->note = '\0';
	medium->density = SHUGART_DENSITY_NONE;
	medium->slowed = false;
	medium->sketch = (struct shugart_sketch){};
	medium->contradiction_logged = false;
	medium->reformatted = false;
	medium->wrote_raw = false;
	WRITE_ONCE(medium->state.unknown_format, false);
	if (medium->state.media > SHUGART_MEDIA_PRESENT)
		shugart_medium_set_media(medium, SHUGART_MEDIA_PRESENT);
}

/* The disk has left, or another has taken its place. */
void shugart_medium_lost(struct shugart_medium *medium)
{
	struct shugart_medium_state *state = &medium->state;

	if (state->media == SHUGART_MEDIA_ABSENT)
		return;
	if (state->media != SHUGART_MEDIA_UNKNOWN) {
		state->event = true;
		state->generation++;
	}
	shugart_medium_forget_shape(medium);
	shugart_fingerprint_clear(&medium->fingerprint);
	shugart_channel_forget_disk(medium->channel);
	shugart_drive_forget_disk(medium->drive);
	medium->event_at_release = false;
	if (!medium->keep_user_map)
		medium->user_map.cylinders = 0;
	state->stale = medium->claimed;
	/* A stale device keeps its size: its readers need errors, not an end. */
	if (!state->stale)
		state->blocks = 0;
	/* The cause may be that the drive lost power, and with it its speed and its place. */
	shugart_drive_forget_ready(medium->drive);
	shugart_drive_forget_position(medium->drive);
	shugart_medium_set_media(medium, SHUGART_MEDIA_ABSENT);
}

void shugart_medium_arrived(struct shugart_medium *medium)
{
	if (medium->state.media >= SHUGART_MEDIA_PRESENT)
		return;
	medium->state.event |= medium->state.media == SHUGART_MEDIA_ABSENT;
	medium->event_at_release |= medium->state.operated && medium->state.event;
	shugart_medium_set_media(medium, SHUGART_MEDIA_PRESENT);
}

static bool is_in_use(const struct shugart_medium *medium)
{
	return medium->claimed || medium->read_blind;
}

/* Must shugart_medium_sense() be called often, for a swap not to go unnoticed? */
bool shugart_medium_needs_watching(const struct shugart_medium *medium)
{
	return is_in_use(medium) && !medium->state.stale && !medium->parked &&
	       !shugart_drive_reports_change(medium->drive);
}

/* Look at pin 34, and while the disk is in use at WRITE PROTECT too. Nothing moves. */
void shugart_medium_sense(struct shugart_medium *medium)
{
	bool moved;

	shugart_drive_select(medium->drive);
	moved = shugart_drive_take_movement(medium->drive) && is_in_use(medium);
	if (shugart_drive_take_change(medium->drive) || moved) {
		shugart_medium_lost(medium);
		medium->state.stale |= medium->read_blind;
	} else {
		shugart_drive_watched(medium->drive);
	}
}

/* From now until shugart_medium_release(), a disk change makes the drive stale. */
void shugart_medium_claim(struct shugart_medium *medium)
{
	medium->claimed = true;
}

/* The last user has closed the device. */
void shugart_medium_release(struct shugart_medium *medium)
{
	medium->state.event |= medium->event_at_release;
	medium->event_at_release = false;
	medium->state.operated = false;
	if (medium->state.stale)
		medium->state.blocks = 0;
	else if (medium->reformatted)
		shugart_medium_forget_shape(medium);
	shugart_fingerprint_trim(&medium->fingerprint);
	medium->claimed = false;
	medium->refusing = false;
	medium->forecast.written = 0;
	medium->read_blind = false;
	medium->state.stale = false;
}

bool shugart_medium_take_event(struct shugart_medium *medium)
{
	bool event = medium->state.event;

	medium->state.event = false;
	return event;
}

/* The cache lasts only as long as the motor runs. */
void shugart_medium_stop_motor(struct shugart_medium *medium)
{
	shugart_drive_stop(medium->drive);
	shugart_medium_drop_cache(medium);
}

/* The disk is about to be taken out, so udev need not be told of it later. */
void shugart_medium_eject(struct shugart_medium *medium)
{
	shugart_medium_stop_motor(medium);
	medium->event_at_release &= !medium->state.operated;
}

/* Stop the drive and leave it alone, or allow it to be used again. */
void shugart_medium_park(struct shugart_medium *medium, bool parked)
{
	medium->parked = parked;
	shugart_medium_stop_motor(medium);
	/* A drive that loses power may move its head when it gets it back. */
	shugart_drive_forget_position(medium->drive);
}

bool shugart_medium_parked(const struct shugart_medium *medium)
{
	return medium->parked;
}

/* Give the device a size without looking at the disk, so that a read gets as far as the driver. */
void shugart_medium_guess_size(struct shugart_medium *medium)
{
	medium->state.blocks = LIKELY_BLOCKS;
}

/* What was learned under another profile cannot be trusted, so the disk is found anew. */
void shugart_medium_set_profile(struct shugart_medium *medium,
				const struct shugart_profile *profile)
{
	shugart_medium_stop_motor(medium);
	medium->keep_user_map = false;
	shugart_medium_lost(medium);
	medium->state.event = false;
	shugart_drive_set_profile(medium->drive, profile);
	medium->poll = (struct shugart_poll){ .check_at = ktime_get() };
}

/* The part of the fingerprint that work on @track goes by, and keeps up to date. */
struct shugart_checksums *shugart_medium_checksums(struct shugart_medium *medium,
						   const struct shugart_track_map *track)
{
	return shugart_fingerprint_track(&medium->fingerprint, shugart_fingerprint_number(track));
}

/* As shugart_look(), with the fingerprint's checksums. */
int shugart_medium_look(struct shugart_medium *medium, const struct shugart_request *request,
			struct shugart_result *result)
{
	return shugart_look(medium->channel, request,
			    shugart_medium_checksums(medium, request->track), result);
}
