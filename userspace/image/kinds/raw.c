// SPDX-License-Identifier: GPL-2.0
/* Raw images: every sector's data in order, as /dev/fdN has it, and no more. */
#include "image/kind.h"

#define PADDED_MAX (2 << 20)

static bool same_tracks(const struct shugart_disk_map *a, const struct shugart_disk_map *b)
{
	return modes_share_format(a->layout->mode, b->layout->mode) &&
	       a->layout->sectors == b->layout->sectors &&
	       a->layout->sector->size_code == b->layout->sector->size_code;
}

/* A format that is given wins, but the contents still say whether the file may be short. */
static int choose_format(struct input *input, struct guess *guess)
{
	const struct shugart_disk_map *given = input->options.format;
	const bool presumed = input->options.format_is_presumed;
	int err = raw_guess(input, guess);

	if (!given) {
		if (!err)
			raw_warn_of_doubt(input, guess);
		return err;
	}
	if (!err && presumed && !guess->doubt && shugart_map_bytes(given) == input->size &&
	    (!same_tracks(&guess->map, given) || guess->map.heads != given->heads ||
	     guess->map.flags & ~given->flags & SHUGART_SWAP_SIDES))
		warning("%s seems to be %s, but is taken in the disk's format, %s", input->path,
			spec_of(&guess->map), spec_of(given));
	if (err || !same_tracks(&guess->map, given) ||
	    (presumed &&
	     (guess->map.heads != given->heads || guess->map.cylinders > given->cylinders) &&
	     shugart_map_bytes(given) != input->size))
		*guess = (struct guess){};
	if (guess->sides_in_turn && (given->heads != 2 || given->cylinders != guess->map.cylinders))
		*guess = (struct guess){};
	guess->map = *given;
	return 0;
}

static int check_size(struct input *input, const struct guess *guess)
{
	const u32 bytes = shugart_map_bytes(&guess->map);

	if (input->size == bytes ||
	    (guess->may_be_short && (input->size < bytes || (input->size <= PADDED_MAX &&
							     input_is_filler_from(input, bytes)))))
		return 0;
	return fail("wrong size: it has %llu bytes and the format has %u", input->size, bytes);
}

/* What lies beyond the end of the file is zeros, and is bad if a catalogue has a file there. */
static int read_track(struct input *input, const struct guess *guess, u32 number,
		      struct image *image)
{
	const struct shugart_disk_map *map = &image->map;
	const u32 cylinder = number / map->heads, side = number % map->heads;
	const u32 used = guess->used[guess->one_filesystem ? 0 : side];
	struct shugart_track_map plan;
	u32 offset = map_track(map, number, &plan), in_filesystem = offset;

	if (!guess->one_filesystem)
		in_filesystem = cylinder * plan.bytes;
	if (guess->sides_in_turn)
		offset = (side * map->cylinders + cylinder) * plan.bytes;

	for (const struct shugart_sector *at = plan.sector; at < plan.sector + plan.count; at++) {
		struct sector *sector = track_find(image->track[cylinder][plan.head], at->id);
		u64 start = offset + at->offset;
		u32 present = start < input->size ? min_t(u64, at->size, input->size - start) : 0;

		if (present && input_read_at(input, start, sector->data, present))
			return -1;
		if (present < at->size && in_filesystem + at->offset + present < used)
			sector->flags = present ? SHUGART_SECTOR_BAD_CRC : SHUGART_SECTOR_NO_DATA;
		else if (present < at->size)
			sector->flags = SECTOR_NOT_STORED;
	}
	return 0;
}

/* Can the file, which seems to be @guess, be read in a format that the user has not stated? */
bool raw_fits(const struct input *input, const struct guess *guess,
	      const struct shugart_disk_map *map)
{
	if (guess->may_be_short && same_tracks(&guess->map, map) &&
	    guess->map.heads == map->heads && guess->map.cylinders <= map->cylinders)
		return true;
	return input->size == shugart_map_bytes(map);
}

static int read_raw(struct input *input, struct image *image)
{
	struct guess guess;

	if (choose_format(input, &guess) || check_size(input, &guess))
		return -1;
	image->map = guess.map;
	/* In an image, a track's place is its cylinder. */
	image->map.flags &= ~SHUGART_DOUBLE_STEP;
	image_fill(image, &image->map, 0);
	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++)
		if (read_track(input, &guess, number, image))
			return -1;

	if (image_count_bad(image))
		warning("%s is truncated: its filesystem goes beyond its end", input->path);
	return 0;
}

/* A bad sector gets its best reading, and an absent one zeros. The caller frees the bytes. */
static u8 *bytes_of(const struct image *image)
{
	u8 *bytes = must_calloc(shugart_map_bytes(&image->map), 1);

	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		u8 *base = bytes + map_track(&image->map, number, &plan);

		for (const struct shugart_sector *at = plan.sector; at < plan.sector + plan.count;
		     at++) {
			const struct sector *sector =
				track_find(image->track[plan.position][plan.head], at->id);

			if (sector)
				memcpy(base + at->offset, sector->data, at->size);
		}
	}
	return bytes;
}

static int write_raw(FILE *file, const struct image *image)
{
	u8 *bytes __auto_free = bytes_of(image);

	fwrite(bytes, 1, shugart_map_bytes(&image->map), file);
	return 0;
}

/* Readers of a .dsd file take every other track for side 1, so one side needs a blank second. */
static int write_dsd(FILE *file, const struct image *image)
{
	u8 *bytes __auto_free = NULL;
	static const u8 zeros[SHUGART_MAX_TRACK_BYTES];

	if (image->map.heads == 2)
		return write_raw(file, image);
	warning("the disk has one side, so side 1 of the .dsd file is zeros");
	bytes = bytes_of(image);
	for (u32 number = 0; number < image->map.cylinders; number++) {
		struct shugart_track_map plan;
		const u32 offset = map_track(&image->map, number, &plan);

		fwrite(bytes + offset, 1, plan.bytes, file);
		fwrite(zeros, 1, plan.bytes, file);
	}
	return 0;
}

static int check_one_side(const struct shugart_disk_map *map)
{
	struct shugart_disk_map side0 = *map;

	if (map->heads == 1)
		return 0;
	side0.heads = 1;
	return fail("%s has one side, and the disk has two; name it .dsd, or use --format %s for side 0 alone",
		    ssd_kind.title, spec_of(&side0));
}

const struct kind raw_kind = {
	.name = "raw",
	.title = "a raw image",
	.suffixes =
		".img .ima .raw .bin .dsk .st .adl .hdm .flp .vfd .adm .ads .d81 .mgt .trd .adf .xdf",
	.read = read_raw,
	.write = write_raw,
	.holds = HOLDS(NOT_IBM),
	.by_map = true,
};

/* Acorn's suffixes promise a number of sides. */
const struct kind ssd_kind = {
	.name = "ssd",
	.title = "an .ssd file",
	.suffixes = ".ssd",
	.write = write_raw,
	.check_map = check_one_side,
	.by_map = true,
};

const struct kind dsd_kind = {
	.name = "dsd",
	.title = "a .dsd file",
	.suffixes = ".dsd",
	.write = write_dsd,
	.by_map = true,
};
