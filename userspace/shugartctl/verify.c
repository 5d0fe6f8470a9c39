// SPDX-License-Identifier: GPL-2.0
/* shugartctl verify. */
#include "shugartctl/reading.h"

/* A raw image is taken to be in the disk's format. */
static int load_reference(struct source *reference, const char *path, const struct device *device)
{
	if (file_kind(path, &reference->kind))
		return -1;
	return source_load(reference, path, &device->status.geometry);
}

int run_verify(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(disk);
	DEFINE_SOURCE(reference);
	struct reading reading = { &device, &disk.image };
	struct outcome outcome = { "verified", &disk.image, &device.status.geometry };
	u32 different, good, bad, expected;

	if (device_open_disk(&device, options) || disk_require_layout(&device) ||
	    (options->count && load_reference(&reference, options->args[0], &device)) ||
	    reading_run(&reading, options, "Verifying"))
		return -1;
	device_mark_rescued(&device, &disk.image);
	if (!options->count)
		return report(options, &outcome);

	outcome.file = options->args[0];
	outcome.bad_word = "bad or different";
	image_compare(&disk.image, &reference.image, true, &different);
	image_count(&disk.image, &good, &bad);
	image_count(&reference.image, &expected, &different);
	if (expected > good + bad) {
		outcome.missing = expected - good - bad;
		fprintf(stderr, "shugartctl: the file has %u sectors more than the disk\n",
			outcome.missing);
	}
	return report(options, &outcome) ?: !!outcome.missing;
}
