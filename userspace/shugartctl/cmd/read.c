// SPDX-License-Identifier: GPL-2.0
/*
 * shugartctl read. Until a read has every sector, what it has is kept
 * in FILE.resume, which records which sectors are good. That is an ImageDisk
 * file, unless the disk has sectors that such a file cannot hold.
 */
#include <unistd.h>

#include "shugartctl/cmd/cmd.h"

#define SCP_REVOLUTIONS 2
/* Two revolutions show that a reading is wrong, and a third shows which. */
#define SCP_VOTING_REVOLUTIONS 3

/* A raw image cannot mark bad sectors, so one that has any is named FILE.partial. */
struct destination {
	const struct kind *kind;
	const char *path;
	char partial_path[PATH_MAX + 16], checkpoint_path[PATH_MAX + 16];
	struct output whole, partial;
};

static void destination_close(struct destination *to)
{
	output_close(&to->whole);
	output_close(&to->partial);
}

static int load_checkpoint(struct disk_reading *reading, const struct options *options,
			   struct source *state)
{
	const char *path = reading->checkpoint;
	const bool exists = name_is_taken(path);
	DEFINE_OUTPUT(trial);

	if (exists && !options->resume && !options->force)
		return fail("%s holds an earlier run: add --resume, or --force to start again",
			    path);
	reading->owns_checkpoint = exists || options->force;
	if (output_open(&trial, path, reading->owns_checkpoint))
		return -1;
	if (!exists || !options->resume)
		return 0;
	if (source_open(state, path, (struct input_options){}))
		return -1;
	if (state->kind != &imd_kind && state->kind != &checkpoint_kind)
		return fail("%s: not %s, nor %s", path, imd_kind.title, checkpoint_kind.title);
	return source_read(state);
}

/* Without --force, the only file that may be replaced is the earlier run's own image. */
static int open_outputs(struct destination *to, const struct options *options,
			const struct source *state)
{
	const char *flawed = to->kind->by_map ? to->partial_path : to->path;
	bool earlier;

	if (same_file(to->checkpoint_path, to->path) || same_file(to->checkpoint_path, flawed))
		return fail("%s is the same file as the image", to->checkpoint_path);
	earlier = state->kind && checkpoint_covers(&state->image, flawed, to->kind);
	if (!to->kind->by_map)
		return output_open(&to->whole, to->path, options->force || earlier);
	if (same_file(to->path, to->partial_path))
		return fail("%s and %s are the same file", to->path, to->partial_path);
	return output_open(&to->whole, to->path, options->force) ?:
		       output_open(&to->partial, to->partial_path, options->force || earlier);
}

static int stop_short(struct disk_reading *reading)
{
	char *cause __auto_free = must_strdup(failure());

	if (!image_count_good(reading->image) || !reading->checkpoint || reading_save(reading))
		return fail("%s", cause);
	return fail("%s; --resume goes on from %s", cause, reading->checkpoint);
}

/* As the block device would, give a raw image the sectors that only the driver's memory has. */
static void take_rescued(struct disk_reading *reading)
{
	device_mark_rescued(reading->device, reading->image);
	image_for_each_track(reading->image, track)
		track_for_each(track, sector)
			if (sector->flags & SECTOR_RESCUED)
				sector->flags = 0;
}

/* Bad sectors become zeros in a raw image. The checkpoint keeps their best readings. */
static void zero_bad_sectors(struct image *image)
{
	image_for_each_track(image, track)
		track_for_each(track, at)
			if (!sector_is_good(at))
				memset(at->data, 0, sector_bytes(at));
}

static int finish(struct disk_reading *reading, struct destination *to, struct outcome *outcome)
{
	const struct kind *kind = to->kind;
	struct image *image = reading->image;
	struct output *output = &to->whole;
	u32 bad;

	if (reading->capture.scp)
		return scp_finish(reading->capture.scp) ?: output_commit(output);
	if (kind->by_map && device_needs_flux(reading->device)) {
		reading_keep_to_map(reading);
		if (!(kind->holds & HOLDS(LABEL)))
			take_rescued(reading);
	}
	bad = image_count_bad(image);
	if (bad && reading->checkpoint && reading_save(reading))
		return -1;

	if (bad && kind->by_map) {
		output = reading->checkpoint ? &to->partial : output;
		zero_bad_sectors(image);
	}
	outcome->file = output->path;
	image->map = reading->device->shape.map;
	if (reading->range.stride > 1)
		image->map.flags &= ~SHUGART_DOUBLE_STEP;
	outcome->lost = image_fit(image, kind, 0);
	if (kind_write(kind, output->file, image, NULL) || output_commit(output))
		return bad ? -1 : stop_short(reading);

	if (bad && reading->checkpoint) {
		fprintf(stderr,
			"shugartctl: the image has bad sectors%s; --resume tries them again\n",
			kind->by_map ? ", so its name ends in .partial" : "");
		return 0;
	}
	if (reading->checkpoint && reading->owns_checkpoint)
		unlink(reading->checkpoint);
	if (to->partial.may_replace)
		unlink(to->partial_path);
	return 0;
}

/* A file that can hold any track gets them all, unless the user has stated a format. */
static int plan_reading(struct disk_reading *reading, const struct options *options,
			const struct kind *kind)
{
	if (options->no_index) {
		reading->range = (struct track_range){ reading->device->shape.positions,
						       reading->device->profile.heads ?: 2, 1 };
		return 0;
	}
	if (!kind->by_map && !options->format)
		return reading_cover_everything(reading);
	reading_cover_map(reading);
	return 0;
}

/* Read flux if the file needs IDs or the sectors need votes. The block device gives neither. */
static void plan_capture(struct disk_reading *reading, const struct options *options,
			 struct destination *to, struct scp_writer *scp)
{
	const struct device *device = reading->device;
	struct capture *capture = &reading->capture;

	if (!to->kind->by_map || device_needs_flux(device))
		capture->scanner = scanner_create();
	if (to->kind != &scp_kind) {
		capture->revolutions = options->revolutions ?: reading_revolutions(device);
		capture->persists = !options->revolutions;
		return;
	}
	capture->revolutions = options->revolutions		  ?:
				       device_needs_votes(device) ? SCP_VOTING_REVOLUTIONS :
								    SCP_REVOLUTIONS;
	capture->scp = scp;
	scp_create(scp, to->whole.file, capture->revolutions,
		   shugart_period_is_360(device->status.period_ns) ? SCP_360_RPM : 0);
}

/* Open every file before the disk turns, so that an error in one costs no wear. */
static int open_files(struct destination *to, const struct options *options,
		      struct disk_reading *reading, struct source *state)
{
	to->kind = kind_of_output(to->path, options->kind, NULL);
	if (!to->kind)
		return -1;
	if (options->no_index && (to->kind != &scp_kind || options->format))
		return fail("--no-index reads every track to an .scp file, and takes no --format");
	if (to->kind == &scp_kind || !strcmp(to->path, STANDARD_STREAM))
		return options->resume ?
			       fail("a capture of flux cannot be resumed, nor one to standard output") :
			       output_open(&to->whole, to->path, options->force);

	snprintf(to->partial_path, sizeof(to->partial_path), "%s.partial", to->path);
	snprintf(to->checkpoint_path, sizeof(to->checkpoint_path), "%s.resume", to->path);
	reading->checkpoint = to->checkpoint_path;
	return load_checkpoint(reading, options, state) ?: open_outputs(to, options, state);
}

int run_read(const struct options *options)
{
	struct destination to __attribute__((cleanup(destination_close))) = {
		.path = options->args[0],
	};
	struct scp_writer scp;
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(state);
	struct disk_reading reading = { &device, &state.image, .falls_back = true };
	DEFINE_HURTS(hurts);
	struct outcome outcome = { "read", &state.image, .file = to.path, .hurts = &hurts };
	int err;

	if (open_files(&to, options, &reading, &state) || open_disk(&device, options) ||
	    (to.kind != &scp_kind && device_require_layout(&device)) ||
	    kind_check_map(to.kind, to.path, &device.shape.map))
		return -1;
	device_widen_reach(&device);
	if (plan_reading(&reading, options, to.kind))
		return -1;
	if (device_has_layout(&device))
		outcome.map = &device.shape.map;
	outcome.note = device.shape.note;
	if (to.kind->by_map)
		warn_of_shape(outcome.note);
	plan_capture(&reading, options, &to, &scp);

	if (device.status.flags & SHUGART_STATUS_RESCUED)
		fputs("shugartctl: some of this disk's sectors are only in memory; an .img file gets them, and \"shugartctl rescue\" saves them\n",
		      stderr);
	err = resume_check_disk(&reading);
	if (!err && reading_run(&reading, "Reading"))
		err = stop_short(&reading);
	free(reading.capture.scanner);
	if (err)
		return -1;
	if (outcome.map && !(device.status.flags & SHUGART_STATUS_STATED) &&
	    !map_is_xdf(outcome.map))
		warn_of_extra_cylinders(&device, to.kind);
	if (finish(&reading, &to, &outcome))
		return -1;
	find_hurts(options->device, &state.image, &hurts);
	return report(options->json, &outcome);
}
