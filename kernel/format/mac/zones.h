/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A Macintosh's drive turns faster in each zone of 16 cylinders, and keeps its rate. A
 * PC's drive keeps its speed, so there each zone has a rate of its own.
 */
#ifndef SHUGART_FORMAT_MAC_ZONES_H
#define SHUGART_FORMAT_MAC_ZONES_H

#include "format/disk-map.h"

#define SHUGART_MAC_ZONES 5

/* At 300 rpm, from the outside in. */
extern const struct shugart_mode shugart_mac_modes[SHUGART_MAC_ZONES];

u32 shugart_mac_zone(u32 cylinder);
void shugart_mac_zone_layout(u32 cylinder, u32 side, struct shugart_track_layout *layout);
void shugart_mac_zone_map(struct shugart_disk_map *map);

#endif
