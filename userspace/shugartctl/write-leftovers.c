// SPDX-License-Identifier: GPL-2.0
/*
 * Leaves a disk that is found as it was written. An older format may lie beside the image's tracks,
 * and be taken for a part of it. That is erased, but only if the driver is misled by it.
 */
#include <linux/fd.h>

#include "shugartctl/write.h"

/* No whole disk has fewer. An image that has is meant for a part of one. */
#define FEWEST_CYLINDERS 35

int erase_track(struct writing *writing, u32 cylinder, u32 head)
{
	struct shugart_erase_track request = {
		{ cylinder * writing->stride, head,
		  writing_is_high(writing) ? SHUGART_FLUX_HIGH : SHUGART_FLUX_DOUBLE },
		writing->stride > 1 ? SHUGART_WRITE_DOUBLE_STEP : 0,
	};

	return interrupted() ? fail("interrupted") :
			       device_call(writing->device, SHUGART_ERASE_TRACK, &request);
}

/* Have the driver look at the disk as if it had just gone in. */
static int look_again(struct device *device)
{
	return device_call(device, FDCLRPRM, NULL) ?: device_identify(device);
}

static bool is_found_as(const struct device *device, const struct shugart_disk_map *map)
{
	return device->status.media == SHUGART_MEDIA_FORMATTED &&
	       shugart_map_same_order(&device->shape.map, map);
}

/* Erase the tracks of these cylinders, from side @head on, that the image does not have. */
static int erase_others(struct writing *writing, u32 from, u32 head, const char *what)
{
	const struct shugart_disk_map *found = &writing->device->shape.map;
	const u32 end = DIV_ROUND_UP(found->cylinders * shugart_map_stride(found), writing->stride);
	bool erased = false;

	for (u32 number = 2 * from; number < 2 * end; number++) {
		if (number % 2 < head || number % 2 >= writing->device->shape.heads ||
		    writing->image->track[number / 2][number % 2])
			continue;
		if (!erased)
			warning("erasing %s, where an older format would be taken for part of this one",
				what);
		erased = true;
		if (erase_track(writing, number / 2, number % 2))
			return fail("%s; the image is written, but %s is not yet erased", failure(),
				    what);
	}
	return erased ? look_again(writing->device) : 0;
}

/* Erase what keeps the driver from finding @map, which is how the image alone would be found. */
static int clear_leftovers(struct writing *writing, const struct shugart_disk_map *map)
{
	struct device *device = writing->device;
	struct extent extent = {};
	bool whole;

	image_extent(writing->image, &extent);
	whole = extent.cylinders >= max_t(u32, map->cylinders, FEWEST_CYLINDERS);
	if (look_again(device))
		return -1;
	if (map->heads == 1 &&
	    (device->shape.map.heads == 2 || device->status.flags & SHUGART_STATUS_UNSURE) &&
	    erase_others(writing, 0, 1, "side 1"))
		return -1;
	if (is_found_as(device, map) && !(whole && device->shape.map.cylinders > map->cylinders))
		return 0;
	return erase_others(writing, extent.cylinders, 0, "the inner cylinders");
}

/*
 * Call when the image is on the disk. Returns 1 if that will not be found to have the map that was
 * @meant. That is NULL for a file with IDs, whose copy is found no worse than its original.
 */
int settle_shape(struct writing *writing, const struct shugart_disk_map *meant)
{
	struct device *device = writing->device;
	struct shugart_disk_map stated = device->shape.map;
	const bool restate = meant && device->status.flags & SHUGART_STATUS_STATED &&
			     shugart_map_equal(&stated, meant);
	char name[SHUGART_SPEC_SIZE];
	struct shugart_detected own;
	bool misleads;

	if (image_detect(writing->image, &own))
		return 0;
	if (writing->stride > 1)
		own.map.flags |= SHUGART_DOUBLE_STEP;
	if (clear_leftovers(writing, &own.map))
		return -1;
	misleads = meant &&
		   (!is_found_as(device, meant) || device->shape.map.cylinders < meant->cylinders);
	if (restate && device_call(device, SHUGART_SET_MAP, &stated))
		return -1;
	if (!misleads)
		return 0;
	spec_print(meant, name);
	warning("by its contents, the disk is taken for another shape; each time that it goes in, use \"shugartctl set-format %s\"",
		name);
	return 1;
}
