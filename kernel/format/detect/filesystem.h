/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk's filesystem says of the disk: FAT and its variants, DFS, ADFS, MFS and HFS. */
#ifndef SHUGART_FORMAT_DETECT_FILESYSTEM_H
#define SHUGART_FORMAT_DETECT_FILESYSTEM_H

#include "format/track-map.h"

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
