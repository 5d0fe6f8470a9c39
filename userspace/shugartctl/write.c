// SPDX-License-Identifier: GPL-2.0
/* shugartctl write and format. The driver reads back all the sectors that it writes. */
#include <linux/fd.h>

#include "image/guess.h"
#include "shugartctl/files.h"
#include "shugartctl/report.h"
#include "shugartctl/write.h"

/* With this many bad from the start, the rest would only wear the disk. */
#define HOPELESS_TRACKS 2

/* Tracks with two modes or a duplicate ID are refused, and not written in part. */
static const struct kind disk_kind = {
	.title = "the disk",
	.holds = FLUX_HOLDS,
};

static bool is_unsure(const struct device *device)
{
	return device->status.flags & SHUGART_STATUS_UNSURE;
}

/* A disk whose shape is in doubt can still be formatted, if @self_described says as what. */
static int open_for_writing(struct device *device, const struct options *options,
			    bool self_described)
{
	char *cause __auto_free = NULL;
	/* O_EXCL fails if the disk is mounted, and keeps it from being. */
	const int flags = O_RDWR | O_EXCL | O_DIRECT;

	if (!device_open(device, options->device, flags))
		return device_identify(device);
	if (errno != EROFS)
		return -1;

	/* O_NONBLOCK opens a disk that cannot be written block by block. */
	cause = must_strdup(failure());
	if (device_open(device, options->device, flags | O_NONBLOCK) || device_identify(device) ||
	    device->status.flags & SHUGART_STATUS_PROTECTED || !is_unsure(device))
		return fail("%s", cause);
	return self_described ? 0 :
				fail("%s: state a format with --format; the disk's is %s",
				     device->path, device->shape.note);
}

static bool is_within_drive(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct shugart_profile *profile = &writing->device->profile;

	return cylinder * writing->stride < profile->cylinders && head < (profile->heads ?: 2);
}

/* Where a file of flux has an unformatted track, the disk's is erased. */
static bool is_to_write(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct track *track = writing->image->track[cylinder][head];

	return track->count || (writing->flux.source && is_within_drive(writing, cylinder, head));
}

static int check_sectors(const struct writing *writing, const struct track *track)
{
	bool fast = shugart_mode_is_high(track->mode) &&
		    writing->device->status.flags & SHUGART_STATUS_96_TPI;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map plan;
	struct shugart_track view;

	if (track_to_kernel(track, &view, &plan, data))
		return -1;
	if (!writing->in_place &&
	    !track_lay_out(&plan, fast ? SHUGART_PERIOD_360_NS : shugart_mode_period(plan.mode)))
		return fail("the sectors do not fit on a track in this drive");
	return 0;
}

static int check_track(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct track *track = writing->image->track[cylinder][head];
	const u32 lacking = shugart_mode_is_high(track->mode) ? SHUGART_DENSITIES_DOUBLE :
								SHUGART_DENSITIES_HIGH;

	if (!is_within_drive(writing, cylinder, head))
		return fail("the drive has no such track");
	if (track->count && writing->device->profile.densities == lacking)
		return fail("the drive lacks that density");
	return writing->flux.source ? check_flux_track(writing, cylinder, head) :
				      check_sectors(writing, track);
}

/*
 * On a double-stepped disk, a write that fails may have gone between two tracks,
 * and into one that has been verified. Returns 1 if this one has not.
 */
static int judge_failure(const struct writing *writing, u32 cylinder, u32 stray_writes)
{
	if (device_number(writing->device, "stray_writes") == stray_writes)
		return 1;
	return fail("the drive lost a step, so cylinder %u and its neighbours may be damaged; %s",
		    cylinder, "raise step-us and start again");
}

/* Returns 1 if the track does not take it. */
static int write_sectors(const struct writing *writing, u32 cylinder, u32 head)
{
	struct track *track = writing->image->track[cylinder][head];
	struct device *device = writing->device;
	const struct shugart_disk_map *map = &device->shape.map;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_format_track request = { .data = (unsigned long)data };
	struct shugart_track_map plan;
	u32 side = head ^ !!(map->flags & SHUGART_SWAP_SIDES);
	u32 stray_writes = device_number(device, "stray_writes");

	if (writing->in_place) {
		int result = device_write_sectors(device, cylinder * map->heads + side, track);

		if (result > 0)
			result = judge_failure(writing, cylinder, stray_writes);
		if (result <= 0)
			return result;
	}
	track_to_kernel(track, &request.track, &plan, data);
	request.track.position = cylinder * writing->stride;
	request.track.head = head;
	if (!device_call(device, SHUGART_FORMAT_TRACK, &request))
		return 0;
	return errno == EIO ? judge_failure(writing, cylinder, stray_writes) : -1;
}

/* Likewise. A worn disk's flux may be too poor to copy, although its sectors were recovered. */
static int write_flux(struct writing *writing, u32 cylinder, u32 head, struct track *result)
{
	const struct track *track = writing->image->track[cylinder][head];
	u32 stray_writes = device_number(writing->device, "stray_writes");
	int bad = write_flux_track(writing, cylinder, head, result);

	if (bad < 0 && errno == EIO && judge_failure(writing, cylinder, stray_writes) < 0)
		return -1;
	if (bad <= 0 || check_sectors(writing, track))
		return bad;
	warning("cylinder %u head %u: its flux does not verify, so only its sectors are written",
		cylinder, head);
	bad = write_sectors(writing, cylinder, head);
	for (u32 i = 0; i < result->count; i++)
		result->sector[i].flags = bad ? SHUGART_SECTOR_BAD_CRC : 0;
	return bad;
}

/* Likewise. @result gets the track's IDs, marked bad where the disk lacks the sector. */
static int write_track(struct writing *writing, u32 cylinder, u32 head, struct track *result)
{
	const struct track *track = writing->image->track[cylinder][head];
	int bad = writing->flux.source ? 1 : write_sectors(writing, cylinder, head);

	for (u32 i = 0; i < track->count; i++)
		track_add(result, track->sector[i].id, 0)->flags = bad ? SHUGART_SECTOR_BAD_CRC : 0;
	return writing->flux.source ? write_flux(writing, cylinder, head, result) : bad;
}

static int write_disk(struct writing *writing, const struct options *options,
		      struct outcome outcome, const char *verb)
{
	struct image *image = writing->image;
	DEFINE_SOURCE(result);
	struct progress progress = { .verb = verb, .image = &result.image };
	u32 done = 0, failed = 0;

	/* Whatever can be known to fail does so before the disk is touched. */
	image_for_each(image, cylinder, head) {
		if (writing->flux.source && image->track[cylinder][head]->unknown_format &&
		    !is_within_drive(writing, cylinder, head))
			warning("cylinder %u head %u: the drive has no such track, so it is left out",
				cylinder, head);
		if (!is_to_write(writing, cylinder, head))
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
		int bad;

		if (!is_to_write(writing, cylinder, head))
			continue;
		bad = interrupted() ? fail("interrupted") :
				      write_track(writing, cylinder, head,
						  image_track(&result.image, cylinder, head));
		if (bad < 0)
			return fail("%s; %u of %u tracks were written", failure(), done - failed,
				    progress.total);
		progress_show(&progress, ++done);
		failed += bad;
		if (failed == HOPELESS_TRACKS && failed == done)
			return fail("no track can be written: wrong density? dmesg has the cause");
	}
	if (writing->flux.unverified)
		warning("%u tracks have no sector that can be decoded here, so they are written but not verified",
			writing->flux.unverified);
	if (writing->flux.erased)
		warning("%u tracks are unformatted in the file, or too worn to tell, so they are erased",
			writing->flux.erased);
	outcome.image = &result.image;
	return report(options, &outcome);
}

/* Has the image the size of what a blank disk is taken for, with nothing in it to speak against that? */
static bool fills_blank_disk(struct source *source, const struct shugart_disk_map *usual)
{
	struct guess guess;

	return source->input.size == shugart_map_bytes(usual) &&
	       (raw_guess(&source->input, &guess) || guess.doubt ||
		shugart_map_equal(&guess.map, usual));
}

/* An Amiga's or a Macintosh's image is of no use on an IBM-style disk of its size, or the reverse. */
static int check_same_format(struct source *source, const struct shugart_disk_map *own)
{
	char found[SHUGART_SPEC_SIZE], name[SHUGART_SPEC_SIZE];
	struct guess guess;

	if (raw_guess(&source->input, &guess) || guess.doubt ||
	    modes_share_format(shugart_map_mode(&guess.map), shugart_map_mode(own)))
		return 0;
	spec_print(&guess.map, found);
	spec_print(own, name);
	return fail("%s seems to be %s, and the disk is %s; to give the disk the image's format, add --format %s",
		    source->path, found, name, found);
}

/* The disk's own format if the image has its size, or else the user's. */
static int load_raw(const struct options *options, struct source *source, struct writing *writing)
{
	const struct shugart_disk_map *own = &writing->device->shape.map;
	bool formatted = writing->device->status.media == SHUGART_MEDIA_FORMATTED;
	struct input_options *given = &source->input.options;
	struct shugart_disk_map *map = &source->image.map;

	given->format_is_presumed = !given->format && (formatted || fills_blank_disk(source, own));
	if (given->format_is_presumed)
		given->format = own;
	if (given->format_is_presumed && check_same_format(source, own))
		return -1;
	if (source_read(source))
		return fail("%s%s", failure(),
			    given->format_is_presumed ?
				    "; to give the disk another format, state it with --format" :
				    "");

	if (given->format)
		map->flags = given->format->flags;
	if (!given->format_is_presumed)
		device_fit(writing->device, map);
	writing->stride = shugart_map_stride(map);
	writing->in_place = formatted && !is_unsure(writing->device) && shugart_map_equal(own, map);
	return 0;
}

static void warn_of_losses(struct source *source)
{
	struct coverage coverage = image_coverage(&source->image);

	if (coverage.not_found + coverage.absent)
		warning("%s lacks %u sectors of its format; where it has none of a track, the disk keeps what it had",
			source->path, coverage.not_found + coverage.absent);
	if (!source->flux)
		image_fit(&source->image, &disk_kind, 0);
}

static int take_flux(struct source *source, struct writing *writing)
{
	struct image *image = &source->image;
	const u32 stride = shugart_map_stride(&image->map);
	/* What a capture has between double steps is the edges of the tracks beside it. */
	const u32 between = image_close_up(image);

	if (between)
		warning("%u sectors lie between double steps, and are not written", between);
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		if (!track->count && !track->unknown_format)
			continue;
		writing->flux = (struct flux_writing){ source->flux, stride,
						       shugart_mode_is_high(track->mode) };
		return 0;
	}
	return fail("%s has no track that is formatted", source->path);
}

static int load_tracks(const struct options *options, struct source *source,
		       struct writing *writing)
{
	struct image *image = &source->image;
	struct shugart_disk_map extent;

	if (options->format_text)
		return fail("--format is for raw images; this file states its own");
	if (source_read(source))
		return -1;
	source_detect(source);
	if (source->flux && take_flux(source, writing))
		return -1;
	warn_of_losses(source);

	shugart_map_init(&extent, 0, 1);
	image_for_each(image, cylinder, head) {
		extent.cylinders = cylinder + 1;
		if (image->track[cylinder][head]->count)
			extent.layout->mode = image->track[cylinder][head]->mode;
	}
	device_fit(writing->device, &extent);
	writing->stride = shugart_map_stride(&extent);
	return 0;
}

int run_write(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	struct writing writing = { &device, &source.image };
	struct outcome outcome = { "wrote and verified", .file = options->args[0] };
	u32 good, bad;
	bool raw;

	if (source_open(&source, outcome.file, stated_options(options)))
		return -1;
	raw = source.kind == &raw_kind;
	if (open_for_writing(&device, options, !raw || options->format_text) ||
	    (raw ? load_raw : load_tracks)(options, &source, &writing))
		return -1;
	if (raw && !options->format_text)
		warn_of_shape(device.shape.note);
	image_count(&source.image, &good, &bad);
	if (bad)
		warning("%s has %u bad sectors, and they will be bad on the disk too", source.path,
			bad);
	writing.in_place &= !bad;
	outcome.map = raw ? &source.image.map : NULL;
	return write_disk(&writing, options, outcome, "Writing");
}

int run_format(const struct options *options)
{
	struct shugart_disk_map map = options->format;
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	struct writing writing = { &device, &source.image };

	if (open_for_writing(&device, options, options->format_text))
		return -1;
	if (options->format_text)
		device_fit(&device, &map);
	else
		map = device.shape.map;
	writing.stride = shugart_map_stride(&map);
	image_fill(&source.image, &map, FD_FILL_BYTE);
	return write_disk(&writing, options,
			  (struct outcome){ "formatted and verified", .map = &map }, "Formatting");
}
