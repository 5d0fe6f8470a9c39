/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A disk as a list of tracks, and where an image's bytes lie on it. Tracks are
 * numbered in image order, cylinder * heads + side.
 */
#ifndef SHUGART_FORMAT_DISK_MAP_H
#define SHUGART_FORMAT_DISK_MAP_H

#include "format/track-map.h"

/* Layouts */
void shugart_layout_init(struct shugart_track_layout *layout, struct shugart_mode mode, u8 head_id);
void shugart_layout_append(struct shugart_track_layout *layout, u32 first, u32 count, u8 size_code);
u32 shugart_layout_size(const struct shugart_track_layout *layout);
int shugart_layout_find(const struct shugart_track_layout *layout, u8 number, u8 size_code);
u32 shugart_layout_shared(const struct shugart_track_layout *a,
			  const struct shugart_track_layout *b);
void shugart_layout_resize(struct shugart_track_layout *layout, u32 first, u32 count);
bool shugart_layout_is_uniform(const struct shugart_track_layout *layout);

static inline bool shugart_layout_equal(const struct shugart_track_layout *a,
					const struct shugart_track_layout *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static inline u32 shugart_layout_first(const struct shugart_track_layout *layout)
{
	return layout->sector->number;
}

/* Building a map. Side N's tracks have map->layout[N], until one is given its own. */
void shugart_map_init(struct shugart_disk_map *map, u32 cylinders, u32 heads);
struct shugart_track_layout *shugart_map_own_layout(struct shugart_disk_map *map, u32 side);
void shugart_map_set_period(struct shugart_disk_map *map, u32 period_ns);
const char *shugart_map_check(const struct shugart_disk_map *map);

/* Using one */
static inline const struct shugart_track_layout *shugart_map_layout(
	const struct shugart_disk_map *map, u32 cylinder, u32 side)
{
	return &map->layout[map->layout_of[2 * cylinder + side]];
}

/* Cylinder 0 is the one that is likely to differ. */
static inline const struct shugart_track_layout *shugart_map_usual(
	const struct shugart_disk_map *map, u32 side)
{
	return shugart_map_layout(map, 1, side);
}

static inline struct shugart_mode shugart_map_mode(const struct shugart_disk_map *map)
{
	return shugart_map_usual(map, 0)->mode;
}

bool shugart_map_same_order(const struct shugart_disk_map *a, const struct shugart_disk_map *b);
bool shugart_map_equal(const struct shugart_disk_map *a, const struct shugart_disk_map *b);
u32 shugart_map_offset(const struct shugart_disk_map *map, u32 number);
u32 shugart_map_bytes(const struct shugart_disk_map *map);
u32 shugart_map_find(const struct shugart_disk_map *map, u32 offset);
void shugart_map_track(const struct shugart_disk_map *map, u32 number,
		       struct shugart_track_map *track);
void shugart_map_new_track(const struct shugart_disk_map *map, u32 number, u32 period_ns,
			   struct shugart_track_map *track);

#endif
