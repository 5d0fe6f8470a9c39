// SPDX-License-Identifier: GPL-2.0
/* Which tracks a whole-disk command visits. */
#include "device/track-list.h"

/* Between two cylinders of a double-stepped disk, and the number of neither. */
#define BETWEEN_POSITION 5

void itinerary_of_map(struct itinerary *itinerary, const struct device *device)
{
	const struct shugart_disk_map *map = &device->shape.map;

	*itinerary = (struct itinerary){ map->cylinders, map->heads, shugart_map_stride(map) };
}

/* Both sides, as far as the drive is known to go, and between double steps if anything is there. */
int itinerary_of_everything(struct itinerary *itinerary, struct device *device)
{
	const struct shugart_disk_map *map = &device->shape.map;
	u32 stride = shugart_map_stride(map);
	u32 positions = max_t(u32, device->shape.positions, (map->cylinders - 1) * stride + 1);
	u32 heads = map->flags & SHUGART_SWAP_SIDES ? 2 : max(device->shape.heads, map->heads);

	for (u32 head = 0; head < heads && stride > 1; head++) {
		struct glimpse glimpse;

		if (device_glimpse(device, BETWEEN_POSITION, head, &glimpse))
			return -1;
		if (glimpse.has_id && glimpse.id.cylinder == BETWEEN_POSITION)
			stride = 1;
	}
	*itinerary = (struct itinerary){ DIV_ROUND_UP(positions, stride), heads, stride, true };
	return 0;
}

/* With no layout, flux is still worth having, from every track that the disk may have. */
void itinerary_stop(const struct itinerary *itinerary, const struct device *device, u32 number,
		    struct stop *stop)
{
	const struct shugart_disk_map *map = &device->shape.map;
	const u32 stride = shugart_map_stride(map), side = number % itinerary->heads;
	u32 position;

	stop->cylinder = number / itinerary->heads;
	position = stop->cylinder * itinerary->stride;
	stop->within_cylinders = position / stride < map->cylinders;
	stop->mapped = stop->within_cylinders && !(position % stride) && side < map->heads;
	if (stop->mapped && device_has_layout(device))
		shugart_map_track(map, position / stride * map->heads + side, &stop->plan);
	else
		shugart_track_init(&stop->plan, shugart_map_mode(map), position,
				   side ^ !!(map->flags & SHUGART_SWAP_SIDES));
}
