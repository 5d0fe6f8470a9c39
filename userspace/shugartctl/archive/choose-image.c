// SPDX-License-Identifier: GPL-2.0
/* Writes a disk's image, of the plainest kind that loses nothing. */
#include "shugartctl/archive/private.h"

/* What each machine's emulators call a raw image, by how the format's name begins. */
static const char *raw_suffix(const struct shugart_disk_map *map)
{
	static const char *const suffixes[][2] = {
		{ "amiga", "adf" },	{ "atari", "st" }, { "adfs-640", "adl" }, { "adfs", "adf" },
		{ "commodore", "d81" }, { "pc98", "hdm" }, { "mac", "dc42" },
	};
	const char *format = map->cylinders ? spec_of(map) : "";

	if (!strncmp(format, "dfs", 3))
		return map->heads == 1 ? "ssd" : "dsd";
	for (u32 i = 0; i < ARRAY_SIZE(suffixes); i++)
		if (!strncmp(format, suffixes[i][0], strlen(suffixes[i][0])))
			return suffixes[i][1];
	return "img";
}

/* A raw image does not record its format, so its size and contents must leave no doubt. */
static bool reopens(const struct kind *kind, FILE *file, const char *name,
		    const struct image *image)
{
	struct guess guess;

	return !kind->by_map || kind->recognise ||
	       (raw_is_guessed(file, name, &image->map, &guess) && !guess.doubt);
}

/* Returns 1 if the image has been written with that suffix. */
static int try_kind(struct entry *entry, const char *suffix, struct flux_source *flux)
{
	const struct image *image = entry_image(entry);
	char *name = entry->image_name;
	const struct kind *kind;
	bool is_kept;
	FILE *file;

	snprintf(name, sizeof(entry->image_name), "disk.%s", suffix);
	kind = kind_of_output(name, NULL, NULL);
	if (!image_suits(image, kind))
		return 0;
	file = file_create(entry->folder, name);
	if (!file)
		return -1;
	is_kept = !kind_write(kind, file, image, flux) && reopens(kind, file, name, image);
	if (file_finish(file, name))
		return -1;
	if (!is_kept)
		unlink(path_in(entry->folder, name).text);
	return is_kept;
}

/* @flux is the disk's own, for a kind that holds flux. */
int choose_image(struct entry *entry, struct flux_source *flux)
{
	struct image *image = entry_image(entry);
	const char *const suffixes[] = { raw_suffix(&image->map), "imd", "hfe" };
	int written = 0;

	image_drop_blanks(image);
	for (u32 i = 0; i < ARRAY_SIZE(suffixes) && !written; i++)
		written = try_kind(entry, suffixes[i], flux);
	if (written)
		return min(written, 0);
	*entry->image_name = '\0';
	warning("no kind of image holds all of this disk, so it has only its flux");
	return 0;
}
