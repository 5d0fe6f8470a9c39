// SPDX-License-Identifier: GPL-2.0
/*
 * Images of Acorn DFS disks. Each side has a catalogue of its own in its first two
 * sectors, and the image usually ends with the last sector in use.
 */
#include "image/kind.h"

#define DFS_TRACK_BYTES 2560
#define SHORT_SIDE (40 * DFS_TRACK_BYTES)
#define LONG_SIDE (80 * DFS_TRACK_BYTES)
#define LONGEST_SIDE (SHUGART_MAX_CYLINDERS * DFS_TRACK_BYTES)

/* It has no cylinders if there is no catalogue at @offset. */
static struct fs_volume read_catalogue(struct input *input, u64 offset)
{
	struct fs_volume side;

	return input_has_volume(input, offset, &dfs_fs, &side) ? side : (struct fs_volume){};
}

/* The cylinders that @bytes of one side need, if there is nothing else to go by. */
static u32 cylinders_for(u64 bytes)
{
	if (bytes <= LONG_SIDE)
		return bytes <= SHORT_SIDE ? 40 : 80;
	return DIV_ROUND_UP(min_t(u64, bytes, LONGEST_SIDE), DFS_TRACK_BYTES);
}

/* With no suffix to speak for DFS, the catalogue and the file's size must be very ordinary. */
static bool is_convincing(const struct input *input, struct fs_volume side)
{
	return side.sound && input->size <= 2 * LONG_SIDE && side.used <= input->size &&
	       (side.used || !(input->size % SHORT_SIDE));
}

/* Where side 1 starts, if its catalogue comes after all of side 0; otherwise 0. */
static u32 find_later_side(struct input *input, struct fs_volume side[2])
{
	const u32 places[] = { side[0].cylinders * DFS_TRACK_BYTES, LONG_SIDE };

	for (u32 i = 0; i < ARRAY_SIZE(places) && side[0].cylinders; i++) {
		side[1] = read_catalogue(input, places[i]);
		if (side[1].cylinders && side[1].cylinders * DFS_TRACK_BYTES <= places[i])
			return places[i];
	}
	side[1] = (struct fs_volume){};
	return 0;
}

bool guess_dfs(struct input *input, struct guess *guess)
{
	const bool ssd = has_suffix(input->path, ".ssd"), dsd = has_suffix(input->path, ".dsd");
	struct fs_volume side[2] = { read_catalogue(input, 0),
				     read_catalogue(input, DFS_TRACK_BYTES) };
	u32 heads, cylinders, later_side = 0;
	u64 size = input->size;

	if (!ssd && !dsd && !is_convincing(input, side[0]))
		return false;
	/* Data can pass for a second catalogue, so doubt one in an .ssd that fits one side. */
	if (!side[1].cylinders || (ssd && size <= side[0].cylinders * DFS_TRACK_BYTES))
		later_side = find_later_side(input, side);
	heads = dsd || side[1].cylinders ? 2 : 1;
	/* Some programs pad every image to one length. */
	if (size > heads * LONG_SIDE && input_is_filler_from(input, heads * LONG_SIDE))
		size = heads * LONG_SIDE;
	if (size > LONGEST_SIDE)
		heads = 2;

	cylinders = max(side[0].cylinders, side[1].cylinders);
	if (later_side)
		cylinders = later_side / DFS_TRACK_BYTES;
	else if (size > (u64)cylinders * heads * DFS_TRACK_BYTES)
		cylinders = cylinders_for(DIV_ROUND_UP(size, heads));
	guess_grid(guess, "dfs-400", cylinders, heads);
	guess->may_be_short = true;
	guess->sides_in_turn = later_side;
	for (u32 i = 0; i < heads; i++)
		guess->used[i] = side[i].used;
	if (!side[0].cylinders || (heads == 2 && !dsd && !side[1].cylinders))
		guess->doubt = "it lacks a DFS catalogue";
	return true;
}
