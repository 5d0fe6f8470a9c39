// SPDX-License-Identifier: GPL-2.0
/* Where a FAT volume has its parts: as its boot sector says, or else as is usual on such a disk. */
#include "fs/private.h"

#define FAT12_CLUSTERS_MAX 4084
#define LOWEST_MEDIA 0xf0
#define BPB_LARGE_TOTAL 32

/* Sector size, reserved, copies, size, root entries, cluster size, total, sectors, heads. */
static const struct fat usual[] = {
	{ 512, 1, 2, 1, 64, 1, 320, 8, 1 },
	{ 512, 1, 2, 1, 112, 2, 640, 8, 2 },
	{ 512, 1, 2, 2, 64, 1, 360, 9, 1 },
	{ 512, 1, 2, 2, 112, 2, 720, 9, 2 },
	{ 512, 1, 2, 1, 112, 2, 640, 8, 1 },
	{ 512, 1, 2, 2, 112, 2, 1280, 8, 2 },
	{ 512, 1, 2, 2, 112, 2, 720, 9, 1 },
	{ 512, 1, 2, 3, 112, 2, 1440, 9, 2 },
	{ 512, 1, 2, 7, 224, 1, 2400, 15, 2 },
	{ 512, 1, 2, 9, 224, 1, 2880, 18, 2 },
	{ 512, 1, 2, 3, 16, 4, 3360, 21, 2 },
	{ 512, 1, 2, 5, 16, 2, 3360, 21, 2 },
	{ 1024, 1, 2, 2, 192, 1, 1232, 8, 2 },
	/* The Atari ST's FATs are larger than they need be. */
	{ 512, 1, 2, 5, 112, 2, 720, 9, 1 },
	{ 512, 1, 2, 5, 112, 2, 1440, 9, 2 },
	{ 512, 1, 2, 5, 112, 2, 800, 10, 1 },
	{ 512, 1, 2, 5, 112, 2, 1600, 10, 2 },
	{ 512, 1, 2, 3, 112, 2, 1600, 10, 2 },
};

/* Work out the rest from what a boot sector gives. Returns false if that is no FAT12 volume. */
static bool complete(struct fat *fat)
{
	if (hweight32(fat->sector_size) != 1 || fat->sector_size < 128 || fat->sector_size > 8192 ||
	    hweight32(fat->cluster_size) != 1 || !fat->reserved || !fat->copies ||
	    fat->copies > 2 || !fat->size || !fat->root_entries)
		return false;
	fat->root = fat->reserved + fat->copies * fat->size;
	fat->data = fat->root + DIV_ROUND_UP(fat->root_entries * FAT_ENTRY, fat->sector_size);
	fat->clusters = (fat->total - min(fat->total, fat->data)) / fat->cluster_size;
	return fat->clusters && fat->clusters <= FAT12_CLUSTERS_MAX;
}

/* Does the root directory begin with the entry of a file, a directory or a label? */
static bool root_has_entry(const struct fs_tree *tree, const struct fat *fat)
{
	u8 entry[FAT_ENTRY];

	if (!fs_get(tree->disk, fat_offset(tree, fat, fat->root), entry, sizeof(entry)))
		return false;
	if (entry[FAT_ATTRIBUTES] == FAT_IS_LONG_PART)
		return !get_unaligned_le16(entry + FAT_CLUSTER);
	for (u32 i = 0; i < FAT_NAME_BYTES; i++)
		if (entry[i] < ' ')
			return false;
	return entry[FAT_ATTRIBUTES] < 0x40 &&
	       get_unaligned_le32(entry + FAT_SIZE) <= tree->disk->size;
}

/* Is a file's chain as long as its size needs, as far as can be seen? */
static bool entry_fits(struct fs_tree *tree, const struct fat *fat, const u8 *entry)
{
	const u32 length = fat_chain_length(tree, 0, get_unaligned_le16(entry + FAT_CLUSTER));

	if (entry[0] == FAT_UNUSED)
		return true;
	if (entry[FAT_ATTRIBUTES] >= 0x40)
		return false;
	return entry[FAT_ATTRIBUTES] & (FAT_IS_LABEL | FAT_IS_DIRECTORY) || !length ||
	       length == fat_clusters_for(fat, get_unaligned_le32(entry + FAT_SIZE));
}

/*
 * With the wrong layout, files come out wrong and nothing shows it. So check that the root is
 * blank from its last entry to its end, and that the first cluster, if it is in use, is not.
 */
static bool is_borne_out(struct fs_tree *tree, const struct fat *fat)
{
	const u32 per_sector = fat->sector_size / FAT_ENTRY;
	u8 entry[FAT_ENTRY], start[FS_UNIT];
	bool ended = false;

	for (u32 i = 0; i < fat->root_entries; i++) {
		const u64 sector = fat_offset(tree, fat, fat->root + i / per_sector);

		if (!fs_get(tree->disk, sector + (u64)(i % per_sector) * FAT_ENTRY, entry,
			    FAT_ENTRY))
			continue;
		if (entry[0] && (ended || !entry_fits(tree, fat, entry)))
			return false;
		ended = !entry[0];
	}
	return !fat_next(tree, 0, FAT_FIRST_CLUSTER) ||
	       !fs_get(tree->disk, fat_offset(tree, fat, fat->data), start, sizeof(start)) ||
	       memchr_inv(start, 0, sizeof(start));
}

/*
 * An Atari goes by the boot sector's sectors and heads, so its disk may have a side or a sector
 * more. But a small volume may also have been copied to a larger disk.
 */
static void choose_order(struct fs_tree *tree, struct fat *fat)
{
	const struct shugart_disk_map *map = tree->disk->map;
	const u32 sectors = map ? shugart_map_usual(map, 0)->sectors : 0;

	if (!fs_has_tracks(tree->disk, sectors, fat->sector_size) || !fat->sectors || !fat->heads ||
	    fat->sectors > sectors || fat->heads > map->heads ||
	    fat->sectors * fat->heads == sectors * map->heads ||
	    (root_has_entry(tree, fat) && is_borne_out(tree, fat)))
		return;
	fat->by_track = true;
	fat->by_track = root_has_entry(tree, fat) && is_borne_out(tree, fat);
	fat->is_doubtful = !fat->by_track;
}

bool fat_read_layout(struct fs_tree *tree, struct fat *fat)
{
	u8 boot[FS_UNIT];

	if (!fs_get(tree->disk, 0, boot, sizeof(boot)))
		return false;
	*fat = (struct fat){
		.sector_size = get_unaligned_le16(boot + BPB_SECTOR_SIZE),
		.reserved = get_unaligned_le16(boot + BPB_RESERVED),
		.copies = boot[BPB_FATS],
		.size = get_unaligned_le16(boot + BPB_FAT_SIZE),
		.root_entries = get_unaligned_le16(boot + BPB_ROOT_ENTRIES),
		.cluster_size = boot[BPB_CLUSTER_SIZE],
		.total = get_unaligned_le16(boot + BPB_TOTAL) ?:
				 get_unaligned_le32(boot + BPB_LARGE_TOTAL),
		.sectors = get_unaligned_le16(boot + BPB_SECTORS),
		.heads = get_unaligned_le16(boot + BPB_HEADS),
	};
	if (!complete(fat) || (u64)fat->data * fat->sector_size > tree->disk->size)
		return false;
	choose_order(tree, fat);
	return true;
}

/* Is the disk of that shape, perhaps with a few cylinders more? */
static bool fits_disk(const struct fs_disk *disk, const struct fat *fat)
{
	const u32 bytes = fat->total * fat->sector_size;

	if (!disk->map)
		return disk->size == bytes;
	return fs_has_tracks(disk, fat->sectors, fat->sector_size) &&
	       disk->map->heads == fat->heads && disk->size >= bytes && disk->size < bytes * 9 / 8;
}

/* 1 if that copy begins as a FAT does, 0 if it cannot be read, and otherwise -1. */
static int judge_copy(const struct fs_tree *tree, const struct fat *fat, u32 copy)
{
	u8 start[FS_UNIT];

	if (!fs_get(tree->disk, fat_offset(tree, fat, 1 + copy * fat->size), start, sizeof(start)))
		return 0;
	return start[0] >= LOWEST_MEDIA && get_unaligned_le16(start + 1) == U16_MAX &&
			       memchr_inv(start, start[0], sizeof(start)) ?
		       1 :
		       -1;
}

/* DOS 1 and MSX-DOS 1 have a program in the boot sector, and no choice of layout. */
static bool goes_by_media_byte(const struct fs_tree *tree, const struct fat *fat)
{
	u8 boot[FS_UNIT];

	return fat->sectors <= 9 && fat->size <= 3 && fs_get(tree->disk, 0, boot, sizeof(boot)) &&
	       memchr_inv(boot, boot[0], sizeof(boot));
}

/* A boot sector that is lost may have had other sizes for the root and the clusters. */
static void confirm(struct fs_tree *tree, struct fat *fat)
{
	const struct fat usual_one = *fat;
	const u32 entries[] = { fat->root_entries, 64, 112, 224 };
	const u32 sizes[] = { fat->cluster_size, 1, 2 };

	for (u32 i = 0; i < ARRAY_SIZE(entries) * ARRAY_SIZE(sizes); i++) {
		fat->root_entries = entries[i / ARRAY_SIZE(sizes)];
		fat->cluster_size = sizes[i % ARRAY_SIZE(sizes)];
		if (complete(fat) && is_borne_out(tree, fat))
			return;
	}
	*fat = usual_one;
	fat->is_doubtful = true;
}

/* Two of the three must speak for a layout, and none against: the two FATs, and the root. */
bool fat_guess_layout(struct fs_tree *tree, struct fat *fat)
{
	for (u32 i = 0; i < ARRAY_SIZE(usual); i++) {
		int first, second;

		*fat = usual[i];
		if (!fits_disk(tree->disk, fat) || !complete(fat))
			continue;
		first = judge_copy(tree, fat, 0);
		second = first < 0 ? first : judge_copy(tree, fat, 1);
		if (second < 0 || first + second + root_has_entry(tree, fat) < 2)
			continue;
		fat->total = tree->disk->size / fat->sector_size;
		complete(fat);
		if (!goes_by_media_byte(tree, fat))
			confirm(tree, fat);
		return true;
	}
	return false;
}
