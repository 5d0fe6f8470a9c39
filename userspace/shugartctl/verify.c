// SPDX-License-Identifier: GPL-2.0
/* shugartctl verify. */
#include "shugartctl/reading.h"

/* A raw image is taken to be in the disk's format. */
static int load_reference(struct source *reference, const char *path, const struct device *device)
{
	if (file_kind(path, &reference->kind))
		return -1;
	return source_load(reference, path, &device->shape.map);
}

/* What the file's own shape leaves out is not expected of the disk. */
static u32 count_expected(struct source *reference)
{
	u32 good, bad, count;

	image_count(&reference->image, &good, &bad);
	if (reference->kind == FILE_IMG || source_detect(reference))
		return good;
	count = image_coverage(&reference->image, &reference->map).present;
	if (reference->map.flags & SHUGART_DOUBLE_STEP)
		image_close_up(&reference->image);
	return min(good, count);
}

int run_verify(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(disk);
	DEFINE_SOURCE(reference);
	struct reading reading = { &device, &disk.image };
	struct outcome outcome = { "verified", &disk.image, &device.shape.map };
	u32 different, good, bad, expected;

	if (device_open_disk(&device, options) || disk_require_layout(&device) ||
	    (options->count && load_reference(&reference, options->args[0], &device)))
		return -1;
	outcome.note = device.shape.note;
	warn_of_shape(outcome.note);
	itinerary_of_map(&reading.itinerary, &device);
	if (reading_run(&reading, options, "Verifying"))
		return -1;
	device_mark_rescued(&device, &disk.image);
	if (!options->count)
		return report(options, &outcome);

	outcome.file = options->args[0];
	outcome.bad_word = "bad or different";
	expected = count_expected(&reference);
	image_compare(&disk.image, &reference.image, true, &different);
	image_count(&disk.image, &good, &bad);
	if (expected > good + bad) {
		outcome.missing = expected - good - bad;
		fprintf(stderr, "shugartctl: the file has %u sectors more than the disk\n",
			outcome.missing);
	}
	return report(options, &outcome) ?: !!outcome.missing;
}
