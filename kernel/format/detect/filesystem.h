/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk's filesystem says of the disk: FAT and its variants, DFS, ADFS, MFS and HFS. */
#ifndef SHUGART_FORMAT_DETECT_FILESYSTEM_H
#define SHUGART_FORMAT_DETECT_FILESYSTEM_H

#include "format/track-map.h"

/* A FAT boot sector. The Atari's and MSX's have these fields, but none of the signatures. */
#define BPB_SECTOR_SIZE 11
#define BPB_CLUSTER_SIZE 13
#define BPB_RESERVED 14
#define BPB_FATS 16
#define BPB_ROOT_ENTRIES 17
#define BPB_TOTAL 19
#define BPB_FAT_SIZE 22
#define BPB_SECTORS 24
#define BPB_HEADS 26

/* Acorn's. The catalogue's fields count from DFS_CATALOGUE, and the rest from the disk's start. */
#define DFS_SECTORS 10
#define DFS_CATALOGUE 0x100
#define DFS_FILES 5 /* times 8 */
#define DFS_TOTAL_HIGH 6
#define DFS_TOTAL_LOW 7
#define DFS_UNUSED_BITS 0xcc
#define ADFS_OLD_TOTAL 0xfc /* in units of 256 bytes */

/* The master directory block, as far as MFS and HFS agree on it. */
#define MDB_SECTOR 2
#define MDB_MFS 0xd2d7
#define MDB_HFS 0x4244
#define MDB_BLOCKS 18
#define MDB_BLOCK_SIZE 20

/* Counts are in sectors. */
struct shugart_fat {
	u16 reserved, copies, size, root_size, cluster_size;
};

struct shugart_claim {
	u32 total; /* sectors; 0 if no filesystem was recognised */
	u8 sectors; /* on a track; 0 if it does not say */
	u8 heads; /* 0 if it does not say, and @total is for one side */
	struct shugart_fat fat; /* no copies unless it is FAT */
};

/* The sectors of a track that have been read. */
struct shugart_track_data {
	const struct shugart_track_map *track;
	const u8 *data;
	u64 good;
};

const u8 *shugart_sector_data(const struct shugart_track_data *from, u32 number, u8 size_code);
struct shugart_claim shugart_filesystem_claim(const struct shugart_track_data *data,
					      const struct shugart_track_layout *layout);
u32 shugart_mac_volume_bytes(const struct shugart_track_data *data);

#endif
