// SPDX-License-Identifier: GPL-2.0
/* The map in force: the user's, or else the one that was found. */
#include "format/geometry.h"
#include "format/named.h"
#include "media/state.h"

#define BLOCK_BYTES 512

/* What a disk with no sectors would most likely be formatted as. Pin 2 is set to suit that. */
static const char *likely_format(const struct shugart_medium *medium)
{
	const struct shugart_profile *profile = shugart_drive_profile(medium->drive);

	if (profile->cylinders <= SHUGART_WIDE_CYLINDERS)
		return profile->heads == 1 ? "pc-180" : "pc-360";
	if (!shugart_drive_has_density(medium->drive, true) ||
	    (medium->density == SHUGART_DENSITY_DOUBLE &&
	     shugart_drive_has_density(medium->drive, false)))
		return "pc-720";
	return shugart_drive_is_96tpi(medium->drive) ? "pc-1200" : "pc-1440";
}

/* Raw flux and formatting choose densities of their own, and leave the drive at them. */
void shugart_medium_use_map_density(struct shugart_medium *medium)
{
	if (medium->state.media >= SHUGART_MEDIA_BLANK)
		shugart_drive_set_density(medium->drive,
					  shugart_mode_is_high(shugart_map_mode(&medium->map)));
}

/* Put the user's map in force, or else the one found, or a guess. Call when one has changed. */
void shugart_medium_choose_map(struct shugart_medium *medium)
{
	const struct shugart_disk_map *found = shugart_medium_found(medium);
	struct shugart_disk_map *map = &medium->map;
	const struct shugart_named_format *named;
	u32 stride = 0;

	if (medium->state.media < SHUGART_MEDIA_BLANK)
		return;
	if (medium->user_map.cylinders)
		*map = medium->user_map;
	else if (found->cylinders)
		*map = *found;
	else
		shugart_named_map(shugart_named_find(likely_format(medium)), map);
	if (found->cylinders || medium->user_map.cylinders)
		stride = shugart_map_stride(found->cylinders ? found : map);

	shugart_channel_set_stride(medium->channel, stride);
	shugart_medium_use_map_density(medium);
	shugart_medium_drop_cache(medium);
	medium->state.map_epoch++;
	named = shugart_named_match(map);
	WRITE_ONCE(medium->state.format_name, named ? named->name : NULL);
	medium->state.blocks = DIV_ROUND_UP(shugart_map_bytes(map), BLOCK_BYTES);
	medium->state.ever_mapped = true;
}

/* The map is valid once any disk has been identified, and stays so after that disk has left. */
const struct shugart_disk_map *shugart_medium_map(const struct shugart_medium *medium)
{
	return &medium->map;
}

/* Returns false if @offset is beyond the last sector. */
bool shugart_medium_locate(const struct shugart_medium *medium, u32 offset,
			   struct shugart_medium_place *place)
{
	place->number = shugart_map_find(&medium->map, offset);
	place->offset = shugart_map_offset(&medium->map, place->number);
	return place->number < shugart_map_tracks(&medium->map);
}

void shugart_medium_track(const struct shugart_medium *medium, u32 number,
			  struct shugart_track_map *track)
{
	shugart_map_track(&medium->map, number, track);
	track->mode = shugart_medium_mode(medium, track->mode);
}

/* Fails unless the map is more than a guess at how the disk might be formatted. */
int shugart_medium_check_sectors(struct shugart_medium *medium)
{
	if (medium->state.media != SHUGART_MEDIA_BLANK || medium->user_map.cylinders)
		return 0;
	if (medium->detector.result.is_xdf)
		return shugart_fail(
			medium->log, -EIO,
			"the disk is in IBM's XDF, which only shugartctl and \"mount -t shugart\" read");
	return shugart_fail(
		medium->log, -EIO,
		medium->state.unknown_format ?
			"the disk is in an unknown format; \"shugartctl read disk.scp\" captures its flux, and \"shugartctl write\" replaces it with an image" :
			"the disk is blank; \"shugartctl write\" formats it and writes an image, and \"shugartctl format\" only formats it");
}

static bool is_unsure(const struct shugart_medium *medium)
{
	return medium->detector.result.conflict && shugart_medium_found(medium)->cylinders &&
	       !medium->user_map.cylinders;
}

/* Fails if blocks might be written to other sectors than they are meant for. */
int shugart_medium_check_map(struct shugart_medium *medium)
{
	if (!is_unsure(medium))
		return 0;
	return shugart_fail(
		medium->log, -EROFS,
		"the disk's shape is in doubt, so it is read-only until \"shugartctl set-format\" states one");
}

/* Fill in what @status has about the disk. */
void shugart_medium_status(const struct shugart_medium *medium, struct shugart_status *status)
{
	const struct shugart_medium_state *state = &medium->state;

	status->media = state->media;
	status->generation = state->generation;
	if (state->media >= SHUGART_MEDIA_BLANK)
		shugart_geometry_of_map(&medium->map, &status->geometry);
	if (state->stale)
		status->flags |= SHUGART_STATUS_STALE;
	if (medium->user_map.cylinders)
		status->flags |= SHUGART_STATUS_STATED;
	if (state->media == SHUGART_MEDIA_BLANK && state->unknown_format)
		status->flags |= SHUGART_STATUS_UNKNOWN_FORMAT;
	if (state->media == SHUGART_MEDIA_BLANK && medium->detector.result.is_xdf)
		status->flags |= SHUGART_STATUS_XDF;
	if (is_unsure(medium))
		status->flags |= SHUGART_STATUS_UNSURE;
}

/* @shape is zeroed. Unless a disk has been identified, only its positions are filled in. */
void shugart_medium_shape(const struct shugart_medium *medium, struct shugart_shape *shape)
{
	const struct shugart_detected *result = &medium->detector.result;

	shape->positions = max_t(u32, result->positions, shugart_drive_travel(medium->drive).sure);
	if (medium->state.media < SHUGART_MEDIA_BLANK)
		return;
	shape->map = medium->map;
	shape->heads = result->heads ?: shugart_drive_profile(medium->drive)->heads ?: 2;
	if (!medium->user_map.cylinders)
		strscpy(shape->note, medium->note, sizeof(shape->note));
}
