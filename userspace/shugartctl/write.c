// SPDX-License-Identifier: GPL-2.0
/* shugartctl write and format. The driver reads back all that it writes. */
#include <linux/fd.h>
#include <sys/stat.h>

#include "shugartctl/device.h"
#include "shugartctl/files.h"
#include "shugartctl/report.h"

/* With this many bad from the start, the rest would only wear the disk. */
#define HOPELESS_TRACKS 2

struct writing {
	struct device *device;
	struct image *image;
	u32 stride; /* steps for each of the image's cylinders */
	bool in_place; /* the disk has the image's format already */
};

static int open_for_writing(struct device *device, const struct options *options)
{
	/* O_EXCL fails if the disk is mounted, and keeps it from being. */
	if (device_open(device, options->device, O_RDWR | O_EXCL | O_DIRECT))
		return -1;
	return device_call(device, SHUGART_IDENTIFY, &device->status);
}

static int check_track(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct track *track = writing->image->track[cylinder][head];
	const struct device *device = writing->device;
	bool high = shugart_mode_is_high(track->mode);
	bool fast = high && device->status.flags & SHUGART_STATUS_96_TPI;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track plan;
	struct shugart_gaps gaps;

	if (cylinder * writing->stride >= device->profile.cylinders ||
	    head >= (device->profile.heads ?: 2))
		return fail("the drive has no such track");
	if (device->profile.densities == (high ? SHUGART_DENSITIES_DOUBLE : SHUGART_DENSITIES_HIGH))
		return fail("the drive lacks that density");
	if (track_to_kernel(track, &plan, data))
		return -1;
	if (!writing->in_place &&
	    shugart_track_gaps(plan.mode, plan.sectors, plan.size_code,
			       fast ? SHUGART_PERIOD_360_NS : shugart_mode_period(plan.mode),
			       &gaps))
		return fail("the sectors do not fit on a track in this drive");
	return 0;
}

/*
 * On a double-stepped disk, a write that fails with a lost step may have gone between
 * two tracks, and into one that has been verified. Returns 1 if this one has not.
 */
static int judge_failure(const struct writing *writing, u32 cylinder, u32 seek_errors)
{
	if (writing->stride == 1 || device_number(writing->device, "seek_errors") == seek_errors)
		return 1;
	return fail("the drive lost a step, so cylinder %u and its neighbours may be damaged; %s",
		    cylinder, "raise step-us and start again");
}

/* Returns 1 if the track does not take it. */
static int write_track(const struct writing *writing, u32 cylinder, u32 head)
{
	struct track *track = writing->image->track[cylinder][head];
	struct device *device = writing->device;
	const struct shugart_geometry *geometry = &device->status.geometry;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_format_track request = { .data = (unsigned long)data };
	u32 side = head ^ !!(geometry->flags & SHUGART_SWAP_SIDES);
	u32 seek_errors = device_number(device, "seek_errors");

	if (writing->in_place) {
		int result = device_write_sectors(device, cylinder * geometry->heads + side, track);

		if (result > 0)
			result = judge_failure(writing, cylinder, seek_errors);
		if (result <= 0)
			return result;
	}
	track_to_kernel(track, &request.track, data);
	request.track.position = cylinder * writing->stride;
	request.track.head = head;
	if (!device_call(device, SHUGART_FORMAT_TRACK, &request))
		return 0;
	return errno == EIO ? judge_failure(writing, cylinder, seek_errors) : -1;
}

static void record(struct track *result, const struct track *track, bool good)
{
	for (u32 i = 0; i < track->count; i++)
		track_add(result, track->sector[i].id, 0)->flags = good ? 0 :
									  SHUGART_SECTOR_BAD_CRC;
}

static int write_disk(const struct writing *writing, const struct options *options,
		      struct outcome outcome, const char *verb)
{
	struct image *image = writing->image;
	DEFINE_SOURCE(result);
	struct progress progress = { .verb = verb, .image = &result.image };
	u32 done = 0, failed = 0;

	/* Whatever can be known to fail does so before the disk is touched. */
	image_for_each(image, cylinder, head) {
		if (!image->track[cylinder][head]->count)
			continue;
		if (check_track(writing, cylinder, head))
			return fail("cylinder %u head %u: %s", cylinder, head, failure());
		progress.total++;
	}
	if (!progress.total)
		return fail("the image has no sectors");

	image_extent(image, &progress.extent);
	catch_interrupts();
	progress_begin(&progress, options);
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];
		int bad;

		if (!track->count)
			continue;
		bad = interrupted() ? fail("interrupted") : write_track(writing, cylinder, head);
		if (bad < 0)
			return fail("%s; %u of %u tracks were written", failure(), done - failed,
				    progress.total);
		record(image_track(&result.image, cylinder, head), track, !bad);
		progress_show(&progress, ++done);
		failed += bad;
		if (failed == HOPELESS_TRACKS && failed == done)
			return fail("no track can be written: wrong density? dmesg has the cause");
	}
	outcome.image = &result.image;
	return report(options, &outcome);
}

static bool same_layouts(const struct shugart_geometry *a, struct shugart_geometry b)
{
	shugart_geometry_set_period(&b, shugart_mode_period(a->side->mode));
	return !memcmp(a, &b, sizeof(b));
}

/* The disk's own format if the image has its size, or else the user's. */
static int load_raw(const struct options *options, struct source *source, struct writing *writing)
{
	const struct shugart_status *status = &writing->device->status;
	bool formatted = status->media == SHUGART_MEDIA_FORMATTED;
	const struct shugart_geometry *format = NULL;
	const char *path = options->args[0];
	struct stat file = {};

	stat(path, &file);
	if (options->format_text)
		format = &options->format;
	else if (formatted || file.st_size == shugart_geometry_bytes(&status->geometry))
		format = &status->geometry;
	if (source_load(source, path, format))
		return fail("%s%s", failure(),
			    format == &status->geometry && file.st_size ?
				    "; to give the disk another format, state it with --format" :
				    "");

	if (format)
		source->geometry.flags = format->flags;
	if (format != &status->geometry)
		device_fit(writing->device, &source->geometry);
	writing->stride = shugart_geometry_stride(&source->geometry);
	writing->in_place = formatted && same_layouts(&status->geometry, source->geometry);
	return 0;
}

static int load_tracks(const struct options *options, struct source *source,
		       struct writing *writing)
{
	struct extent extent = {};

	if (options->format_text)
		return fail("--format is for raw images; this file states its own");
	if (source_load(source, options->args[0], NULL))
		return -1;

	image_extent(&source->image, &extent);
	source->geometry.cylinders = extent.cylinders;
	image_for_each(&source->image, cylinder, head)
		if (source->image.track[cylinder][head]->count)
			source->geometry.side->mode = source->image.track[cylinder][head]->mode;
	device_fit(writing->device, &source->geometry);
	writing->stride = shugart_geometry_stride(&source->geometry);
	return 0;
}

int run_write(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	struct writing writing = { &device, &source.image };
	struct outcome outcome = { "wrote and verified", .file = options->args[0] };
	bool raw;

	if (file_kind(outcome.file, &source.kind))
		return -1;
	if (source.kind == FILE_SCP)
		return fail("flux cannot be written; convert it to .imd first");
	raw = source.kind == FILE_IMG;
	if (open_for_writing(&device, options) ||
	    (raw ? load_raw : load_tracks)(options, &source, &writing))
		return -1;
	outcome.geometry = raw ? &source.geometry : NULL;
	return write_disk(&writing, options, outcome, "Writing");
}

int run_format(const struct options *options)
{
	struct shugart_geometry geometry = options->format;
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	struct writing writing = { &device, &source.image };

	if (open_for_writing(&device, options))
		return -1;
	if (options->format_text)
		device_fit(&device, &geometry);
	else
		geometry = device.status.geometry;
	writing.stride = shugart_geometry_stride(&geometry);
	image_fill(&source.image, &geometry, FD_FILL_BYTE);
	return write_disk(&writing, options,
			  (struct outcome){ "formatted and verified", .geometry = &geometry },
			  "Formatting");
}
