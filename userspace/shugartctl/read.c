// SPDX-License-Identifier: GPL-2.0
/*
 * shugartctl read. Until a read has every sector, what it has is kept
 * in FILE.resume, an ImageDisk file, which records which sectors are good.
 */
#include <unistd.h>

#include "shugartctl/reading.h"

#define SCP_REVOLUTIONS 2
#define IMD_REVOLUTIONS 5 /* at most */
#define SAME_DISK_TRACKS 3

static bool has_good_sector(const struct track *track)
{
	for (u32 i = 0; track && i < track->count; i++)
		if (sector_is_good(&track->sector[i]))
			return true;
	return false;
}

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
		if (!has_good_sector(known))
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

static int save_raw(const struct device *device, const struct image *image, struct output *output,
		    const char *path)
{
	struct shugart_disk_map map = device->shape.map;

	map.flags &= ~SHUGART_DOUBLE_STEP;
	img_write(output->file, image, &map);
	return output_commit(output, path);
}

/* A raw image cannot say which sectors are bad, so its name has to. */
static int finish(struct reading *reading, enum file_kind kind, struct output *output,
		  const char **path)
{
	static char partial[PATH_MAX + 16];
	u32 good, bad;

	image_count(reading->image, &good, &bad);
	if (kind == FILE_SCP)
		return scp_finish(reading->capture.scp) ?: output_commit(output, *path);
	if (bad && save_imd(reading->image, reading->checkpoint))
		return -1;

	snprintf(partial, sizeof(partial), "%s.partial", *path);
	if (kind == FILE_IMG && bad)
		*path = partial;
	if (kind == FILE_IMD)
		imd_write(output->file, reading->image);
	if (kind == FILE_IMD ? output_commit(output, *path) :
			       save_raw(reading->device, reading->image, output, *path))
		return -1;

	if (bad) {
		fprintf(stderr,
			"shugartctl: the image has bad sectors%s; --resume tries them again\n",
			kind == FILE_IMG ? ", so its name ends in .partial" : "");
	} else if (!unlink(reading->checkpoint)) {
		unlink(partial);
	}
	return 0;
}

static int stop_short(const struct reading *reading)
{
	char *cause __auto_free = must_strdup(failure());
	u32 good, bad;

	image_count(reading->image, &good, &bad);
	if (!good || !reading->checkpoint || save_imd(reading->image, reading->checkpoint))
		return fail("%s", cause);
	return fail("%s; --resume goes on from %s", cause, reading->checkpoint);
}

static int load_checkpoint(const struct options *options, enum file_kind kind, struct source *state,
			   const char *path)
{
	bool exists = !access(path, F_OK);

	state->kind = FILE_IMD;
	if (options->resume && kind == FILE_SCP)
		return fail("a capture of flux cannot be resumed");
	if (exists && !options->resume)
		return fail("%s holds an earlier run: add --resume, or remove it", path);
	return exists ? source_load(state, path, NULL) : 0;
}

/* Files that can hold any track get them all, unless the user has said which. */
static int plan_reading(struct reading *reading, const struct options *options, enum file_kind kind)
{
	if (kind != FILE_IMG && !options->format_text)
		return itinerary_of_everything(&reading->itinerary, reading->device);
	itinerary_of_map(&reading->itinerary, reading->device);
	return 0;
}

int run_read(const struct options *options)
{
	char checkpoint[PATH_MAX + 16];
	struct scp_writer scp;
	enum file_kind kind;
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(state);
	DEFINE_OUTPUT(output);
	struct reading reading = { &device, &state.image };
	struct outcome outcome = { "read", &state.image, .file = options->args[0] };
	int err;

	snprintf(checkpoint, sizeof(checkpoint), "%s.resume", outcome.file);
	if (file_kind(outcome.file, &kind) || load_checkpoint(options, kind, &state, checkpoint) ||
	    output_open(&output, outcome.file) || device_open_disk(&device, options) ||
	    (kind != FILE_SCP && disk_require_layout(&device)) ||
	    plan_reading(&reading, options, kind))
		return -1;
	if (device_has_layout(&device))
		outcome.map = &device.shape.map;
	outcome.note = device.shape.note;
	if (kind == FILE_IMG)
		warn_of_shape(outcome.note);

	if (kind == FILE_SCP) {
		reading.capture = (struct capture){
			.revolutions = options->revolutions ?: SCP_REVOLUTIONS,
			.scp = &scp,
		};
		scp_create(&scp, output.file, reading.capture.revolutions,
			   shugart_period_is_360(device.status.period_ns) ? SCP_360_RPM : 0);
	} else {
		reading.capture.revolutions = options->revolutions ?: IMD_REVOLUTIONS;
		reading.checkpoint = checkpoint;
	}
	if (kind != FILE_IMG)
		reading.capture.scanner = scanner_create();

	if (device.status.flags & SHUGART_STATUS_RESCUED)
		fputs("shugartctl: some of this disk's sectors are only in memory; an .img file gets them, and \"shugartctl rescue\" saves them\n",
		      stderr);
	err = check_same_disk(&reading);
	if (!err && reading_run(&reading, options, "Reading"))
		err = stop_short(&reading);
	scanner_destroy(reading.capture.scanner);
	return err ?: finish(&reading, kind, &output, &outcome.file) ?: report(options, &outcome);
}
