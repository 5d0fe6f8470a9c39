// SPDX-License-Identifier: GPL-2.0
/* Raw images of Amiga and Macintosh disks, whose sizes IBM-style disks have too. */
#include "common/spec.h"
#include "image/guess/guess.h"

#define AMIGA_CYLINDERS 80
#define BPB_SECTORS 24
#define VOLUME_BLOCK 1024 /* of the Macintosh's filesystems, and of ProDOS */
#define PRODOS_VOLUME_HEADER 0xf0 /* in the high bits of its first entry */

/* A filesystem, or the Amiga 1000's firmware. */
bool starts_like_amiga(const struct input *input)
{
	return input_has(input, 0, "DOS") || input_has(input, 0, "KICK");
}

/* Copiers often took a few cylinders more than AmigaDOS uses. */
static bool has_amiga_size(const struct input *input, struct guess *guess)
{
	static const char *const formats[] = { "amiga-880", "amiga-1760" };

	for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
		for (u32 count = AMIGA_CYLINDERS; count <= SHUGART_MAX_CYLINDERS; count++) {
			guess_grid(guess, formats[i], count, 2);
			if (shugart_map_bytes(&guess->map) == input->size)
				return true;
		}
	}
	return false;
}

bool guess_amiga(struct input *input, struct guess *guess)
{
	return starts_like_amiga(input) && has_amiga_size(input, guess);
}

/* A game's disk may start with anything. An Atari's says in its boot sector that it has 11 sectors. */
bool guess_amiga_by_suffix(struct input *input, struct guess *guess)
{
	return has_suffix(input->path, ".adf") &&
	       get_unaligned_le16(input->head + BPB_SECTORS) != 11 && has_amiga_size(input, guess);
}

static bool has_size_of(const char *name, const struct input *input, struct guess *guess)
{
	shugart_named_map(shugart_named_find(name), &guess->map);
	return shugart_map_bytes(&guess->map) == input->size;
}

/* HFS or MFS; or ProDOS, as the Apple II's disks of 800K are recorded like the Macintosh's. */
bool guess_mac(struct input *input, struct guess *guess)
{
	const bool mac = input_has(input, VOLUME_BLOCK, "BD") ||
			 input_has(input, VOLUME_BLOCK, "\xd2\xd7");
	const bool prodos = has_suffix(input->path, ".po") ||
			    (input_has(input, VOLUME_BLOCK, "\0\0\3\0") &&
			     input->head[VOLUME_BLOCK + 4] >= PRODOS_VOLUME_HEADER);

	return (mac && has_size_of("mac-400", input, guess)) ||
	       ((mac || prodos) && has_size_of("mac-800", input, guess));
}
