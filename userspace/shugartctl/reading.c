// SPDX-License-Identifier: GPL-2.0
/* Reads a whole disk into an image, by sectors or by flux. */
#include "shugartctl/reading.h"

#define CHECKPOINT_SECONDS 10
#define SLOW_ZONES_CYLINDER 48
#define SLOW_ZONES_BAD 32 /* sectors; fewer are more likely a scratch */

/* An SCP file has both sides of the disk's cylinders even if they are blank. */
static int is_worth_reading(struct reading *reading, const struct stop *stop, bool *worth)
{
	struct glimpse glimpse;

	*worth = stop->mapped || reading->device->no_index ||
		 (reading->capture.scp && stop->within_cylinders);
	if (*worth)
		return 0;
	if (device_glimpse(reading->device, stop->plan.position, stop->plan.head, &glimpse))
		return -1;
	*worth = reading->capture.scp ? glimpse.recorded : glimpse.has_id;
	return 0;
}

int reading_track(struct reading *reading, u32 number, struct image *image)
{
	struct track *track;
	struct stop stop;
	bool worth;

	itinerary_stop(&reading->itinerary, reading->device, number, &stop);
	track = image->track[stop.cylinder][stop.plan.head];
	if (track && track_is_complete(track) && track->count >= stop.plan.count)
		return 0;
	if (is_worth_reading(reading, &stop, &worth))
		return -1;
	if (!worth)
		return 0;

	track = image_track(image, stop.cylinder, stop.plan.head);
	if (reading->capture.scanner)
		return device_capture(reading->device, &stop, &reading->capture, track);
	return device_read_sectors(reading->device, number, track);
}

int save_checkpoint(const struct image *image, const char *path)
{
	const struct kind *kind = image_is_all_ibm(image) ? &imd_kind : &checkpoint_kind;
	DEFINE_OUTPUT(output);

	if (output_open(&output, path) || kind_write(kind, output.file, image, NULL))
		return -1;
	return output_commit(&output, path);
}

/* The intervals of a Macintosh's inner zones are longer than a PC's drive is made for. */
static void warn_of_slow_zones(const struct image *image)
{
	u32 inner = 0, outer = 0;

	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		if (track->mode.encoding == SHUGART_MAC)
			*(cylinder >= SLOW_ZONES_CYLINDER ? &inner : &outer) +=
				track->count - track_count_good(track);
	}
	if (inner >= SLOW_ZONES_BAD && inner > 4 * outer)
		warning("most bad sectors are on the inner cylinders; some PC drives cannot read a Macintosh's slowest zones, so try another drive");
}

int reading_run(struct reading *reading, const struct options *options, const char *verb)
{
	const struct shugart_disk_map *map = &reading->device->shape.map;
	struct progress progress = {
		.verb = verb,
		.image = reading->image,
		.extent = { map->cylinders, map->heads, shugart_map_usual(map, 0)->sectors },
		.total = itinerary_length(&reading->itinerary),
	};
	double saved = seconds();
	int err = 0;

	catch_interrupts();
	progress_begin(&progress, options);
	for (u32 number = 0; number < progress.total && !err; number++) {
		err = interrupted() ? fail("interrupted") :
				      reading_track(reading, number, reading->image);
		progress_show(&progress, number + !err);
		if (err || !reading->checkpoint || seconds() < saved + CHECKPOINT_SECONDS)
			continue;
		err = save_checkpoint(reading->image, reading->checkpoint);
		saved = seconds();
	}
	if (!err)
		warn_of_slow_zones(reading->image);
	return err;
}

/* Either of two sectors with one ID will do. */
static bool has_equal(const struct track *track, const struct sector *sector)
{
	for (const struct sector *other = track->sector; other < track->sector + track->count;
	     other++)
		if (sectors_are_equal(other, sector))
			return true;
	return false;
}

/* Mark the good sectors of @a whose label or tags are not those in @b. */
void image_compare_labels(struct image *a, struct image *b)
{
	image_for_each(a, cylinder, head) {
		struct track *track = a->track[cylinder][head];

		for (u32 i = 0; i < track->count; i++) {
			struct sector *mine = &track->sector[i];
			const struct sector *other = track_find(b->track[cylinder][head], mine->id);

			if (other && labels_differ(mine, other))
				mine->flags |= SHUGART_SECTOR_BAD_CRC;
		}
	}
}

/* Count the good sectors of @a that @b has too, and mark those that differ. */
u32 image_compare(struct image *a, struct image *b, bool absent_differs, u32 *different)
{
	u32 compared = 0;

	*different = 0;
	image_for_each(a, cylinder, head) {
		struct track *track = a->track[cylinder][head];

		for (u32 i = 0; i < track->count; i++) {
			struct sector *mine = &track->sector[i];
			const struct sector *other = track_find(b->track[cylinder][head], mine->id);
			bool comparable = other && sector_is_good(other);

			if (!sector_is_good(mine) || (!comparable && !absent_differs))
				continue;
			compared++;
			if (comparable && has_equal(b->track[cylinder][head], mine))
				continue;
			mine->flags |= SHUGART_SECTOR_BAD_CRC;
			++*different;
		}
	}
	return compared;
}

/* Flux may show more or other sectors than the disk's map has; leave it just those. */
void reading_keep_to_map(struct reading *reading)
{
	struct image *image = reading->image;

	image->map = reading->device->shape.map;
	image->map.flags &= ~SHUGART_DOUBLE_STEP;
	image_trim(image);
	image_add_missing(image, true);
}

int disk_require_layout(const struct device *device)
{
	if (device_has_layout(device))
		return 0;
	return fail("%s: the disk is %s; state a format with --format, or read it to an .scp file",
		    device->path,
		    device->status.flags & SHUGART_STATUS_UNKNOWN_FORMAT ? "in an unknown format" :
									   "blank");
}

/* Capture the whole disk for analysis. */
int capture_disk(const struct options *options, struct source *source)
{
	DEFINE_DEVICE(device);
	struct reading reading = {
		&device,
		&source->image,
		{ .revolutions = options->revolutions ?: 1,
		  .view = source->view,
		  .context = source->context },
	};
	int err = device_open_disk(&device, options);

	itinerary_of_map(&reading.itinerary, &device);
	warn_of_shape(device.shape.note);
	reading.capture.scanner = scanner_create();
	err = err ?: reading_run(&reading, options, "Reading");
	scanner_destroy(reading.capture.scanner);
	return err;
}
