// SPDX-License-Identifier: GPL-2.0
/*
 * shugartctl read. Until a read has every sector, what it has is kept
 * in FILE.resume, which records which sectors are good. That is an ImageDisk
 * file, unless the disk has sectors that such a file cannot hold.
 */
#include <unistd.h>

#include "shugartctl/reading.h"

#define SCP_REVOLUTIONS 2
#define SAME_DISK_TRACKS 3

/* Two disks must not end up in one image. */
static int check_same_disk(struct reading *reading)
{
	u32 tracks = itinerary_length(&reading->itinerary);
	u32 sampled = 0, different, good, bad;
	DEFINE_SOURCE(sample);

	for (u32 number = 0; number < tracks && sampled < SAME_DISK_TRACKS; number++) {
		const struct track *known;
		struct stop stop;

		itinerary_stop(&reading->itinerary, reading->device, number, &stop);
		known = reading->image->track[stop.cylinder][stop.plan.head];
		if (!track_count_good(known))
			continue;
		if (reading_track(reading, number, &sample.image))
			return -1;
		sampled++;
	}
	image_count(reading->image, &good, &bad);
	if (!good ||
	    (image_compare(&sample.image, reading->image, false, &different) && !different))
		return 0;
	return fail("%s is from another disk", reading->checkpoint);
}

static int stop_short(const struct reading *reading)
{
	char *cause __auto_free = must_strdup(failure());
	u32 good, bad;

	image_count(reading->image, &good, &bad);
	if (!good || !reading->checkpoint || save_checkpoint(reading->image, reading->checkpoint))
		return fail("%s", cause);
	return fail("%s; --resume goes on from %s", cause, reading->checkpoint);
}

/* The block device gives neither IDs nor labels. */
static bool needs_flux(const struct kind *kind, const struct device *device)
{
	return !kind->by_map ||
	       (kind->holds & HOLDS(LABEL) && !mode_is_ibm(shugart_map_mode(&device->shape.map)));
}

/* A raw image cannot say which sectors are bad, so its name has to. */
static int finish(struct reading *reading, const struct kind *kind, struct output *output,
		  struct outcome *outcome)
{
	static char partial[PATH_MAX + 16];
	struct image *image = reading->image;
	u32 good, bad;

	if (kind->by_map && needs_flux(kind, reading->device))
		reading_keep_to_map(reading);
	image_count(image, &good, &bad);
	if (reading->capture.scp)
		return scp_finish(reading->capture.scp) ?: output_commit(output, outcome->file);
	if (bad && save_checkpoint(image, reading->checkpoint))
		return -1;

	snprintf(partial, sizeof(partial), "%s.partial", outcome->file);
	if (kind->by_map && bad)
		outcome->file = partial;
	image->map = reading->device->shape.map;
	if (reading->itinerary.stride > 1)
		image->map.flags &= ~SHUGART_DOUBLE_STEP;
	outcome->lost = image_fit(image, kind, 0);
	if (kind_write(kind, output->file, image, NULL) || output_commit(output, outcome->file))
		return stop_short(reading);

	if (bad) {
		fprintf(stderr,
			"shugartctl: the image has bad sectors%s; --resume tries them again\n",
			kind->by_map ? ", so its name ends in .partial" : "");
	} else if (!unlink(reading->checkpoint)) {
		unlink(partial);
	}
	return 0;
}

static int load_checkpoint(const struct options *options, const struct kind *kind,
			   struct source *state, const char *path)
{
	bool exists = !access(path, F_OK);

	if (options->resume && kind == &scp_kind)
		return fail("a capture of flux cannot be resumed");
	if (exists && !options->resume)
		return fail("%s holds an earlier run: add --resume, or remove it", path);
	if (!exists)
		return 0;
	if (source_open(state, path, (struct input_options){}))
		return -1;
	if (state->kind != &imd_kind && state->kind != &checkpoint_kind)
		return fail("%s: not %s, nor %s", path, imd_kind.title, checkpoint_kind.title);
	return source_read(state);
}

/* Files that can hold any track get them all, unless the user has said which. */
static int plan_reading(struct reading *reading, const struct options *options,
			const struct kind *kind)
{
	if (options->no_index) {
		reading->itinerary = (struct itinerary){ reading->device->shape.positions,
							 reading->device->profile.heads ?: 2, 1 };
		return 0;
	}
	if (!kind->by_map && !options->format_text)
		return itinerary_of_everything(&reading->itinerary, reading->device);
	itinerary_of_map(&reading->itinerary, reading->device);
	return 0;
}

int run_read(const struct options *options)
{
	char checkpoint[PATH_MAX + 16];
	struct scp_writer scp;
	const struct kind *kind = kind_of_output(options->args[0], options->kind, NULL);
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(state);
	DEFINE_OUTPUT(output);
	struct reading reading = { &device, &state.image };
	struct outcome outcome = { "read", &state.image, .file = options->args[0] };
	int err;

	if (kind && options->no_index && (kind != &scp_kind || options->format_text))
		return fail("--no-index reads every track to an .scp file, and takes no --format");
	snprintf(checkpoint, sizeof(checkpoint), "%s.resume", outcome.file);
	if (!kind || load_checkpoint(options, kind, &state, checkpoint) ||
	    output_open(&output, outcome.file) || device_open_disk(&device, options) ||
	    (kind != &scp_kind && disk_require_layout(&device)) ||
	    output_check_map(outcome.file, kind, &device.shape.map) ||
	    plan_reading(&reading, options, kind))
		return -1;
	if (device_has_layout(&device))
		outcome.map = &device.shape.map;
	outcome.note = device.shape.note;
	if (kind->by_map)
		warn_of_shape(outcome.note);

	if (kind == &scp_kind) {
		reading.capture = (struct capture){
			.revolutions = options->revolutions ?: SCP_REVOLUTIONS,
			.scp = &scp,
		};
		scp_create(&scp, output.file, reading.capture.revolutions,
			   shugart_period_is_360(device.status.period_ns) ? SCP_360_RPM : 0);
	} else {
		reading.capture.revolutions = options->revolutions ?: READING_REVOLUTIONS;
		reading.checkpoint = checkpoint;
	}
	if (needs_flux(kind, &device))
		reading.capture.scanner = scanner_create();

	if (device.status.flags & SHUGART_STATUS_RESCUED)
		fputs("shugartctl: some of this disk's sectors are only in memory; an .img file gets them, and \"shugartctl rescue\" saves them\n",
		      stderr);
	err = check_same_disk(&reading);
	if (!err && reading_run(&reading, options, "Reading"))
		err = stop_short(&reading);
	scanner_destroy(reading.capture.scanner);
	return err ?: finish(&reading, kind, &output, &outcome) ?: report(options, &outcome);
}
