// SPDX-License-Identifier: GPL-2.0
/* Reads a whole disk into an image, by sectors or by flux. */
#include "device/private.h"

#define REVOLUTIONS 5
#define VOTING_REVOLUTIONS 8
/* A double-stepped disk has no track at this position, and neither neighbour has this number. */
#define BETWEEN_POSITION 5
#define SLOW_ZONES_CYLINDER 48
#define SLOW_ZONES_BAD 32 /* bad sectors; fewer are more likely a scratch */

/* The most revolutions to capture of a track whose sectors are wanted. */
u32 reading_revolutions(const struct device *device)
{
	return device_needs_votes(device) ? VOTING_REVOLUTIONS : REVOLUTIONS;
}

void reading_cover_map(struct disk_reading *reading)
{
	const struct shugart_disk_map *map = &reading->device->shape.map;

	reading->range =
		(struct track_range){ map->cylinders, map->heads, shugart_map_stride(map) };
}

/* Cover both sides, as far as the drive is known to go, and any tracks between double steps. */
int reading_cover_everything(struct disk_reading *reading)
{
	struct device *device = reading->device;
	const struct shugart_disk_map *map = &device->shape.map;
	u32 stride = shugart_map_stride(map);
	u32 positions = device->shape.positions;
	u32 heads = map->flags & SHUGART_SWAP_SIDES ? 2 : max(device->shape.heads, map->heads);

	/* Without a layout, the map is only a guess at how the disk might be formatted. */
	if (device_has_layout(device))
		positions = max(positions, (map->cylinders - 1) * stride + 1);
	else if (positions < min_t(u32, device->profile.cylinders, SHUGART_LONG_DRIVE))
		warning("any cylinders from %u on are left out unseen, as this drive may not have them; if it has, add \"cylinders = 80\" to shugart.conf",
			positions);
	for (u32 head = 0; head < heads && stride > 1; head++) {
		struct glimpse glimpse;

		if (device_glimpse(device, BETWEEN_POSITION, head, &glimpse))
			return -1;
		if (glimpse.has_id && glimpse.id.cylinder == BETWEEN_POSITION)
			stride = 1;
	}
	reading->range = (struct track_range){ DIV_ROUND_UP(positions, stride), heads, stride };
	return 0;
}

/* Describe track @number of @range. One with no layout is still visited, for its flux. */
static void plan_visit(const struct track_range *range, const struct device *device, u32 number,
		       struct visit *visit)
{
	const struct shugart_disk_map *map = &device->shape.map;
	const u32 stride = shugart_map_stride(map), side = number % range->heads;
	u32 position;

	visit->cylinder = number / range->heads;
	position = visit->cylinder * range->stride;
	visit->within_cylinders = position / stride < map->cylinders;
	visit->mapped = visit->within_cylinders && !(position % stride) && side < map->heads;
	if (visit->mapped && device_has_layout(device))
		map_track(map, position / stride * map->heads + side, &visit->plan);
	else
		shugart_track_init(&visit->plan, shugart_map_mode(map), position,
				   side ^ !!(map->flags & SHUGART_SWAP_SIDES));
}

/* A track beyond the map is read if it holds anything. An SCP file gets a blank side 1 too. */
static int is_worth_reading(struct disk_reading *reading, const struct visit *visit, bool *worth)
{
	struct glimpse glimpse;

	*worth = visit->mapped || reading->device->no_index ||
		 (reading->capture.scp && visit->within_cylinders);
	if (*worth)
		return 0;
	if (device_glimpse(reading->device, visit->plan.position, visit->plan.head, &glimpse))
		return -1;
	*worth = reading->capture.scp ? glimpse.recorded : glimpse.has_id;
	return 0;
}

/* Userspace has the time for searches that the driver has not, and all revolutions can vote. */
static int fall_back_on_flux(struct device *device, const struct visit *visit, struct track *track)
{
	struct scanner *scanner __auto_free = scanner_create();
	const struct capture capture = { scanner, REVOLUTIONS, .persists = true };
	DEFINE_IMAGE(image);
	struct track *found = image_track(&image, 0, 0);
	struct glimpse glimpse = { .recorded = true };

	if (!track_count_good(track) &&
	    device_glimpse(device, visit->plan.position, visit->plan.head, &glimpse))
		return -1;
	if (!glimpse.recorded)
		return 0;
	if (device_capture(device, visit, &capture, found))
		return -1;
	for (u32 slot = 0; slot < visit->plan.count; slot++) {
		const struct sector *other = track_planned_sector(found, &visit->plan, slot);
		struct sector *sector = track_find(track, visit->plan.sector[slot].id);

		if (sector_is_good(sector) || !other || other->flags & SHUGART_SECTOR_NO_DATA ||
		    other->mode.encoding != sector->mode.encoding)
			continue;
		memcpy(sector->data, other->data, sector_bytes(sector));
		sector->flags = other->flags;
		sector->recovered = other->recovered;
	}
	return 0;
}

int reading_track(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	struct image *image = reading->image;
	struct track *track = image->track[visit->cylinder][visit->plan.head];
	bool worth;

	if (track && track_is_complete(track) && track->count >= visit->plan.count)
		return 0;
	if (is_worth_reading(reading, visit, &worth))
		return -1;
	if (!worth)
		return 0;

	track = image_track(image, visit->cylinder, visit->plan.head);
	if (reading->capture.scanner)
		return device_capture(reading->device, visit, &reading->capture, track);
	if (device_read_sectors(reading->device, number, track))
		return -1;
	if (!reading->falls_back || track_is_complete(track))
		return 0;
	return fall_back_on_flux(reading->device, visit, track);
}

/* Read one track of the range. */
int reading_fetch(struct disk_reading *reading, u32 number)
{
	struct visit visit;

	plan_visit(&reading->range, reading->device, number, &visit);
	return reading_track(reading, number, &visit);
}

int reading_save(struct disk_reading *reading)
{
	const struct kind *kind = image_is_all_ibm(reading->image) ? &imd_kind : &checkpoint_kind;
	DEFINE_OUTPUT(output);

	if (output_open(&output, reading->checkpoint, reading->owns_checkpoint) ||
	    kind_write(kind, output.file, reading->image, NULL) || output_commit(&output))
		return -1;
	reading->owns_checkpoint = true;
	return 0;
}

/* The intervals of a Macintosh's inner zones are longer than a PC's drive is made for. */
void warn_of_slow_zones(const struct image *image)
{
	u32 inner = 0, outer = 0;

	image_for_each_at(image, cylinder, head, track)
		if (track->mode.encoding == SHUGART_MAC)
			*(cylinder >= SLOW_ZONES_CYLINDER ? &inner : &outer) +=
				track->count - track_count_good(track);
	if (inner >= SLOW_ZONES_BAD && inner > 4 * outer)
		warning("most bad sectors are on the inner cylinders; some PC drives cannot read a Macintosh's slowest zones, so try another drive");
}

/* Stops at the first track for which @visitor returns anything but 0, and returns that. */
int reading_visit(struct disk_reading *reading, const char *verb, track_visitor *visitor)
{
	const struct shugart_disk_map *map = &reading->device->shape.map;
	struct progress progress = {
		.verb = verb,
		.image = reading->image,
		.extent = { map->cylinders, map->heads, shugart_map_usual(map, 0)->sectors },
		.total = reading->range.cylinders * reading->range.heads,
	};
	double saved = seconds();
	int err = 0;

	catch_interrupts();
	show_progress(reading->device, &progress);
	for (u32 number = 0; number < progress.total && !err; number++) {
		struct visit visit;

		plan_visit(&reading->range, reading->device, number, &visit);
		err = interrupted() ? fail("interrupted") : visitor(reading, number, &visit);
		progress.done += !err;
		show_progress(reading->device, &progress);
		if (err || !reading->checkpoint || seconds() < saved + CHECKPOINT_SECONDS)
			continue;
		err = reading_save(reading);
		saved = seconds();
	}
	return err;
}

int reading_run(struct disk_reading *reading, const char *verb)
{
	if (reading_visit(reading, verb, reading_track))
		return -1;
	warn_of_slow_zones(reading->image);
	return 0;
}

/* Flux may show more or other sectors than the disk's map has; leave it just those. */
void reading_keep_to_map(struct disk_reading *reading)
{
	struct image *image = reading->image;

	image->map = reading->device->shape.map;
	image->map.flags &= ~SHUGART_DOUBLE_STEP;
	image_renumber(image);
	image_trim(image);
	image_add_missing(image, true);
}
