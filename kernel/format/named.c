// SPDX-License-Identifier: GPL-2.0
/* Disk formats that have a name. Others work too; these can be asked for. */
#include "format/named.h"

/* Name, mode, cylinders, heads, sectors, size code, first sector, side IDs all 0, rpm. */
const struct shugart_named_format shugart_named_formats[] = {
	{ "pc-1440", { 500, SHUGART_MFM }, 80, 2, 18, 2, 1, false, 300 },
	{ "pc-1200", { 500, SHUGART_MFM }, 80, 2, 15, 2, 1, false, 360 },
	{ "pc-720", { 250, SHUGART_MFM }, 80, 2, 9, 2, 1 },
	{ "pc-360", { 250, SHUGART_MFM }, 40, 2, 9, 2, 1 },
	{ "pc-320", { 250, SHUGART_MFM }, 40, 2, 8, 2, 1 },
	{ "pc-180", { 250, SHUGART_MFM }, 40, 1, 9, 2, 1 },
	{ "pc-160", { 250, SHUGART_MFM }, 40, 1, 8, 2, 1 },
	{ "dmf-1680", { 500, SHUGART_MFM }, 80, 2, 21, 2, 1, false, 300 },
	{ "pc98-1232", { 500, SHUGART_MFM }, 77, 2, 8, 3, 1, false, 360 },
	{ "msx-360", { 250, SHUGART_MFM }, 80, 1, 9, 2, 1 },
	{ "atari-400", { 250, SHUGART_MFM }, 80, 1, 10, 2, 1 },
	{ "atari-738", { 250, SHUGART_MFM }, 82, 2, 9, 2, 1 },
	{ "atari-800", { 250, SHUGART_MFM }, 80, 2, 10, 2, 1 },
	{ "atari-820", { 250, SHUGART_MFM }, 82, 2, 10, 2, 1 },
	{ "dfs-100", { 125, SHUGART_FM }, 40, 1, 10, 1, 0, true },
	{ "dfs-200", { 125, SHUGART_FM }, 80, 1, 10, 1, 0, true },
	{ "dfs-400", { 125, SHUGART_FM }, 80, 2, 10, 1, 0, true },
	{ "adfs-160", { 250, SHUGART_MFM }, 40, 1, 16, 1, 0 },
	{ "adfs-320", { 250, SHUGART_MFM }, 80, 1, 16, 1, 0 },
	{ "adfs-640", { 250, SHUGART_MFM }, 80, 2, 16, 1, 0 },
	{ "adfs-800", { 250, SHUGART_MFM }, 80, 2, 5, 3, 0 },
	{ "adfs-1600", { 500, SHUGART_MFM }, 80, 2, 10, 3, 0, false, 300 },
	{},
};

const struct shugart_named_format *shugart_named_find(const char *name)
{
	const struct shugart_named_format *format;

	for (format = shugart_named_formats; format->name; format++)
		if (!strcmp(format->name, name))
			return format;
	return NULL;
}

/* The first format with such tracks, or NULL. 0 stands for any number of cylinders or heads. */
const struct shugart_named_format *shugart_named_by_layout(
	const struct shugart_track_layout *layout, u32 cylinders, u32 heads)
{
	struct shugart_mode mode = shugart_mode_at(layout->mode, SHUGART_PERIOD_300_NS);
	const struct shugart_named_format *format;

	if (!shugart_layout_is_uniform(layout))
		return NULL;
	for (format = shugart_named_formats; format->name; format++)
		if (shugart_mode_equal(format->mode, mode) && format->sectors == layout->sectors &&
		    format->size_code == layout->sector->size_code &&
		    format->first == shugart_layout_first(layout) &&
		    (!cylinders || format->cylinders == cylinders) &&
		    (!heads || format->heads == heads))
			return format;
	return NULL;
}

/* NULL if the map has no name. Side 0 decides. */
const struct shugart_named_format *shugart_named_match(const struct shugart_disk_map *map)
{
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);

	if (!shugart_layout_equal(shugart_map_layout(map, 0, 0), usual))
		return NULL;
	return shugart_named_by_layout(usual, map->cylinders, map->heads);
}

void shugart_named_map(const struct shugart_named_format *format, struct shugart_disk_map *map)
{
	u8 side;

	shugart_map_init(map, format->cylinders, format->heads);
	for (side = 0; side < 2; side++) {
		shugart_layout_init(&map->layout[side], format->mode,
				    format->zero_head_id ? 0 : side);
		shugart_layout_append(&map->layout[side], format->first, format->sectors,
				      format->size_code);
	}
}
