// SPDX-License-Identifier: GPL-2.0
/* Disk formats that have a name. Others work too; these can be asked for. */
#include "format/mac/zones.h"
#include "format/named.h"

#define RARE SHUGART_NAMED_RARE
#define SWAPPED (RARE | SHUGART_NAMED_SWAPPED)
#define NUMBERED_ON (RARE | SHUGART_NAMED_NUMBERED_ON)
#define FM_TRACK0 (RARE | SHUGART_NAMED_FM_TRACK0)
#define HALF_SECTOR (RARE | SHUGART_NAMED_HALF_SECTOR)
#define ZONED (RARE | SHUGART_NAMED_ZONED)

/* Name, mode, cylinders, heads, sectors, size code, first sector, side IDs all 0, rpm, flags. */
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
	{ "atari-440", { 250, SHUGART_MFM }, 80, 1, 11, 2, 1, false, 0, RARE },
	{ "atari-880", { 250, SHUGART_MFM }, 80, 2, 11, 2, 1, false, 0, RARE },
	{ "8inch-sssd", { 250, SHUGART_FM }, 77, 1, 26, 0, 1, false, 360, RARE },
	{ "8inch-dssd", { 250, SHUGART_FM }, 77, 2, 26, 0, 1, false, 360, RARE },
	{ "8inch-ssdd", { 500, SHUGART_MFM }, 77, 1, 26, 1, 1, false, 360, FM_TRACK0 },
	{ "8inch-dsdd", { 500, SHUGART_MFM }, 77, 2, 26, 1, 1, false, 360, FM_TRACK0 },
	{ "kaypro-200", { 250, SHUGART_MFM }, 40, 1, 10, 2, 0, true, 0, RARE },
	{ "kaypro-400", { 250, SHUGART_MFM }, 40, 2, 10, 2, 0, true, 0, NUMBERED_ON },
	{ "osborne-100", { 125, SHUGART_FM }, 40, 1, 10, 1, 1, false, 0, RARE },
	{ "osborne-200", { 250, SHUGART_MFM }, 40, 1, 5, 3, 1, false, 0, RARE },
	{ "amstrad-data", { 250, SHUGART_MFM }, 40, 1, 9, 2, 0xc1, false, 0, RARE },
	{ "amstrad-system", { 250, SHUGART_MFM }, 40, 1, 9, 2, 0x41, false, 0, RARE },
	{ "tandy-88", { 125, SHUGART_FM }, 35, 1, 10, 1, 0, false, 0, RARE },
	{ "tandy-158", { 250, SHUGART_MFM }, 35, 1, 18, 1, 1, false, 0, RARE },
	{ "tandy-180", { 250, SHUGART_MFM }, 40, 1, 18, 1, 1, false, 0, RARE },
	{ "tandy-360", { 250, SHUGART_MFM }, 40, 2, 18, 1, 1, false, 0, RARE },
	{ "trdos-160", { 250, SHUGART_MFM }, 40, 1, 16, 1, 1, true, 0, RARE },
	{ "trdos-320", { 250, SHUGART_MFM }, 40, 2, 16, 1, 1, true, 0, RARE },
	{ "trdos-640", { 250, SHUGART_MFM }, 80, 2, 16, 1, 1, true, 0, RARE },
	{ "commodore-1581", { 250, SHUGART_MFM }, 80, 2, 10, 2, 1, false, 0, SWAPPED },
	{ "akai-800", { 250, SHUGART_MFM }, 80, 2, 5, 3, 1, false, 0, RARE },
	{ "akai-1600", { 500, SHUGART_MFM }, 80, 2, 10, 3, 1, false, 300, RARE },
	{ "ensoniq-440", { 250, SHUGART_MFM }, 80, 1, 5, 3, 0, false, 0, HALF_SECTOR },
	{ "ensoniq-880", { 250, SHUGART_MFM }, 80, 2, 5, 3, 0, false, 0, HALF_SECTOR },
	{ "ensoniq-800", { 250, SHUGART_MFM }, 80, 2, 10, 2, 0, false, 0, RARE },
	{ "ensoniq-1600", { 500, SHUGART_MFM }, 80, 2, 20, 2, 0, false, 300, RARE },
	{ "amiga-880", { 253, SHUGART_AMIGA }, 80, 2, 11, 2, 0, false, 0, RARE },
	{ "amiga-1760", { 506, SHUGART_AMIGA }, 80, 2, 22, 2, 0, false, 300, RARE },
	{ "mac-400", { 378, SHUGART_MAC }, 80, 1, 12, 2, 0, false, 300, ZONED },
	{ "mac-800", { 378, SHUGART_MAC }, 80, 2, 12, 2, 0, false, 300, ZONED },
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

/* The first common format with such tracks, or NULL. 0 stands for any number of cylinders or heads. */
const struct shugart_named_format *shugart_named_by_layout(
	const struct shugart_track_layout *layout, u32 cylinders, u32 heads)
{
	struct shugart_mode mode = shugart_mode_at(layout->mode, SHUGART_PERIOD_300_NS);
	const struct shugart_named_format *format;

	if (!shugart_layout_is_uniform(layout))
		return NULL;
	for (format = shugart_named_formats; format->name; format++)
		if (!(format->flags & RARE) && shugart_mode_equal(format->mode, mode) &&
		    format->sectors == layout->sectors &&
		    format->size_code == layout->sector->size_code &&
		    format->first == shugart_layout_first(layout) &&
		    (!cylinders || format->cylinders == cylinders) &&
		    (!heads || format->heads == heads))
			return format;
	return NULL;
}

static void track_layout(const struct shugart_named_format *format, u32 cylinder, u32 side,
			 struct shugart_track_layout *layout)
{
	const bool fm = format->flags & SHUGART_NAMED_FM_TRACK0 && !cylinder && !side;
	u32 first = format->first;

	if (format->flags & SHUGART_NAMED_ZONED) {
		shugart_mac_zone_layout(cylinder, side, layout);
		return;
	}
	if (format->flags & SHUGART_NAMED_NUMBERED_ON)
		first += side * format->sectors;
	shugart_layout_init(layout, format->mode, format->zero_head_id ? 0 : side);
	if (fm)
		layout->mode = (struct shugart_mode){ format->mode.kbps / 2, SHUGART_FM };
	shugart_layout_append(layout, first, format->sectors, fm ? 0 : format->size_code);
	if (format->flags & SHUGART_NAMED_HALF_SECTOR)
		shugart_layout_append(layout, first + format->sectors, 1, format->size_code - 1);
}

static bool is_exactly(const struct shugart_named_format *format,
		       const struct shugart_disk_map *map)
{
	struct shugart_track_layout layout;
	u32 number;

	if (format->cylinders != map->cylinders || format->heads != map->heads ||
	    !(format->flags & SHUGART_NAMED_SWAPPED) != !(map->flags & SHUGART_SWAP_SIDES))
		return false;
	for (number = 0; number < shugart_map_tracks(map); number++) {
		u32 cylinder = number / map->heads, side = number % map->heads;
		const struct shugart_track_layout *own = shugart_map_layout(map, cylinder, side);

		track_layout(format, cylinder, side, &layout);
		layout.mode = shugart_mode_at(layout.mode, shugart_mode_period(own->mode));
		if (!shugart_layout_equal(&layout, own))
			return false;
	}
	return true;
}

/* NULL if the map has no name. For a common format, side 0 decides. */
const struct shugart_named_format *shugart_named_match(const struct shugart_disk_map *map)
{
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);
	const struct shugart_named_format *format;

	for (format = shugart_named_formats; format->name; format++)
		if (format->flags & RARE && is_exactly(format, map))
			return format;
	if (!shugart_layout_equal(shugart_map_layout(map, 0, 0), usual))
		return NULL;
	return shugart_named_by_layout(usual, map->cylinders, map->heads);
}

void shugart_named_map(const struct shugart_named_format *format, struct shugart_disk_map *map)
{
	u32 side;

	shugart_map_init(map, format->cylinders, format->heads);
	for (side = 0; side < 2; side++)
		track_layout(format, 1, side, &map->layout[side]);
	if (format->flags & SHUGART_NAMED_FM_TRACK0)
		track_layout(format, 0, 0, shugart_map_own_layout(map, 0));
	if (format->flags & SHUGART_NAMED_SWAPPED)
		map->flags = SHUGART_SWAP_SIDES;
	if (format->flags & SHUGART_NAMED_ZONED)
		shugart_mac_zone_map(map);
}
