// SPDX-License-Identifier: GPL-2.0
/* Acorn's DFS. Each side of a disk is a volume, with a catalogue in its first two sectors. */
#include "fs/fs.h"

#define SECTOR 256
#define ENTRY 8 /* bytes in each of the two sectors; the first entry is the volume's own */
#define FEWEST_CYLINDERS 35

static bool has_printable_names(const u8 *block)
{
	for (u32 at = 0; at < ENTRY + block[DFS_CATALOGUE + DFS_FILES]; at++)
		if (block[at] & 0x7f && (block[at] & 0x7f) < ' ')
			return false;
	return true;
}

/* A catalogue has no signature, so only a very ordinary one counts as sound. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u8 *catalogue = block + DFS_CATALOGUE;
	const u32 total = (catalogue[DFS_TOTAL_HIGH] & 3) << 8 | catalogue[DFS_TOTAL_LOW];
	const u32 cylinders = total / DFS_SECTORS;
	u32 used = 0;

	if (!disk->blocks || catalogue[DFS_FILES] % ENTRY ||
	    catalogue[DFS_TOTAL_HIGH] & DFS_UNUSED_BITS || total % DFS_SECTORS ||
	    cylinders < FEWEST_CYLINDERS || cylinders > SHUGART_MAX_CYLINDERS)
		return false;
	for (u32 at = ENTRY; at <= catalogue[DFS_FILES]; at += ENTRY) {
		const u8 *entry = catalogue + at;
		u32 start = (entry[6] & 3) << 8 | entry[7];
		u32 length = (entry[6] >> 4 & 3) << 16 | get_unaligned_le16(entry + 4);

		if (start * SECTOR + length > total * SECTOR)
			return false;
		used = max(used, length ? start * SECTOR + length : 0);
	}
	volume->cylinders = cylinders;
	volume->used = used;
	volume->sound = has_printable_names(block) && (cylinders == 40 || cylinders == 80);
	return true;
}

const struct filesystem dfs_fs = { 0, recognise };
