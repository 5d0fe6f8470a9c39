// SPDX-License-Identifier: GPL-2.0
/* Decides what is to go onto the disk, in which format, and with which stepping. */
#include <linux/fd.h>

#include "device/private.h"

/* The other byte that formatters commonly fill sectors with. */
#define OTHER_FILL_BYTE 0xe5

/* This drops no sector, so a track with two modes or a duplicate ID is refused whole. */
static const struct kind disk_kind = {
	.title = "the disk",
	.holds = FLUX_HOLDS,
};

static bool is_unsure(const struct device *device)
{
	return device->status.flags & SHUGART_STATUS_UNSURE;
}

static int refuse_unsure(const struct device *device)
{
	return fail("%s: state a format with --format; the disk's is %s", device->path,
		    device->shape.note);
}

static int open_for_writing(struct device *device, const char *name)
{
	/*
	 * O_EXCL fails if the disk is mounted, and keeps it from being. O_NONBLOCK opens a disk
	 * that cannot be written block by block.
	 */
	if (device_open(device, name, O_RDWR | O_EXCL | O_DIRECT | O_NONBLOCK) ||
	    device_identify(device))
		return -1;
	if (device->status.flags & SHUGART_STATUS_PROTECTED)
		return fail("%s: the disk is write-protected", device->path);
	return 0;
}

/* Has the image the size of a blank disk's @usual format, with no contents that say otherwise? */
static bool fills_blank_disk(struct source *source, const struct shugart_disk_map *usual)
{
	struct guess guess;

	return source->input.size == shugart_map_bytes(usual) &&
	       (raw_guess(&source->input, &guess) || guess.doubt ||
		shugart_map_equal(&guess.map, usual));
}

/*
 * Returns 1 if the image is to go onto the formatted disk in the disk's format, and 0 if in its own,
 * which takes the user's consent. Where the image leaves its format in doubt, the disk's settles it.
 */
static int keeps_format(struct source *source, const struct device *device)
{
	char question[2 * SHUGART_SPEC_SIZE + 64];
	struct shugart_disk_map own = device->shape.map;
	struct guess guess;
	const bool is_known = !raw_guess(&source->input, &guess);
	const bool fits = is_known && raw_fits(&source->input, &guess, &own);

	own.flags &= ~SHUGART_DOUBLE_STEP;
	if (!is_known || (fits && (guess.doubt || guess.by_size_alone)))
		return is_unsure(device) ? refuse_unsure(device) : 1;
	if (fits && !is_unsure(device) &&
	    (shugart_map_same_order(&guess.map, &own) || guess.may_be_short ||
	     (device->status.flags & SHUGART_STATUS_STATED &&
	      modes_share_format(shugart_map_mode(&guess.map), shugart_map_mode(&own)))))
		return 1;
	snprintf(question, sizeof(question), "The image is %s, and the disk is %s. Format it anew?",
		 spec_of(&guess.map), is_unsure(device) ? "in doubt" : spec_of(&own));
	if (device->may_reformat && device->may_reformat(question))
		return 0;
	if (is_unsure(device))
		return fail("%s: state a format with --format, such as the image's %s; the disk's is %s",
			    device->path, spec_of(&guess.map), device->shape.note);
	return fail("%s seems to be %s, and the disk is %s; to give the disk the image's format, add --force or --format %s",
		    source->path, spec_of(&guess.map), spec_of(&own), spec_of(&guess.map));
}

/* The driver sizes a disk by its filesystem too. Fail if that would give another shape. */
static int check_own_shape(const struct source *source)
{
	struct shugart_disk_map map = source->image.map;
	struct shugart_detected result;

	map.flags &= ~SHUGART_DOUBLE_STEP;
	if (image_detect(&source->image, &result) || shugart_map_same_order(&result.map, &map))
		return 0;
	return fail("%s has the size of %s, but a disk with its contents would be read as %s; to write it all the same, add --format %s",
		    source->path, spec_of(&map), spec_of(&result.map), spec_of(&map));
}

/* Sectors outside the map would outlast a write in place, and might later be taken into it. */
static bool may_have_other_sectors(const struct device *device)
{
	return mode_is_ibm(shugart_map_mode(&device->shape.map)) &&
	       (*device->shape.note || device->status.flags & SHUGART_STATUS_STATED);
}

/* Read a raw image in the stated format, or else in the disk's or its own. */
static int load_raw(struct source *source, struct writing *writing)
{
	const struct shugart_disk_map *own = &writing->device->shape.map;
	const bool formatted = device_is_formatted(writing->device);
	struct input_options *given = &source->input.options;
	struct shugart_disk_map *map = &source->image.map;
	const bool stated = given->format;
	const int presumed = stated    ? 0 :
			     formatted ? keeps_format(source, writing->device) :
					 fills_blank_disk(source, own);

	if (presumed < 0)
		return -1;
	given->format_is_presumed = presumed;
	if (presumed)
		given->format = own;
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
	writing->in_place = formatted && !is_unsure(writing->device) &&
			    shugart_map_equal(own, map) && !may_have_other_sectors(writing->device);
	return stated ? 0 : check_own_shape(source);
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
	image_for_each_track(image, track) {
		if (!track->count && !track->unknown_format)
			continue;
		writing->flux = (struct flux_writing){ source->flux, stride,
						       shugart_mode_is_high(track->mode) };
		return 0;
	}
	return fail("%s has no track that is formatted", source->path);
}

static int load_tracks(struct source *source, struct writing *writing)
{
	struct image *image = &source->image;
	struct shugart_disk_map extent;

	if (source->input.options.format)
		return fail("--format is for raw images; this file states its own");
	if (source_read(source))
		return -1;
	source_detect(source);
	if (source->flux && take_flux(source, writing))
		return -1;
	warn_of_losses(source);

	shugart_map_init(&extent, image_extent(image).cylinders, 1);
	extent.layout->mode = image_last_mode(image, extent.layout->mode);
	device_fit(writing->device, &extent);
	writing->stride = shugart_map_stride(&extent);
	return 0;
}

/* The driver formats no sector as large as XDF's, so those tracks are written as flux. */
static int write_any_format(struct writing *writing, const struct shugart_disk_map *map,
			    const char *verb, struct image *result)
{
	struct flux_source *ideal = NULL;
	int err;

	if (map_is_xdf(map) && writing->device->status.flags & SHUGART_STATUS_96_TPI)
		return fail(XDF_NAME " needs a 3.5-inch drive");
	if (map_is_xdf(map) && !writing->flux.source) {
		ideal = flux_of_image(writing->image);
		writing->flux = (struct flux_writing){ ideal, 1, true };
		writing->in_place = false;
	}
	err = write_disk(writing, result->map.cylinders ? &result->map : NULL, verb, result);
	writing->flux.source = NULL;
	flux_source_free(ideal);
	return err;
}

/* Write the open @source to the drive @name. @result gets the format too, if the file is raw. */
int device_write_file(struct device *device, const char *name, struct source *source,
		      struct image *result)
{
	const bool raw = source->kind == &raw_kind;
	struct writing writing = { device, &source->image };
	u32 bad;

	if (open_for_writing(device, name) || (raw ? load_raw : load_tracks)(source, &writing))
		return -1;
	if (source->input.options.format_is_presumed)
		warn_of_shape(device->shape.note);
	bad = image_count_bad(&source->image);
	if (bad)
		warning("%s has %u bad sectors, and they will be bad on the disk too", source->path,
			bad);
	writing.in_place &= !bad;
	if (raw)
		result->map = source->image.map;
	return write_any_format(&writing, &source->image.map, "Writing", result);
}

/* Fill side 1 differently if both have the same IDs, or they would look like one side. */
static void tell_sides_apart(struct image *image, const struct shugart_disk_map *map)
{
	const struct track *upper = image->track[0][1];

	if (map->heads == 1 ||
	    shugart_map_layout(map, 0, 0)->head_id != shugart_map_layout(map, 0, 1)->head_id)
		return;
	track_for_each(upper, sector)
		memset(sector->data, OTHER_FILL_BYTE, sector_bytes(sector));
}

/*
 * With no @format, the disk keeps the one that it has, or gets a blank disk's usual one. It gets a
 * filesystem unless @fat_label is NULL.
 */
int device_format(struct device *device, const char *name, const struct shugart_disk_map *format,
		  const char *fat_label, struct image *result)
{
	struct shugart_disk_map *map = &result->map;
	DEFINE_IMAGE(image);
	struct writing writing = { device, &image };

	if (open_for_writing(device, name))
		return -1;
	if (is_unsure(device) && !format)
		return refuse_unsure(device);
	*map = format ? *format : device->shape.map;
	if (format)
		device_fit(device, map);
	writing.stride = shugart_map_stride(map);
	image_fill(&image, map, FD_FILL_BYTE);
	tell_sides_apart(&image, map);
	if (fat_label && image_make_fat(&image, map, fat_label))
		return -1;
	return write_any_format(&writing, map, "Formatting", result);
}
