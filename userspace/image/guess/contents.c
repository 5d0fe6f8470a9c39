// SPDX-License-Identifier: GPL-2.0
/* The format of a raw image, by the filesystem in it. The file's size must bear that out. */
#include "image/kind.h"

#define FEWEST_CYLINDERS 35
#define AMIGA_CYLINDERS 80
#define AMIGA_CYLINDERS_SHORT 4 /* the most that a whole copy is taken to lack */
#define TRDOS_TRACK_BYTES 4096

/* Guess the format that is named @like, but with these numbers of cylinders and heads. */
void guess_grid(struct guess *guess, const char *like, u32 cylinders, u32 heads)
{
	shugart_named_map(shugart_named_find(like), &guess->map);
	guess->map.cylinders = min_t(u32, cylinders, SHUGART_MAX_CYLINDERS);
	guess->map.heads = heads;
}

/* Guess as many such cylinders as fill the file. Returns false if no disk can be like that. */
static bool fill_with(const struct input *input, u32 heads, u32 sectors, u32 size,
		      struct guess *guess)
{
	const u64 cylinder = (u64)heads * sectors * size;
	char text[64];

	if (!cylinder || input->size % cylinder || input->size / cylinder < FEWEST_CYLINDERS)
		return false;
	snprintf(text, sizeof(text), "%llux%ux%ux%u", input->size / cylinder, heads, sectors, size);
	return !spec_parse(text, &guess->map);
}

static bool has_size_of(const struct input *input, const char *name, struct guess *guess)
{
	shugart_named_map(shugart_named_find(name), &guess->map);
	return shugart_map_bytes(&guess->map) == input->size;
}

/* Copiers often took a few cylinders more than AmigaDOS uses, and some stopped short. */
static bool has_amiga_size(const struct input *input, struct guess *guess)
{
	static const char *const formats[] = { "amiga-880", "amiga-1760" };

	for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
		u32 cylinder_bytes, count;

		guess_grid(guess, formats[i], AMIGA_CYLINDERS, 2);
		cylinder_bytes = shugart_map_bytes(&guess->map) / AMIGA_CYLINDERS;
		count = min_t(u64, input->size / cylinder_bytes, U8_MAX);
		if (input->size % (count < AMIGA_CYLINDERS ? cylinder_bytes / 2 : cylinder_bytes) ||
		    count + AMIGA_CYLINDERS_SHORT < AMIGA_CYLINDERS ||
		    count > SHUGART_MAX_CYLINDERS)
			continue;
		guess->map.cylinders = max_t(u32, count, AMIGA_CYLINDERS);
		guess->may_be_short = count < AMIGA_CYLINDERS;
		guess->one_filesystem = true;
		guess->used[0] = shugart_map_bytes(&guess->map);
		return true;
	}
	return false;
}

static bool by_amiga(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	return has_amiga_size(input, guess);
}

/* An Amiga game may start with anything. An ST's disk of that size says that it has 11 sectors. */
static bool by_adf_suffix(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	struct fs_volume fat;

	return !(input_has_volume(input, 0, &fat_fs, &fat) && fat.sectors == 11) &&
	       has_amiga_size(input, guess);
}

/* A disk may be formatted a few cylinders beyond its filesystem. */
static bool by_boot_sector(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	const u32 heads = volume->heads, sectors = volume->sectors;

	if (volume->bytes <= input->size && 8ULL * volume->bytes >= 7 * input->size)
		return fill_with(input, heads, sectors, volume->sector_size, guess) ||
		       fill_with(input, 2, sectors, volume->sector_size, guess);
	/* An ST needs no other field to be right. */
	return has_suffix(input->path, ".st") && sectors >= 9 &&
	       fill_with(input, heads, sectors, 512, guess) && guess->map.cylinders >= 80;
}

static bool by_mac(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	return has_size_of(input, "mac-400", guess) || has_size_of(input, "mac-800", guess);
}

/* The Apple II's disks of 800K are recorded like the Macintosh's. */
static bool by_prodos(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	return has_size_of(input, "mac-800", guess);
}

static bool by_geometry(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	return volume->bytes == input->size &&
	       fill_with(input, volume->heads, volume->sectors, volume->sector_size, guess);
}

static bool by_format(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	return has_size_of(input, volume->format, guess);
}

static bool by_adfs(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	const u32 bytes = volume->bytes, used = volume->used;

	guess_grid(guess, volume->format, volume->cylinders, volume->heads);
	guess->may_be_short = true;
	/* Format L fills side 0 before side 1. A short image of it may do the same. */
	guess->one_filesystem = volume->heads == 1 || guess->map.layout->sector->size_code != 1;
	guess->used[0] = guess->one_filesystem ? used : min(used, bytes / 2);
	guess->used[1] = used - guess->used[0];
	if (input->size >= bytes)
		return input->size == bytes;
	if (!used)
		guess->doubt = "it is shorter than that, and may be truncated";
	if (guess->one_filesystem || has_suffix(input->path, ".adl"))
		return true;
	guess->sides_in_turn = has_suffix(input->path, ".adf") && input->size >= used &&
			       input->size < 2 * guess->used[0];
	guess->doubt = guess->sides_in_turn ? "only its size says that side 0 comes first" :
					      "its sides may not be interleaved";
	return true;
}

static bool by_trdos(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	u32 cylinders = volume->cylinders, heads = volume->heads;

	/* Emulators pad every image to the largest type. */
	if (!input_is_filler_from(input, cylinders * heads * TRDOS_TRACK_BYTES)) {
		heads = input->size > SHUGART_MAX_CYLINDERS * TRDOS_TRACK_BYTES ? 2 : heads;
		cylinders = DIV_ROUND_UP(min_t(u64, input->size, U32_MAX / 2),
					 heads * TRDOS_TRACK_BYTES);
		guess->doubt = guess->doubt ?: "its catalogue describes a smaller disk";
	}
	guess_grid(guess, "trdos-640", cylinders, heads);
	guess->used[0] = volume->used;
	guess->one_filesystem = true;
	guess->may_be_short = true;
	return true;
}

static bool by_trd_suffix(struct input *input, const struct fs_volume *volume, struct guess *guess)
{
	guess->doubt = "it lacks a TR-DOS catalogue";
	return by_trdos(input, &(struct fs_volume){ .cylinders = 80, .heads = 2 }, guess);
}

/* The surest signs come first. A rule applies to a file with that filesystem, or that suffix. */
static const struct rule {
	bool (*apply)(struct input *input, const struct fs_volume *volume, struct guess *guess);
	const struct filesystem *fs;
	const char *suffix;
} rules[] = {
	{ by_amiga, &amiga_fs },
	{ by_boot_sector, &fat_fs },
	{ by_mac, &mac_fs },
	{ by_prodos, &prodos_fs, ".po" },
	{ by_geometry, &dos1_fs },
	{ by_adfs, &adfs_fs },
	{ by_adf_suffix, NULL, ".adf" },
	{ by_geometry, &os9_fs },
	{ by_format, &commodore_fs },
	{ by_format, &ensoniq_fs },
	{ by_trdos, &trdos_fs },
	{ by_trd_suffix, NULL, ".trd" },
};

bool guess_by_contents(struct input *input, struct guess *guess)
{
	for (const struct rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++) {
		struct fs_volume volume = {};

		if (((rule->fs && input_has_volume(input, 0, rule->fs, &volume)) ||
		     has_suffix(input->path, rule->suffix)) &&
		    rule->apply(input, &volume, guess))
			return true;
		*guess = (struct guess){};
	}
	return false;
}
