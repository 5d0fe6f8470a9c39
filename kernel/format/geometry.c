// SPDX-License-Identifier: GPL-2.0
/* struct shugart_geometry: the view of a disk's map as one grid, for the ioctls that have it. */
#include "format/geometry.h"

static bool is_set(const struct shugart_layout *view)
{
	return memchr_inv(view, 0, sizeof(*view));
}

static void expand(const struct shugart_layout *view, struct shugart_track_layout *layout)
{
	shugart_layout_init(layout, view->mode, view->head_id);
	shugart_layout_append(layout, view->first, view->sectors, view->size_code);
}

static bool same_density(const struct shugart_layout *a, const struct shugart_layout *b)
{
	return !is_set(b) || shugart_mode_class(a->mode) == shugart_mode_class(b->mode);
}

/* Returns NULL, or what is wrong with @geometry. */
const char *shugart_geometry_to_map(const struct shugart_geometry *geometry,
				    struct shugart_disk_map *map)
{
	const struct shugart_layout *side = geometry->side;

	if (geometry->heads == 1 && is_set(&side[1]))
		return "a single-sided disk has no second layout";
	if (!same_density(side, &side[1]) || !same_density(side, &geometry->track0))
		return "the tracks differ in density";

	shugart_map_init(map, geometry->cylinders, geometry->heads);
	map->flags = geometry->flags;
	map->reserved = geometry->reserved;
	expand(&side[0], &map->layout[0]);
	expand(&side[1], &map->layout[1]);
	if (is_set(&geometry->track0))
		expand(&geometry->track0, shugart_map_own_layout(map, 0));
	return shugart_map_check(map);
}

/* Sectors of mixed sizes are shown as so many of the smallest, so that the bytes add up. */
static void condense(const struct shugart_track_layout *layout, struct shugart_layout *view)
{
	u8 size_code = layout->sector->size_code;
	u32 i;

	for (i = 1; i < layout->sectors; i++)
		size_code = min(size_code, layout->sector[i].size_code);
	*view = (struct shugart_layout){
		.mode = layout->mode,
		.sectors = shugart_layout_size(layout) / shugart_sector_bytes(size_code),
		.size_code = size_code,
		.first = shugart_layout_first(layout),
		.head_id = layout->head_id,
	};
}

/* A map with mixed sizes or zones is shown as each side's usual track. */
void shugart_geometry_of_map(const struct shugart_disk_map *map, struct shugart_geometry *geometry)
{
	const struct shugart_track_layout *track0 = shugart_map_layout(map, 0, 0);
	u32 side;

	*geometry = (struct shugart_geometry){
		.cylinders = map->cylinders,
		.heads = map->heads,
		.flags = map->flags,
	};
	for (side = 0; side < map->heads; side++)
		condense(shugart_map_usual(map, side), &geometry->side[side]);
	if (!shugart_layout_equal(track0, shugart_map_usual(map, 0)))
		condense(track0, &geometry->track0);
}
