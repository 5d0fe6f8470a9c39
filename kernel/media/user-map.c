// SPDX-License-Identifier: GPL-2.0
/* Maps that a user states, and how the ioctls of <linux/fd.h> see them. */
#include "format/geometry.h"
#include "media/state.h"

static u32 gap_bytes(struct shugart_medium *medium, const struct shugart_disk_map *map)
{
	struct shugart_track_map *track = &medium->probe;
	u32 period = shugart_index_period(medium->drive), span;

	shugart_map_track(map, map->heads, track);
	if (track->count < 2 || shugart_format_for(track->mode)->lay_out(track, period) ||
	    track->sector[1].flags & SHUGART_SECTOR_SQUEEZED)
		return 0;
	span = shugart_sector_timing(track->mode, track->sector->id.size_code).span_ns;
	return (track->sector[1].angle_ns - track->sector->angle_ns - span) /
	       shugart_bytes_ns(track->mode, 1);
}

/* Describe the map in force, or with no disk, one that the user has stated for all disks. */
int shugart_medium_view(struct shugart_medium *medium, struct shugart_medium_view *view)
{
	int err = shugart_medium_ready_lazily(medium);
	const struct shugart_disk_map *map = err ? &medium->user_map : &medium->map;

	if (err && (err != -ENOMEDIUM || !map->cylinders))
		return err;
	shugart_geometry_of_map(map, &view->geometry);
	view->bytes = shugart_map_bytes(map);
	view->gap_bytes = gap_bytes(medium, map);
	return 0;
}

/* The geometry of the map that was found, or all zeros if there is none. */
void shugart_medium_found_geometry(const struct shugart_medium *medium,
				   struct shugart_geometry *geometry)
{
	*geometry = (struct shugart_geometry){};
	if (shugart_medium_found(medium)->cylinders)
		shugart_geometry_of_map(shugart_medium_found(medium), geometry);
}

static const char *check_for_drive(const struct shugart_drive *drive,
				   const struct shugart_disk_map *map)
{
	const struct shugart_profile *profile = shugart_drive_profile(drive);
	const char *why = shugart_map_check(map);
	u32 number;

	if (why)
		return why;
	if ((map->cylinders - 1) * shugart_map_stride(map) >= profile->cylinders)
		return "the drive has too few cylinders";
	if (profile->heads == 1 && (map->heads > 1 || map->flags & SHUGART_SWAP_SIDES))
		return "the drive has one head";
	for (number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_mode mode =
			shugart_map_layout(map, number / map->heads, number % map->heads)->mode;

		if (!shugart_drive_has_density(drive, shugart_mode_is_high(mode)))
			return "the drive lacks that density";
	}
	return NULL;
}

static int refuse(struct shugart_medium *medium, const char *why)
{
	shugart_log(notice_ratelimited, medium->log, "geometry refused: %s\n", why);
	return -EINVAL;
}

/* Put @map in force for this disk, or if @keep for all. Errors have been reported. */
int shugart_medium_set_user_map(struct shugart_medium *medium, const struct shugart_disk_map *map,
				bool keep)
{
	const char *why = check_for_drive(medium->drive, map);
	int err;

	if (why)
		return refuse(medium, why);
	/* Notice any disk change now, as noticing it later would drop the new map. */
	err = shugart_medium_ready_lazily(medium);
	if (err && !(err == -ENOMEDIUM && keep))
		return shugart_report(medium->log, err);

	medium->user_map = *map;
	medium->keep_user_map = keep;
	shugart_medium_choose_map(medium);
	return 0;
}

static bool same_tracks(const struct shugart_layout *a, const struct shugart_layout *b)
{
	return shugart_mode_is_high(a->mode) == shugart_mode_is_high(b->mode) &&
	       a->mode.encoding == b->mode.encoding && a->sectors == b->sectors &&
	       a->size_code == b->size_code && a->first == b->first;
}

/*
 * Put a geometry from struct floppy_struct in force. If its tracks are like the disk's usual
 * one, whatever that structure cannot say stays as it was found.
 */
int shugart_medium_set_user_geometry(struct shugart_medium *medium,
				     const struct shugart_geometry *geometry, bool keep)
{
	const struct shugart_disk_map *found = shugart_medium_found(medium);
	struct shugart_disk_map *map = &medium->new_map;
	const char *why = shugart_geometry_to_map(geometry, map);
	struct shugart_geometry view;
	u32 side;

	if (why)
		return refuse(medium, why);
	shugart_medium_found_geometry(medium, &view);
	if (!(geometry->flags & SHUGART_SWAP_SIDES) && same_tracks(geometry->side, view.side)) {
		for (side = 0; side < min(map->heads, found->heads); side++) {
			map->layout[side] = *shugart_map_usual(found, side);
			*shugart_map_own_layout(map, side) = *shugart_map_layout(found, 0, side);
		}
		map->flags |= found->flags & SHUGART_SWAP_SIDES;
	}
	return shugart_medium_set_user_map(medium, map, keep);
}

/* Drop the user's map, and find the disk's anew: at once if it is in use, and otherwise later. */
void shugart_medium_clear_user_map(struct shugart_medium *medium)
{
	const bool in_use = medium->claimed && !shugart_medium_ready(medium);

	medium->user_map.cylinders = 0;
	medium->keep_user_map = false;
	shugart_medium_forget_shape(medium);
	if (in_use)
		shugart_medium_ready(medium);
}
