// SPDX-License-Identifier: GPL-2.0
/* The FAT itself: twelve bits for each cluster, which name the next of its file. */
#include "fs/private.h"

u64 fat_offset(const struct fs_tree *tree, const struct fat *fat, u32 sector)
{
	const u32 track = fat->by_track ? sector / fat->sectors : 0;

	if (!fat->by_track)
		return (u64)sector * fat->sector_size;
	return fs_track_offset(tree->disk, track / fat->heads, track % fat->heads) +
	       sector % fat->sectors * fat->sector_size;
}

u32 fat_clusters_for(const struct fat *fat, u32 bytes)
{
	return DIV_ROUND_UP((u64)bytes, fat->cluster_size * fat->sector_size);
}

bool fat_has_cluster(const struct fat *fat, u32 cluster)
{
	return cluster >= FAT_FIRST_CLUSTER && cluster - FAT_FIRST_CLUSTER < fat->clusters;
}

/* Take a byte of the FAT from that @copy, or from the other if it is in a bad sector. */
static bool read_fat(struct fs_tree *tree, u32 copy, u32 at, u8 *byte)
{
	const struct fat *fat = tree->state;

	for (u32 i = 0; i < fat->copies; i++) {
		const u32 first = fat->reserved + (copy + i) % fat->copies * fat->size;
		const u64 offset = fat_offset(tree, fat, first + at / fat->sector_size);

		if (fs_get(tree->disk, offset + at % fat->sector_size, byte, 1))
			return true;
	}
	return false;
}

u32 fat_next(struct fs_tree *tree, u32 copy, u32 cluster)
{
	u8 bytes[2];

	if (!read_fat(tree, copy, cluster * 3 / 2, bytes) ||
	    !read_fat(tree, copy, cluster * 3 / 2 + 1, bytes + 1))
		return FAT_UNREADABLE;
	return get_unaligned_le16(bytes) >> (cluster % 2 * 4) & 0xfff;
}

/* How many clusters a chain has in that @copy, or 0 if it does not end as a chain should. */
u32 fat_chain_length(struct fs_tree *tree, u32 copy, u32 cluster)
{
	const struct fat *fat = tree->state;
	u32 length = 0;

	for (; fat_has_cluster(fat, cluster) && length <= fat->clusters; length++)
		cluster = fat_next(tree, copy, cluster);
	return cluster >= FAT_END_OF_CHAIN && cluster != FAT_UNREADABLE ? length : 0;
}
