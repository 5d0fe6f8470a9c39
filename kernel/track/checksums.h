/* SPDX-License-Identifier: GPL-2.0 */
/* A checksum of each sector that has been read from one track, by its ID. */
#ifndef SHUGART_TRACK_CHECKSUMS_H
#define SHUGART_TRACK_CHECKSUMS_H

#include "format/track-map.h"

/* Starts zeroed. */
struct shugart_checksums {
	struct shugart_mode mode;
	u16 count;
	u16 bytes; /* of those sectors */
	struct shugart_id id[SHUGART_MAX_SECTORS];
	u32 sum[SHUGART_MAX_SECTORS];
};

bool shugart_checksums_note(struct shugart_checksums *checksums,
			    const struct shugart_track_map *track, u32 slot, const u8 *payload);
bool shugart_checksums_match(const struct shugart_checksums *checksums,
			     const struct shugart_sector *sector, const u8 *payload);
void shugart_checksums_forget(struct shugart_checksums *checksums,
			      const struct shugart_sector *sector);
void shugart_checksums_clear(struct shugart_checksums *checksums);

#endif
