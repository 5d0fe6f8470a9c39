// SPDX-License-Identifier: GPL-2.0
/* Tests whether a FAT filesystem holds together if its blocks lie on the disk in a given way. */
#include "format/detect/steps.h"

#define ENTRY_BYTES 32
#define ENTRY_NAME_BYTES 11
#define ENTRY_ATTRIBUTES 11
#define ENTRY_CLUSTER 26
#define ENTRY_SIZE 28
#define ENTRY_DELETED 0xe5
#define ENTRY_ESCAPED_E5 0x05

#define ATTRIBUTE_LABEL 0x08 /* which the parts of a long name have too */
#define ATTRIBUTE_DIRECTORY 0x10
#define ATTRIBUTES_UNUSED 0xc0

#define FIRST_CLUSTER 2
/* No floppy's FATs and root directory take more, which bounds the tracks that are read. */
#define SYSTEM_BLOCKS_MAX 36

struct volume {
	struct shugart_detector *detector;
	const struct shugart_fat *fat;
	u32 heads, sectors, block_size;
	u32 root, data; /* the blocks at which they start */
	u32 clusters;

	struct shugart_fat_check check;
	u32 first_file, first_directory; /* clusters; 0 if there is none */
};

/* NULL if it cannot be read, which speaks neither for nor against. */
static const u8 *block(const struct volume *volume, u32 number)
{
	const struct shugart_disk_map *map = &volume->detector->result.map;
	u32 track = number / volume->sectors, side = track % volume->heads;
	struct shugart_track_data data;

	if (!shugart_detect_data(volume->detector, track / volume->heads * shugart_map_stride(map),
				 shugart_detect_head(volume->detector, side), &data))
		return NULL;
	return shugart_sector_data(&data,
				   shugart_layout_first(&map->layout[side]) +
					   number % volume->sectors,
				   map->layout->sector->size_code);
}

static void compare_fats(struct volume *volume)
{
	const struct shugart_fat *fat = volume->fat;
	u32 i;

	for (i = 0; fat->copies == 2 && i < fat->size; i++) {
		const u8 *first = block(volume, fat->reserved + i);
		const u8 *second = block(volume, fat->reserved + fat->size + i);

		volume->check.faults += first && second &&
					memcmp(first, second, volume->block_size) != 0;
	}
}

/* Returns false if @entry cannot be a directory entry. */
static bool take_entry(struct volume *volume, const u8 *entry)
{
	u32 cluster = get_unaligned_le16(entry + ENTRY_CLUSTER), i;
	u8 attributes = entry[ENTRY_ATTRIBUTES];

	if (!*entry || *entry == ENTRY_DELETED)
		return true;
	if (attributes & ATTRIBUTES_UNUSED)
		return false;
	if (attributes & ATTRIBUTE_LABEL)
		return true;
	for (i = *entry == ENTRY_ESCAPED_E5; i < ENTRY_NAME_BYTES; i++)
		if (entry[i] && entry[i] < ' ')
			return false;
	if (cluster >= FIRST_CLUSTER + volume->clusters)
		return false;

	volume->check.has_files = true;
	if (cluster < FIRST_CLUSTER)
		return true;
	if (attributes & ATTRIBUTE_DIRECTORY)
		volume->first_directory = min(cluster, volume->first_directory ?: cluster);
	else if (get_unaligned_le32(entry + ENTRY_SIZE))
		volume->first_file = min(cluster, volume->first_file ?: cluster);
	return true;
}

static void check_root(struct volume *volume)
{
	const u8 *fat = block(volume, volume->fat->reserved);
	bool whole = true;
	u32 number, at;

	for (number = volume->root; number < volume->data; number++) {
		const u8 *entries = block(volume, number);
		bool sound = true;

		for (at = 0; entries && at < volume->block_size && sound; at += ENTRY_BYTES)
			sound = take_entry(volume, entries + at);
		volume->check.faults += !sound;
		whole &= !!entries;
	}
	/* The entries of clusters 2 and 3 follow the three bytes that start the FAT. */
	if (whole && fat && memchr_inv(fat + 3, 0, 3) && !volume->check.has_files)
		volume->check.faults++;
}

static const u8 *cluster_start(const struct volume *volume, u32 cluster)
{
	return cluster ? block(volume, volume->data + (cluster - FIRST_CLUSTER) *
							      volume->fat->cluster_size) :
			 NULL;
}

static bool is_filler(const struct volume *volume, const u8 *data)
{
	return !memchr_inv(data, *data, volume->block_size);
}

/* A directory starts with an entry for itself, and a file seldom with a formatter's filler. */
static void check_files(struct volume *volume)
{
	const u8 *start = cluster_start(volume, volume->first_directory ?: volume->first_file);

	if (start && volume->first_directory)
		volume->check.faults += memcmp(start, ".          ", ENTRY_NAME_BYTES) != 0;
	else if (start)
		volume->check.faults += is_filler(volume, start);
}

/* Returns false if the FATs and the root directory cannot be a floppy's. */
static bool lay_out(struct volume *volume, struct shugart_detector *detector, u32 heads,
		    u32 sectors)
{
	const struct shugart_claim *claim = &detector->result.claim;

	*volume = (struct volume){
		.detector = detector,
		.fat = &claim->fat,
		.heads = heads,
		.sectors = sectors,
		.block_size = shugart_sector_bytes(detector->result.map.layout->sector->size_code),
		.root = claim->fat.reserved + claim->fat.copies * claim->fat.size,
	};
	volume->data = volume->root + claim->fat.root_size;
	if (volume->data > SYSTEM_BLOCKS_MAX || volume->data >= claim->total)
		return false;
	volume->clusters = (claim->total - volume->data) / claim->fat.cluster_size;
	return true;
}

/* Check the filesystem as it would be on a disk with @heads and @sectors. */
struct shugart_fat_check shugart_detect_check_fat(struct shugart_detector *detector, u32 heads,
						  u32 sectors, bool follow_files)
{
	struct volume volume;

	if (!lay_out(&volume, detector, heads, sectors))
		return (struct shugart_fat_check){ .has_files = true };
	compare_fats(&volume);
	check_root(&volume);
	if (follow_files)
		check_files(&volume);
	return volume.check;
}

/* A cluster's entry has 12 bits, so it may lie in two blocks. */
static bool is_in_use(const struct volume *volume, u32 cluster)
{
	u32 at = cluster * 3 / 2, bits = 0, i;

	for (i = 0; i < 2 && (at + i) / volume->block_size < volume->fat->size; i++) {
		const u8 *fat =
			block(volume, volume->fat->reserved + (at + i) / volume->block_size);

		bits |= fat ? fat[(at + i) % volume->block_size] << 8 * i : 0;
	}
	return cluster % 2 ? bits >> 4 : bits & 0xfff;
}

/* On a disk with @heads and @sectors, does data give way to filler where the FAT's use ends? */
bool shugart_detect_fat_end_fits(struct shugart_detector *detector, u32 heads, u32 sectors)
{
	const u8 *used, *unused;
	struct volume volume;
	u32 last;

	if (!lay_out(&volume, detector, heads, sectors))
		return false;
	last = FIRST_CLUSTER + volume.clusters - 1;
	while (last >= FIRST_CLUSTER && !is_in_use(&volume, last))
		last--;
	if (last < FIRST_CLUSTER)
		return false;
	used = cluster_start(&volume, last);
	if (!used || is_filler(&volume, used))
		return false;
	unused = cluster_start(&volume, last + 1);
	return unused && is_filler(&volume, unused);
}
