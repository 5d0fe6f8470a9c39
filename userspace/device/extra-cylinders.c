// SPDX-License-Identifier: GPL-2.0
/* Cylinders beyond a disk's shape, which ends where its filesystem or its machine says. */
#include "device/private.h"

#define USUAL_CYLINDERS 80
/* The search ends after this many cylinders with no sector. */
#define BLANKS_MAX 2

/* Only 3.5-inch drives turn a high-density disk at 300 rpm, and they go on past cylinder 79. */
void device_widen_reach(struct device *device)
{
	if (!device->profile.tpi && device->status.media == SHUGART_MEDIA_FORMATTED &&
	    !(device->status.flags & (SHUGART_STATUS_96_TPI | SHUGART_STATUS_STATED)) &&
	    shugart_mode_is_high(shugart_map_mode(&device->shape.map)))
		device->shape.positions = device->profile.cylinders;
}

struct extras {
	/* Extended to the last cylinder that has sectors of its format. */
	struct shugart_disk_map map;
	u32 sectors, strangers; /* sectors that fit @map, and ones of another format */
};

/* Returns 1 if the cylinder has any sector that can be read. */
static int look_at(struct device *device, const struct capture *capture, u32 cylinder,
		   struct extras *extras)
{
	struct shugart_disk_map map = extras->map;
	const u32 before = extras->sectors + extras->strangers;
	DEFINE_IMAGE(found);

	map.cylinders = cylinder + 1;
	for (u32 side = 0; side < map.heads; side++) {
		struct track *track = image_track(&found, cylinder, side);
		struct visit visit = { .cylinder = cylinder };

		shugart_map_track(&map, cylinder * map.heads + side, &visit.plan);
		if (device_capture(device, &visit, capture, track))
			return -1;
		track_for_each(track, at) {
			if (at->flags & SHUGART_SECTOR_NO_DATA)
				continue;
			if (!modes_share_format(at->mode, visit.plan.mode) ||
			    shugart_track_find(&visit.plan, at->id) < 0) {
				extras->strangers++;
				continue;
			}
			extras->sectors++;
			extras->map.cylinders = map.cylinders;
		}
	}
	return extras->sectors + extras->strangers > before;
}

static int find_extras(struct device *device, struct extras *extras)
{
	const u32 stride = shugart_map_stride(&extras->map);
	const u32 end = min_t(u32, DIV_ROUND_UP(device->shape.positions, stride),
			      SHUGART_MAX_CYLINDERS / stride);
	struct scanner *scanner __auto_free = scanner_create();
	int found = 0;

	for (u32 cylinder = extras->map.cylinders, blanks = 0;
	     cylinder < end && blanks < BLANKS_MAX && found >= 0; cylinder++) {
		found = look_at(device, &(struct capture){ scanner, 1 }, cylinder, extras);
		blanks = found ? 0 : blanks + 1;
	}
	return min(found, 0);
}

/*
 * A drive that may end at cylinder 79 is not stepped further. Warn of that for an Amiga's disk
 * only: the driver has sized an IBM-style disk, and a Macintosh's always has 80 cylinders.
 */
static void warn_of_unknown_reach(const struct device *device)
{
	struct shugart_disk_map map = device->shape.map;

	if (shugart_map_mode(&map).encoding != SHUGART_AMIGA || map.cylinders != USUAL_CYLINDERS ||
	    device->shape.positions > USUAL_CYLINDERS ||
	    device->profile.cylinders <= USUAL_CYLINDERS ||
	    device->status.flags & SHUGART_STATUS_96_TPI)
		return;
	map.cylinders = device->profile.cylinders;
	warning("any cylinders from %u on are left out unseen, as this drive may not have them; if it has, name it in shugart.conf, or use \"--format %s\"",
		USUAL_CYLINDERS, spec_of(&map));
}

/* Say what a file of @kind lacks at the end of the disk. It never steps beyond the known reach. */
void warn_of_extra_cylinders(struct device *device, const struct kind *kind)
{
	const u32 first = device->shape.map.cylinders;
	struct extras extras = { device->shape.map };

	warn_of_unknown_reach(device);
	if (!kind->by_map)
		return;
	if (find_extras(device, &extras))
		warning("cannot tell whether cylinders from %u on are left out: %s", first,
			failure());
	if (extras.sectors)
		warning("cylinders %u to %u have %u sectors, which are left out; \"--format %s\" takes them%s",
			first, extras.map.cylinders - 1, extras.sectors, spec_of(&extras.map),
			kind_check_map(kind, kind->title, &extras.map) ? " into an .img file" : "");
	if (extras.strangers)
		warning("cylinders from %u on have %u sectors of another format, which are left out; an .scp file takes them",
			first, extras.strangers);
}
