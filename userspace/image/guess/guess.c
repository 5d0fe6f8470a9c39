// SPDX-License-Identifier: GPL-2.0
/* What format a raw image is in: by its contents, or else by its size and suffix. */
#include "image/kind.h"

#define ST_FEWEST_CYLINDERS 78
/* Bytes after the last sector. More are as likely to be a header that is not known. */
#define TAIL_MAX 128

/* The formats that a suffix speaks for, by how their names begin. */
static const struct {
	const char *suffixes, *family;
} families[] = {
	{ ".st", "atari-" },	   { ".st", "msx-360" },
	{ ".mgt", "atari-800" },   { ".adf .adl .adm .ads", "adfs-" },
	{ ".d81", "commodore-" },  { ".kay", "kaypro-" },
	{ ".jv1 .jvc", "tandy-" }, { ".trd", "trdos-" },
};

static bool has_size(const struct shugart_named_format *format, u64 size)
{
	struct shugart_disk_map map;

	shugart_named_map(format, &map);
	return shugart_map_bytes(&map) == size;
}

/* Is it the size of the stated format, or of one with a name? */
bool raw_size_is_known(const struct input *input)
{
	const struct shugart_disk_map *stated = input->options.format;

	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++)
		if (has_size(format, input->size))
			return true;
	return stated && shugart_map_bytes(stated) == input->size;
}

static bool suffix_speaks_for(const char *path, const struct shugart_named_format *format)
{
	for (u32 i = 0; i < ARRAY_SIZE(families); i++)
		if (has_suffix(path, families[i].suffixes) &&
		    !strncmp(format->name, families[i].family, strlen(families[i].family)))
			return true;
	return false;
}

/* Points for the suffix and the boot sector. The latter cannot tell a rare format from its twin. */
static u32 support(const struct input *input, const struct fs_volume *fat,
		   const struct shugart_named_format *format)
{
	return 2 * suffix_speaks_for(input->path, format) +
	       (!(format->flags & SHUGART_NAMED_RARE) && fat->sectors == format->sectors &&
		fat->heads == format->heads);
}

static bool guess_by_size(const struct input *input, const struct fs_volume *fat,
			  struct guess *guess)
{
	const struct shugart_named_format *choice = NULL;
	u32 candidates = 0;

	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++) {
		if (!has_size(format, input->size))
			continue;
		candidates++;
		if (!choice || support(input, fat, format) > support(input, fat, choice))
			choice = format;
	}
	if (!choice)
		return false;
	shugart_named_map(choice, &guess->map);
	guess->by_size_alone = !suffix_speaks_for(input->path, choice);
	if (fat->bytes > input->size)
		guess->doubt = "its boot sector describes a larger disk, so it may be truncated";
	else if (candidates > 1 && guess->by_size_alone)
		guess->doubt = "nothing in it settles that";
	return true;
}

/* CP/M does not describe its disk, but its directory makes sense in one format alone. */
static bool guess_by_cpm(struct input *input, struct guess *guess)
{
	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++) {
		shugart_named_map(format, &guess->map);
		if (has_size(format, input->size) && input_has_cpm(input, &guess->map))
			return true;
	}
	*guess = (struct guess){};
	return false;
}

/* Games for the ST often have no boot sector to speak of, and a few cylinders more. */
static bool guess_st(const struct input *input, struct guess *guess)
{
	for (u32 heads = 1; heads <= 2; heads++) {
		for (u32 sectors = 9; sectors <= 11; sectors++) {
			u64 cylinder = heads * sectors * 512, cylinders = input->size / cylinder;

			if (input->size % cylinder || cylinders < ST_FEWEST_CYLINDERS ||
			    cylinders > SHUGART_MAX_CYLINDERS)
				continue;
			guess_grid(guess, "pc-720", cylinders, heads);
			shugart_layout_resize(&guess->map.layout[0], 1, sectors);
			shugart_layout_resize(&guess->map.layout[1], 1, sectors);
			guess->doubt = "only its size says so";
			return true;
		}
	}
	return false;
}

/* Is it surely a raw image? A disk's title may happen to spell another kind's signature. */
bool raw_has_filesystem(struct input *input)
{
	struct guess guess = {};

	return (guess_by_contents(input, &guess) || guess_dfs(input, &guess)) && !guess.doubt;
}

int raw_guess(struct input *input, struct guess *guess)
{
	struct fs_volume fat, amiga;

	*guess = (struct guess){};
	xdf_map(&guess->map);
	if (input->size == shugart_map_bytes(&guess->map))
		return 0;
	*guess = (struct guess){};
	/* A suffix alone does not make a file fit a format that is too small for it. */
	if ((guess_by_contents(input, guess) || guess_dfs(input, guess)) &&
	    (!guess->doubt || input->size <= shugart_map_bytes(&guess->map) ||
	     !raw_size_is_known(input)))
		return 0;
	*guess = (struct guess){};
	input_has_volume(input, 0, &fat_fs, &fat);
	if (guess_by_cpm(input, guess) || guess_by_size(input, &fat, guess) ||
	    (has_suffix(input->path, ".st") && guess_st(input, guess)))
		return 0;
	if (input_has_volume(input, 0, &amiga_fs, &amiga))
		return fail("it starts like an Amiga's disk, but its %llu bytes are not 76 to %d whole cylinders; it may be truncated",
			    input->size, SHUGART_MAX_CYLINDERS);
	if (fat.bytes && fat.bytes != input->size)
		return fail("no known format has %llu bytes, and its boot sector describes %u; state one with --format",
			    input->size, fat.bytes);
	return fail("no known format has %llu bytes; state one with --format", input->size);
}

void raw_warn_of_doubt(const struct input *input, const struct guess *guess)
{
	char list[SHUGART_NOTE_SIZE], name[SHUGART_SPEC_SIZE];
	struct shugart_text others = { list, sizeof(list) };

	if (!guess->doubt)
		return;
	spec_print(&guess->map, name);
	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++)
		if (strcmp(format->name, name) != 0 && has_size(format, input->size))
			shugart_text_add(&others, "%s--format %s", others.length ? " or " : "",
					 format->name);
	warning("%s is taken as %s, but %s; %s %s", input->path, name, guess->doubt,
		others.length ? "its size also fits" : "to override, use",
		others.length ? list : "--format");
}

/* Would the raw image that has been written to @file be taken for @map? */
bool raw_is_guessed(FILE *file, const char *path, const struct shugart_disk_map *map,
		    struct guess *guess)
{
	struct input *input __auto_free = must_calloc(1, sizeof(*input));
	struct shugart_disk_map by_cylinder = *map;

	by_cylinder.flags &= ~SHUGART_DOUBLE_STEP;
	return !input_begin(input, file, path) && !raw_guess(input, guess) &&
	       shugart_map_equal(&guess->map, &by_cylinder);
}

/* Some programs leave a few bytes after the last sector. If so, have the file end before them. */
void raw_drop_tail(struct input *input)
{
	const struct shugart_disk_map *stated = input->options.format;
	const u64 size = input->size;
	struct guess guess;

	if (stated ? shugart_map_bytes(stated) == size : !raw_guess(input, &guess))
		return;
	input->size = (size - 1) / TAIL_MAX * TAIL_MAX;
	if (input->size &&
	    (stated ? shugart_map_bytes(stated) == input->size :
		      !raw_guess(input, &guess) && shugart_map_bytes(&guess.map) == input->size))
		warning("%s has %llu bytes after its last sector, which are left out", input->path,
			size - input->size);
	else
		input->size = size;
}
