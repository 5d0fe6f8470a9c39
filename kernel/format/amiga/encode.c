// SPDX-License-Identifier: GPL-2.0
/* Lays Amiga sectors out on a track, and encodes them. */
#include "format/amiga/amiga.h"

/* The gap must take up a change of speed between measuring it and writing. */
#define GAP_MIN_SHARE 200

static void put_block(struct shugart_encoder *encoder, const void *block, u32 length)
{
	u8 half[SHUGART_BLOCK_BYTES / 2];
	u32 shift, i;

	for (shift = 2; shift--;) {
		for (i = 0; i < length / 2; i++)
			half[i] = shugart_gather(get_unaligned_be16(block + 2 * i) >> shift);
		shugart_encode_words(encoder, half, 1, length / 2, 0);
	}
}

static void put_sum(struct shugart_encoder *encoder, u32 sum)
{
	const u8 bytes[AMIGA_SUM_BYTES] = { sum >> 24, sum >> 16, sum >> 8, sum };

	put_block(encoder, bytes, sizeof(bytes));
}

/* A sector cannot be without data, so it gets a wrong checksum for that too. */
static void put_sector(struct shugart_encoder *encoder, const struct shugart_sector *sector,
		       u32 to_gap, const u8 *data)
{
	const bool bad = sector->flags & (SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA);
	const struct amiga_info info = {
		.version = AMIGA_VERSION,
		.track = 2 * sector->id.cylinder + sector->id.head,
		.number = sector->id.number,
		.to_gap = to_gap,
	};

	shugart_encode_bytes(encoder, 0, 2);
	shugart_encode_words(encoder, data, 0, 2, AMIGA_SYNC);
	put_block(encoder, &info, sizeof(info));
	put_block(encoder, sector->label.bytes, AMIGA_LABEL_BYTES);
	put_sum(encoder, shugart_amiga_sum((const u8 *)&info, sizeof(info)) ^
				 shugart_amiga_sum(sector->label.bytes, AMIGA_LABEL_BYTES));
	put_sum(encoder, shugart_amiga_sum(data, SHUGART_BLOCK_BYTES) ^ (bad ? 0x55555555 : 0));
	put_block(encoder, data, SHUGART_BLOCK_BYTES);
}

/* Nearly all of the gap comes first, which leaves time for a break before reading back. */
int shugart_amiga_lay_out(struct shugart_track_map *track, u32 period_ns)
{
	const u32 total = period_ns / shugart_bytes_ns(track->mode, 1);
	const u32 used = track->count * AMIGA_SPAN;
	u32 slot;

	if (used + total / GAP_MIN_SHARE > total)
		return -ENOSPC;
	for (slot = 0; slot < track->count; slot++)
		track->sector[slot].angle_ns =
			shugart_bytes_ns(track->mode, (total - used) * 15 / 16 + slot * AMIGA_SPAN);
	return 0;
}

/* An Amiga cannot read a track with gaps between sectors, so only the first angle counts. */
int shugart_amiga_encode_track(struct shugart_encoder *encoder,
			       const struct shugart_track_map *track, const u8 *data, u32 length_ns)
{
	const u32 byte_ns = shugart_bytes_ns(track->mode, 1), total = length_ns / byte_ns;
	const u32 lead = track->count ? track->sector->angle_ns / byte_ns : 0;
	const u32 used = lead + track->count * AMIGA_SPAN;
	u32 slot;

	if (used > total)
		return -ENOSPC;
	shugart_encode_bytes(encoder, 0, lead);
	for (slot = 0; slot < track->count; slot++) {
		const struct shugart_sector *sector = &track->sector[slot];

		if (sector->size != SHUGART_BLOCK_BYTES)
			return -ENOSPC;
		put_sector(encoder, sector, track->count - slot, data + sector->offset);
	}
	shugart_encode_bytes(encoder, 0, total - used);
	return shugart_encode_finish(encoder);
}
