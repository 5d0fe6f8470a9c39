/* SPDX-License-Identifier: GPL-2.0 */
/* struct shugart_geometry: the view of a disk's map as one grid, for the ioctls that have it. */
#ifndef SHUGART_FORMAT_GEOMETRY_H
#define SHUGART_FORMAT_GEOMETRY_H

#include "format/disk-map.h"

const char *shugart_geometry_to_map(const struct shugart_geometry *geometry,
				    struct shugart_disk_map *map);
void shugart_geometry_of_map(const struct shugart_disk_map *map, struct shugart_geometry *geometry);

#endif
