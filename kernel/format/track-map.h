/* SPDX-License-Identifier: GPL-2.0 */
/* A track as a list of sectors. Masks of sectors have a bit for each slot in it. */
#ifndef SHUGART_FORMAT_TRACK_MAP_H
#define SHUGART_FORMAT_TRACK_MAP_H

#include "lib/units.h"

/* Beside the flags of the UAPI: the track's index mark comes just before this sector. */
#define SHUGART_SECTOR_AFTER_INDEX_MARK 0x40
/* Most of its ID's preamble is left out, so its angle lies within the sector before. */
#define SHUGART_SECTOR_SQUEEZED 0x20

struct shugart_sector {
	struct shugart_id id;
	u8 flags; /* SHUGART_SECTOR_*: its marks, and any deliberate fault */
	u16 size; /* 0 if its data is too large to hold */
	u16 offset; /* of its data in the track's buffer */
	u32 angle_ns; /* from the index to its start, where that is known */
	struct shugart_label label; /* likewise, if its format has labels */
};

struct shugart_track_map {
	struct shugart_mode mode;
	u8 position; /* steps from track 00 */
	u8 head;
	u8 count;
	u16 bytes; /* of all its sectors */
	struct shugart_sector sector[SHUGART_MAX_SECTORS];
};

static inline u64 shugart_track_all(const struct shugart_track_map *track)
{
	return track->count ? ~0ULL >> (64 - track->count) : 0;
}

static inline u32 shugart_track_cylinder(const struct shugart_track_map *track)
{
	return track->sector->id.cylinder;
}

void shugart_track_init(struct shugart_track_map *track, struct shugart_mode mode, u32 position,
			u32 head);
int shugart_track_add(struct shugart_track_map *track, struct shugart_id id);
int shugart_track_find(const struct shugart_track_map *track, struct shugart_id id);
u8 shugart_track_size_code(const struct shugart_track_map *track);
void shugart_track_interleave(struct shugart_track_map *track, u32 interleave, u32 skew);
const char *shugart_track_from_uapi(struct shugart_track_map *track,
				    const struct shugart_track *view);

#endif
