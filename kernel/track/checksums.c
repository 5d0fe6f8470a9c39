// SPDX-License-Identifier: GPL-2.0
/* A checksum of each sector that has been read from one track, by its ID. */
#include <linux/jhash.h>

#include "track/channel.h"

static int find(const struct shugart_checksums *checksums, struct shugart_id id)
{
	int i;

	for (i = 0; i < checksums->count; i++)
		if (shugart_id_equal(checksums->id[i], id))
			return i;
	return -ENOENT;
}

void shugart_checksums_clear(struct shugart_checksums *checksums)
{
	checksums->count = 0;
	checksums->bytes = 0;
}

/* Note the checksum of a sector that was read. Returns false if it held other data before. */
bool shugart_checksums_note(struct shugart_checksums *checksums,
			    const struct shugart_track_map *track, u32 slot, const u8 *payload)
{
	const struct shugart_sector *sector = &track->sector[slot];
	u32 sum = jhash(payload, sector->size, 0);
	int at;

	if (sector->flags & SHUGART_SECTOR_BAD_CRC)
		return true;
	if (!shugart_mode_equal(checksums->mode, track->mode))
		shugart_checksums_clear(checksums);
	checksums->mode = track->mode;

	at = find(checksums, sector->id);
	if (at >= 0)
		return checksums->sum[at] == sum;
	/* The noted sectors must all fit in one track's buffer, so that they can be read again. */
	if (checksums->count < SHUGART_MAX_SECTORS &&
	    checksums->bytes + sector->size <= SHUGART_MAX_TRACK_BYTES) {
		checksums->id[checksums->count] = sector->id;
		checksums->sum[checksums->count++] = sum;
		checksums->bytes += sector->size;
	}
	return true;
}

/* Did the sector hold @payload when it was last seen, as far as a checksum can tell? */
bool shugart_checksums_match(const struct shugart_checksums *checksums,
			     const struct shugart_sector *sector, const u8 *payload)
{
	int at = find(checksums, sector->id);

	return at >= 0 && checksums->sum[at] == jhash(payload, sector->size, 0);
}

/* Call when @sectors are overwritten, or their data is in doubt. */
void shugart_checksums_forget(struct shugart_checksums *checksums,
			      const struct shugart_track_map *track, u64 sectors)
{
	u32 slot;

	shugart_for_each_sector(slot, sectors) {
		int at = find(checksums, track->sector[slot].id);

		if (at < 0)
			continue;
		checksums->count--;
		checksums->bytes -= track->sector[slot].size;
		checksums->id[at] = checksums->id[checksums->count];
		checksums->sum[at] = checksums->sum[checksums->count];
	}
}
