// SPDX-License-Identifier: GPL-2.0
/* Opens the filesystem on the disk in a drive, or in an image file. */
#include <linux/major.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "device/device.h"

/* The N of /dev/fdN, or -1 if @name is not a drive's. A file may be called fd0 too. */
int volume_drive_number(const char *name)
{
	struct stat status;

	if (stat(name, &status))
		return *name == 'f' || *name == '/' ? drive_number(name) : -1;
	return S_ISBLK(status.st_mode) && major(status.st_rdev) == FLOPPY_MAJOR ?
		       (int)minor(status.st_rdev) :
		       -1;
}

/* After the first failure, such as an eject, the drive is left alone and the tracks are bad. */
static void fetch_track(struct image_disk *disk, u32 number)
{
	struct volume *volume = container_of(disk, struct volume, disk);

	if (!volume->error && reading_fetch(&volume->reading, number))
		volume->error = must_strdup(failure());
}

/* Fails if the drive has, since the volume was opened. What was read after that is not known. */
int volume_check(const struct volume *volume)
{
	return volume->error ? fail("%s", volume->error) : 0;
}

static int open_drive(struct volume *volume, const char *name, const struct volume_options *options)
{
	struct device *device = &volume->device;
	struct disk_reading *reading = &volume->reading;
	struct shugart_disk_map map;

	if (device_open_disk(device, name, options->input.format))
		return -1;
	if (!device_has_layout(device))
		return fail("%s: the disk is %s", device->path,
			    device->status.flags & SHUGART_STATUS_UNKNOWN_FORMAT ?
				    "in an unknown format" :
				    "blank");
	*reading = (struct disk_reading){ device, &volume->source.image,
					  .falls_back = options->for_contents };
	reading_cover_map(reading);
	if (options->for_contents ? device_needs_flux(device) : map_is_xdf(&device->shape.map))
		reading->capture =
			(struct capture){ scanner_create(), reading_revolutions(device) };
	map = device->shape.map;
	map.flags &= ~SHUGART_DOUBLE_STEP;
	image_disk_init(&volume->disk, reading->image, &map);
	volume->disk.fetch = fetch_track;
	if (!fs_open(&volume->tree, &volume->disk.disk, options->fs))
		return volume_check(volume);
	return volume_check(volume) ?: fail("%s: %s", device->path, failure());
}

/* For a volume whose source has its image already, with a map. */
int volume_open_image(struct volume *volume, struct fs_options options)
{
	const struct image *image = &volume->source.image;

	image_disk_init(&volume->disk, image, &image->map);
	return fs_open(&volume->tree, &volume->disk.disk, options);
}

static int open_image(struct volume *volume, const struct volume_options *options)
{
	struct source *source = &volume->source;

	if (source_read(source))
		return -1;
	if (source_apply_format(source, options->input.format) ||
	    volume_open_image(volume, options->fs))
		return fail("%s: %s", source->path, failure());
	return 0;
}

/* A raw image of no known format, or a part of one, may still have a filesystem. */
static int open_bytes(struct volume *volume, const struct shugart_disk_map *map,
		      const struct volume_options *options)
{
	struct input *input = &volume->source.input;
	struct fs_disk *disk = &volume->disk.disk;

	if (input->size > FS_DISK_MAX)
		return fail("%s: it is larger than %d MiB", input->path, FS_DISK_MAX >> 20);
	*disk = input_as_disk(input);
	if (map) {
		volume->disk.map = *map;
		disk->map = &volume->disk.map;
		if (!fs_open(&volume->tree, disk, options->fs))
			return 0;
		disk->map = NULL;
	}
	return fs_open(&volume->tree, disk, options->fs) ? fail("%s: %s", input->path, failure()) :
							   0;
}

static int open_file(struct volume *volume, const char *path, const struct volume_options *options)
{
	struct source *source = &volume->source;
	int err = source_open(source, path, options->input);
	const bool may_be_raw = source->input.size && !options->input.format &&
				(!source->kind || source->kind == &raw_kind);
	char *cause __auto_free = NULL;
	struct guess guess;

	if (may_be_raw && options->fs.cpm)
		return open_bytes(volume, NULL, options);
	/* Most raw images are the disk's bytes already, and need not be cut into sectors. */
	if (may_be_raw && !err && !raw_guess(&source->input, &guess) && !guess.doubt &&
	    shugart_map_bytes(&guess.map) == source->input.size)
		return open_bytes(volume, &guess.map, options);
	if (!err && !open_image(volume, options))
		return 0;
	cause = must_strdup(failure());
	return may_be_raw && !open_bytes(volume, NULL, options) ? 0 : fail("%s", cause);
}

/* @name is a drive's or a file's. @volume must not be moved. */
int volume_open(struct volume *volume, const char *name, const struct volume_options *options)
{
	return volume_drive_number(name) >= 0 ? open_drive(volume, name, options) :
						open_file(volume, name, options);
}

void volume_close(struct volume *volume)
{
	fs_close(&volume->tree);
	image_disk_free(&volume->disk);
	source_free(&volume->source);
	device_close(&volume->device);
	free(volume->reading.capture.scanner);
	free(volume->error);
}
