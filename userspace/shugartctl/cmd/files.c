// SPDX-License-Identifier: GPL-2.0
/* What the commands that look at a disk's files share. */
#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

/* Open the image at @path, or if that is NULL the disk in the drive. */
int open_volume(struct volume *volume, const struct options *options, const char *path,
		bool for_contents)
{
	struct volume_options wanted = { stated_options(options), options->fs, for_contents };
	const int drive = volume_drive_number(path ?: options->device);

	if (!path && drive < 0)
		return device_open(&volume->device, options->device, IOCTL_ONLY) ?:
			       fail("%s: not a Shugart drive", options->device);
	wanted.fs.codepage = wanted.fs.codepage ?: config_codepage(drive);
	return volume_open(volume, path ?: options->device, &wanted);
}

/* Begin the document, up to the array of files. */
void files_begin_json(const struct volume *volume)
{
	const struct fs_tree *tree = &volume->tree;

	json_open(NULL, '{');
	json_string("filesystem", tree->fs->type);
	json_string("description", tree->title);
	json_string("label", tree->label);
	json_string("format", tree->disk->map ? spec_of(tree->disk->map) : NULL);
	json_string("damage", tree->root.flaw);
	json_open("files", '[');
}

/* Returns NULL if the file has no date. */
const char *files_date(const struct fs_file *file, const char *format, char text[DATE_SIZE])
{
	struct tm parts;

	return fs_wall_clock(file, &parts) && strftime(text, DATE_SIZE, format, &parts) ? text :
											  NULL;
}

/* Add to an object that the caller has opened. */
void files_json_fields(const struct fs_file *file, const char *path, const char *damage)
{
	char date[DATE_SIZE];

	json_string("path", path);
	json_boolean("directory", file->is_directory);
	json_number("size", file->size);
	json_string("modified", files_date(file, "%FT%T", date));
	json_string("kind", file->kind);
	json_string("damage", damage);
}

int files_status(const struct volume *volume, u32 damaged)
{
	return damaged || volume->tree.root.flaw || volume->source.image.flawed ? STATUS_FLAWED :
										  STATUS_OK;
}

/* @drive is the one that @image was read in, or NULL. */
void find_hurts(const char *drive, const struct image *image, struct hurts *hurts)
{
	struct fs_options options = {};

	if (!image_count_bad(image) && !image_coverage(image).absent)
		return;
	options.codepage = drive ? config_codepage(volume_drive_number(drive)) : 0;
	image_find_hurts(image, options, hurts);
}
