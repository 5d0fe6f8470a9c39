// SPDX-License-Identifier: GPL-2.0
/*
 * Makes sure that the driver finds a written disk in the shape that was meant. An older format may
 * lie beside the image's tracks, and be taken for part of it. Only then is that erased.
 */
#include <linux/fd.h>

#include "device/private.h"

/* No whole disk has fewer cylinders. A smaller file is part of a disk, whose rest is kept. */
#define FEWEST_CYLINDERS 35

/* Have the driver look at the disk as if it had just gone in. */
static int look_again(struct device *device)
{
	return device_call(device, FDCLRPRM, NULL) ?: device_identify(device);
}

/* The bounds of the tracks that have sectors. A file may list unformatted ones too. */
static struct extent extent_of_sectors(const struct image *image)
{
	struct extent extent = {};

	image_for_each_at(image, cylinder, head, track) {
		if (!track->count)
			continue;
		extent.cylinders = cylinder + 1;
		extent.heads = max(extent.heads, head + 1);
	}
	return extent;
}

/* Do the image's tracks, which are those of @map, read back in their order? */
static bool is_found_as(const struct writing *writing, const struct shugart_disk_map *map)
{
	const struct extent extent = extent_of_sectors(writing->image);
	struct shugart_disk_map found = writing->device->shape.map;

	/* With only one track written, the order is the same for any number of sides. */
	if (extent.cylinders == 1 && extent.heads == 1)
		found.heads = 1;
	return writing->device->status.media == SHUGART_MEDIA_FORMATTED &&
	       shugart_map_same_order(&found, map);
}

/* Erase the tracks of these cylinders, from side @head on, that have not been written. */
static int erase_others(struct writing *writing, u32 from, u32 head, const char *what)
{
	const struct shugart_disk_map *found = &writing->device->shape.map;
	const u32 end = DIV_ROUND_UP(found->cylinders * shugart_map_stride(found), writing->stride);
	bool erased = false;

	for (u32 number = 2 * from; number < 2 * end; number++) {
		if (number % 2 < head || number % 2 >= writing->device->shape.heads ||
		    is_to_write(writing, number / 2, number % 2))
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
	const u32 cylinders = extent_of_sectors(writing->image).cylinders;
	const bool whole = cylinders >= max_t(u32, map->cylinders, FEWEST_CYLINDERS);
	struct device *device = writing->device;

	if (look_again(device))
		return -1;
	if (map->heads == 1 &&
	    ((device->shape.map.heads == 2 && !is_found_as(writing, map)) ||
	     device->status.flags & SHUGART_STATUS_UNSURE) &&
	    erase_others(writing, 0, 1, "side 1"))
		return -1;
	if (is_found_as(writing, map) && !(whole && device->shape.map.cylinders > map->cylinders))
		return 0;
	return erase_others(writing, cylinders, 0, "the inner cylinders");
}

/* Was the disk blank, with sides that cannot pass for one? Then nothing can mislead the driver. */
static bool is_image_alone(const struct device *device, const struct shugart_disk_map *own)
{
	return device->status.media == SHUGART_MEDIA_BLANK &&
	       !(device->status.flags & (SHUGART_STATUS_UNKNOWN_FORMAT | SHUGART_STATUS_STATED)) &&
	       own->heads == 2 &&
	       shugart_map_usual(own, 0)->head_id != shugart_map_usual(own, 1)->head_id;
}

/*
 * Is the disk found in a wrong shape? For a file with IDs of its own, the original disk may have
 * been found otherwise than the file is, so its copy need only be formatted and gain no side.
 */
static bool misleads(const struct writing *writing, const struct shugart_disk_map *own,
		     const struct shugart_disk_map *meant)
{
	const struct device *device = writing->device;

	if (meant)
		return !is_found_as(writing, meant) ||
		       device->shape.map.cylinders < meant->cylinders;
	return device->status.media != SHUGART_MEDIA_FORMATTED ||
	       device->shape.map.heads > own->heads;
}

/*
 * Call when the image is on the disk. @meant is the format that the disk is to have, or NULL for a
 * file with IDs of its own. Returns 1 if the disk will not be found so.
 */
int settle_shape(struct writing *writing, const struct shugart_disk_map *meant)
{
	struct device *device = writing->device;
	struct shugart_disk_map stated = device->shape.map;
	const bool restate = meant && device->status.flags & SHUGART_STATUS_STATED &&
			     shugart_map_equal(&stated, meant);
	struct shugart_detected own;
	bool misled;

	if (!meant && extent_of_sectors(writing->image).cylinders < FEWEST_CYLINDERS)
		return 0;
	if (image_detect(writing->image, &own) || own.is_xdf)
		return 0;
	if (writing->stride > 1)
		own.map.flags |= SHUGART_DOUBLE_STEP;
	if (is_image_alone(device, &own.map) && (!meant || shugart_map_equal(meant, &own.map)))
		return 0;
	if (clear_leftovers(writing, &own.map))
		return -1;
	misled = misleads(writing, &own.map, meant);
	if (restate && device_call(device, SHUGART_SET_MAP, &stated))
		return -1;
	if (!misled)
		return 0;
	warning("the disk is taken for another shape; each time that it goes in, use \"shugartctl set-format %s\"",
		spec_of(meant ?: &own.map));
	return 1;
}
