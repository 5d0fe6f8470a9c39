// SPDX-License-Identifier: GPL-2.0
/* Reads a whole disk into an image, by sectors or by flux. */
#include "scan/ballot.h"
#include "device/read-disk.h"

#define REVOLUTIONS 5
#define VOTING_REVOLUTIONS 8
#define CHECKPOINT_SECONDS 10
#define SLOW_ZONES_CYLINDER 48
#define SLOW_ZONES_BAD 32 /* sectors; fewer are more likely a scratch */

/* The block device gives one reading of a sector, which is too few for a weak checksum. */
bool needs_votes(const struct device *device)
{
	return checksum_is_weak(shugart_map_mode(&device->shape.map));
}

/* How many to capture at most of a track whose sectors are wanted. */
u32 reading_revolutions(const struct device *device)
{
	return needs_votes(device) ? VOTING_REVOLUTIONS : REVOLUTIONS;
}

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

int reading_track(struct reading *reading, u32 number)
{
	struct image *image = reading->image;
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

int reading_save(struct reading *reading)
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

int reading_visit(struct reading *reading, const struct options *options, const char *verb,
		  track_visitor *visit)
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
		err = interrupted() ? fail("interrupted") : visit(reading, number);
		progress_show(&progress, number + !err);
		if (err || !reading->checkpoint || seconds() < saved + CHECKPOINT_SECONDS)
			continue;
		err = reading_save(reading);
		saved = seconds();
	}
	return err;
}

int reading_run(struct reading *reading, const struct options *options, const char *verb)
{
	if (reading_visit(reading, options, verb, reading_track))
		return -1;
	warn_of_slow_zones(reading->image);
	return 0;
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
