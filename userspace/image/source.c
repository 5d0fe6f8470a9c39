// SPDX-License-Identifier: GPL-2.0
/* An image file of any kind, and the disk that it holds. */
#include <dirent.h>
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image/kind.h"

#define STANDARD_INPUT_MAX U32_MAX

/* A directory stands for its streams. Find the first, or @check that all are of one set. */
static int find_streams(struct source *source, const char *path, bool check)
{
	DIR *directory = opendir(path);
	const struct dirent *entry;
	int count = 0;

	if (!directory)
		return fail("%m");
	while (count >= 0 && (entry = readdir(directory))) {
		char name[PATH_MAX];

		if (fnmatch(STREAM_NAME, entry->d_name, FNM_CASEFOLD | FNM_PERIOD) ||
		    snprintf(name, sizeof(name), "%s/%s", path, entry->d_name) >= sizeof(name))
			continue;
		if (!check && (!count || strcmp(name, source->path) < 0))
			memcpy(source->path, name, sizeof(name));
		count++;
		if (check && !source_includes(source, name))
			count = fail("it has more than one set of streams; name a file of one");
	}
	closedir(directory);
	return count ?: fail("not a regular file, nor a directory of KryoFlux streams");
}

/* Readers seek, and a pipe cannot. Fails with NULL. */
static FILE *copy_standard_input(void)
{
	FILE *file = isatty(STDIN_FILENO) ? NULL : tmpfile();
	u8 buffer[65536];
	u64 total = 0;
	size_t size;

	if (!file)
		return fail_null("it is a terminal, or a temporary file cannot be made");
	while (total <= STANDARD_INPUT_MAX && !ferror(file) &&
	       (size = fread(buffer, 1, sizeof(buffer), stdin)))
		total += fwrite(buffer, 1, size, file);
	if (total > STANDARD_INPUT_MAX)
		describe_failure("it has more than 4 GiB");
	else if (ferror(stdin) || ferror(file) || fflush(file))
		describe_failure("cannot copy it to a temporary file: %m");
	else
		return file;
	fclose(file);
	return NULL;
}

/* The input becomes the image that it has in it. */
static int unpack(struct input *input)
{
	FILE *file;

	if (input_unpack(input))
		return -1;
	file = input_open_sibling(input, input->members->name);
	if (!file)
		return -1;
	fclose(input->file);
	return input_begin(input, file, input->members->name);
}

static int identify(struct source *source, FILE *file)
{
	struct input *input = &source->input;

	if (input_begin(input, file, source->path) || (input_is_packed(input) && unpack(input)))
		return -1;
	source->kind = kind_of_input(input);
	if (!source->kind)
		return -1;
	if (input->options.disk > 1 && !source->kind->several_disks)
		return fail("%s holds one disk", source->kind->title);
	return 0;
}

static int open_path(struct source *source, const char *path)
{
	struct stat status;
	const bool is_directory = !stat(path, &status) && S_ISDIR(status.st_mode);
	FILE *file;

	if (snprintf(source->path, sizeof(source->path), "%s", path) >= sizeof(source->path))
		return fail("the name is too long");
	if (is_directory && find_streams(source, path, false) < 0)
		return -1;
	file = open_regular(source->path);
	if (!file || identify(source, file))
		return -1;
	return is_directory ? min(find_streams(source, path, true), 0) : 0;
}

/* The source takes @file over, and is called @name in messages. @file is NULL after a failure. */
int source_open_file(struct source *source, FILE *file, const char *name)
{
	snprintf(source->path, sizeof(source->path), "%s", name);
	return !file || identify(source, file) ? fail("%s: %s", name, failure()) : 0;
}

/* Open the file, and find out its kind. */
int source_open(struct source *source, const char *path, struct input_options options)
{
	source->input.options = options;
	if (!strcmp(path, STANDARD_STREAM))
		return source_open_file(source, copy_standard_input(), "standard input");
	return open_path(source, path) ? fail("%s: %s", path, failure()) : 0;
}

/* Is the file at @path the source's own, or one of its set? */
bool source_includes(const struct source *source, const char *path)
{
	return same_file(source->path, path) || (source->kind->includes && !source->input.members &&
						 source->kind->includes(&source->input, path));
}

/* Give an open source its flux, and decode none of it yet. */
int source_open_flux(struct source *source)
{
	const struct shugart_disk_map *stated = source->input.options.format;

	if (!source->kind->open_flux)
		return fail("%s: it has no flux", source->path);
	source->file_flux = source->kind->open_flux(&source->input, &source->image);
	if (!source->file_flux)
		return fail("%s: %s", source->path, failure());
	source->flux = sound_flux_of(source->file_flux, &source->image);
	if (stated)
		source->flux->preferred = shugart_format_for(shugart_map_mode(stated));
	return 0;
}

/* Read the sectors of an open source into its image. */
int source_read(struct source *source)
{
	int err;

	if (!source->kind->read && source_open_flux(source))
		return -1;
	if (source->kind->read)
		err = source->kind->read(&source->input, &source->image);
	else
		err = flux_to_image(source->flux, &source->image, source->view, source->context);
	/* With nothing sound, the last flaw is the reason. */
	if (err || (source->image.flaws && !image_count_good(&source->image) &&
		    !image_count_unknown(&source->image)))
		return fail("%s%s: %s", source->path, source->input.members ? ", unpacked" : "",
			    failure());
	return 0;
}

int source_load(struct source *source, const char *path, struct input_options options)
{
	return source_open(source, path, options) ?: source_read(source);
}

/* Give the image a map, unless it came with one. */
int source_detect(struct source *source)
{
	struct shugart_detected result;

	if (source->image.map.cylinders)
		return 0;
	if (image_detect(&source->image, &result))
		return -1;
	source->image.map = result.map;
	shugart_detect_describe(&result, "--format", source->note);
	return 0;
}

/*
 * Give the image the stated @format, or if that is NULL the detected one. The stepping is the
 * capture's in either case.
 */
int source_apply_format(struct source *source, const struct shugart_disk_map *format)
{
	struct shugart_disk_map *map = &source->image.map;
	const bool had_map = map->cylinders && source->kind->by_map;
	int err = source_detect(source);
	u8 stepping = map->flags & SHUGART_DOUBLE_STEP;

	if (had_map || !format)
		return err;
	*source->note = '\0';
	*map = *format;
	if (map->cylinders <= SHUGART_WIDE_CYLINDERS)
		map->flags |= stepping;
	return 0;
}

void source_free(struct source *source)
{
	image_free(&source->image);
	flux_source_free(source->flux);
	flux_source_free(source->file_flux);
	if (source->input.file)
		fclose(source->input.file);
	for (u32 i = 0; i < source->input.member_count; i++) {
		fclose(source->input.members[i].file);
		free(source->input.members[i].name);
	}
	free(source->input.members);
}
