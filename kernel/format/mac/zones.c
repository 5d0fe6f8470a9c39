// SPDX-License-Identifier: GPL-2.0
/* The rates and the sectors of a Macintosh disk's zones. */
#include "format/mac/zones.h"
#include "format/reader.h"

#define ZONE_CYLINDERS 16
#define OUTER_SECTORS 12

/*
 * 489.6 kbit/s at 394, 429, 472, 525 and 590 rpm. The first two are up to 1.4% faster
 * than that, so that a sector which is written again fits where a fast drive had one.
 */
const struct shugart_mode shugart_mac_modes[SHUGART_MAC_ZONES] = {
	{ 378, SHUGART_MAC }, { 344, SHUGART_MAC }, { 312, SHUGART_MAC },
	{ 280, SHUGART_MAC }, { 250, SHUGART_MAC },
};

u32 shugart_mac_zone(u32 cylinder)
{
	return min_t(u32, cylinder / ZONE_CYLINDERS, SHUGART_MAC_ZONES - 1);
}

void shugart_mac_zone_layout(u32 cylinder, u32 side, struct shugart_track_layout *layout)
{
	const u32 zone = shugart_mac_zone(cylinder);

	shugart_layout_init(layout, shugart_mac_modes[zone], side);
	shugart_layout_append(layout, 0, OUTER_SECTORS - zone, SHUGART_BLOCK_SIZE_CODE);
}

/* Give every track of @map its zone's layout. */
void shugart_mac_zone_map(struct shugart_disk_map *map)
{
	u32 i;

	for (i = 0; i < SHUGART_MAX_TRACKS; i++) {
		map->layout_of[i] = 2 * shugart_mac_zone(i / 2) + i % 2;
		shugart_mac_zone_layout(i / 2, i % 2, &map->layout[map->layout_of[i]]);
	}
}
