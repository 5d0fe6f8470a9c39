// SPDX-License-Identifier: GPL-2.0
/* shugartctl verify. */
#include "shugartctl/cmd/cmd.h"

/* A raw image is taken to be in the disk's format. */
static int load_reference(struct source *reference, const struct options *options,
			  const struct device *device)
{
	return source_load(reference, options->args[0],
			   (struct input_options){ &device->shape.map, !options->format,
						   options->disk });
}

/* How many sectors the disk should have. Those outside the file's own shape do not count. */
static u32 count_expected(struct source *reference)
{
	const u32 good = image_count_good(&reference->image);

	if (source_detect(reference))
		return good;
	image_close_up(&reference->image);
	return min(good, image_coverage(&reference->image).present);
}

static int read_disk(struct disk_reading *reading)
{
	int err;

	reading_cover_map(reading);
	if (!device_needs_flux(reading->device))
		return reading_run(reading, "Verifying");
	reading->capture =
		(struct capture){ scanner_create(), reading_revolutions(reading->device) };
	err = reading_run(reading, "Verifying");
	free(reading->capture.scanner);
	reading_keep_to_map(reading);
	return err;
}

/* Mark the sectors of @disk that @file lacks, or has with other data. */
static void mark_differences(struct image *disk, struct image *file)
{
	const bool with_labels = image_has_labels(file);

	image_for_each_at(disk, cylinder, head, track) {
		struct track *wanted = file->track[cylinder][head];

		track_for_each(track, at)
			if (!track_has_equal(wanted, at) ||
			    (with_labels && labels_differ(at, track_find(wanted, at->id))))
				at->flags |= SHUGART_SECTOR_BAD_CRC;
	}
}

int run_verify(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_IMAGE(disk);
	DEFINE_SOURCE(reference);
	struct disk_reading reading = { &device, &disk };
	DEFINE_HURTS(hurts);
	struct outcome outcome = { "verified", &disk, &device.shape.map, .hurts = &hurts };
	u32 expected;

	if (open_disk(&device, options) || device_require_layout(&device) ||
	    (options->count && load_reference(&reference, options, &device)))
		return -1;
	outcome.note = device.shape.note;
	warn_of_shape(outcome.note);
	if (read_disk(&reading))
		return -1;
	device_mark_rescued(&device, &disk);
	find_hurts(options->device, &disk, &hurts);
	if (!options->count)
		return report(options->json, &outcome);

	outcome.file = options->args[0];
	disk.flawed = reference.image.flawed;
	outcome.bad_word = "bad or different";
	expected = count_expected(&reference);
	mark_differences(&disk, &reference.image);
	if (expected > image_count(&disk)) {
		outcome.missing = expected - image_count(&disk);
		fprintf(stderr, "shugartctl: the file has %u sectors more than the disk\n",
			outcome.missing);
	}
	return report(options->json, &outcome);
}
