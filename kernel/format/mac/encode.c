// SPDX-License-Identifier: GPL-2.0
/* Lays Macintosh sectors and gaps out on a track, and encodes them. */
#include "format/mac/mac.h"

#define USUAL_INTERLEAVE 2
#define USUAL_GAP_CELLS 400
/* Of a revolution: for a change of speed, and for the drive to be ready to read the track back. */
#define LEAD_SHARE 66

/*
 * A drive wants a pulse within 8 us of WRITE GATE's opening and shutting. Sync bytes
 * have longer intervals than that in the inner zones, so a gap is pulses alone.
 */
static void put_gap(struct shugart_encoder *encoder, u32 cells)
{
	shugart_encode_cells(encoder, 1, 1, cells);
}

static void put_gap_to(struct shugart_encoder *encoder, u32 cells)
{
	put_gap(encoder, cells - min(cells, encoder->cells));
}

static void put_mark(struct shugart_encoder *encoder, u32 mark)
{
	shugart_encode_cells(encoder, MAC_SYNC, MAC_SYNC_CELLS, MAC_SYNCS);
	shugart_encode_cells(encoder, mark, MAC_MARK_CELLS, 1);
}

static void put_trailer(struct shugart_encoder *encoder)
{
	shugart_encode_cells(encoder, MAC_TRAILER, MAC_TRAILER_CELLS, 1);
	put_gap(encoder, MAC_PAD_CELLS);
}

static void put_nibble(struct shugart_encoder *encoder, u8 nibble)
{
	shugart_encode_cells(encoder, shugart_mac_cells_of(nibble), 8, 1);
}

/* Three bytes at a time: a nibble with the top two bits of each, and then the rest of each. */
static void put_bytes(struct shugart_encoder *encoder, const u8 *bytes, u32 length)
{
	u32 count, i;

	for (; length; bytes += count, length -= count) {
		u32 tops = 0, cells = 0;

		count = min(length, 3U);
		for (i = 0; i < count; i++) {
			tops |= bytes[i] >> 6 << (4 - 2 * i);
			cells = cells << 8 | shugart_mac_cells_of(bytes[i]);
		}
		cells |= (u32)shugart_mac_cells_of(tops) << 8 * count;
		shugart_encode_cells(encoder, cells, 8 * (count + 1), 1);
	}
}

static void put_id(struct shugart_encoder *encoder, const struct shugart_sector *sector)
{
	const struct shugart_id id = sector->id;
	const u8 nibbles[] = {
		[MAC_CYLINDER] = id.cylinder,
		[MAC_NUMBER] = id.number,
		[MAC_SIDE] = (id.head ? MAC_SIDE_HEAD : 0) | id.cylinder / 64,
		[MAC_FORMAT] = sector->label.bytes[SHUGART_LABEL_MAC_FORMAT],
	};
	u32 i;
	u8 sum = 0;

	put_mark(encoder, MAC_ID_MARK);
	for (i = 0; i < sizeof(nibbles); i++) {
		put_nibble(encoder, nibbles[i]);
		sum ^= nibbles[i];
	}
	put_nibble(encoder, sum);
	put_trailer(encoder);
}

static void put_data(struct shugart_encoder *encoder, const struct shugart_sector *sector,
		     const u8 *payload, bool bad_sum)
{
	u8 bytes[MAC_BYTES], sum[MAC_SUM_BYTES];

	memcpy(bytes, sector->label.bytes, MAC_TAG_BYTES);
	memcpy(bytes + MAC_TAG_BYTES, payload, SHUGART_BLOCK_BYTES);
	shugart_mac_scramble(bytes, false, sum);
	if (bad_sum)
		sum[0] = ~sum[0];

	put_mark(encoder, MAC_DATA_MARK);
	put_nibble(encoder, sector->id.number);
	put_bytes(encoder, bytes, sizeof(bytes));
	put_bytes(encoder, sum, sizeof(sum));
	put_trailer(encoder);
}

int shugart_mac_encode_sector(struct shugart_encoder *encoder, const struct shugart_sector *sector,
			      const u8 *payload)
{
	if (sector->size != SHUGART_BLOCK_BYTES)
		return -ENOSPC;
	put_data(encoder, sector, payload, false);
	return shugart_encode_finish(encoder);
}

/* The first sector's format byte, if it has one, holds for all and states the interleave. */
void shugart_mac_prepare_track(struct shugart_track_map *track, u32 heads, u32 period_ns)
{
	u8 format = track->sector->label.bytes[SHUGART_LABEL_MAC_FORMAT];
	u32 slot;

	if (!format)
		format = (heads == 2 ? MAC_FORMAT_TWO_SIDES : 0) | USUAL_INTERLEAVE;
	for (slot = 0; slot < track->count; slot++)
		track->sector[slot].label.bytes[SHUGART_LABEL_MAC_FORMAT] = format;
	shugart_track_interleave(track, format & MAC_FORMAT_INTERLEAVE, 0);
}

/* The gaps share out the room, up to their usual length. The rest comes before the sectors. */
int shugart_mac_lay_out(struct shugart_track_map *track, u32 period_ns)
{
	const u32 total = period_ns / shugart_cell_ns(track->mode),
		  room = total - total / LEAD_SHARE;
	u32 pitch, lead, slot;

	if (!track->count || room / track->count < MAC_SPAN_CELLS + MAC_GAP_MIN_CELLS)
		return -ENOSPC;
	pitch = min_t(u32, room / track->count, MAC_SPAN_CELLS + USUAL_GAP_CELLS);
	lead = total - (track->count - 1) * pitch - MAC_SPAN_CELLS - MAC_GAP_MIN_CELLS;
	for (slot = 0; slot < track->count; slot++)
		track->sector[slot].angle_ns = shugart_mac_ns(track->mode, lead + slot * pitch);
	return 0;
}

int shugart_mac_encode_track(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			     const u8 *data, u32 length_ns)
{
	const u32 cell = shugart_cell_length(track->mode);
	const u32 total = div_u64((u64)length_ns << 8, cell);
	u32 slot;

	for (slot = 0; slot < track->count; slot++) {
		const struct shugart_sector *sector = &track->sector[slot];

		if (sector->size != SHUGART_BLOCK_BYTES)
			return -ENOSPC;
		put_gap_to(encoder, div_u64((u64)sector->angle_ns << 8, cell));
		put_id(encoder, sector);
		if (!(sector->flags & SHUGART_SECTOR_NO_DATA))
			put_data(encoder, sector, data + sector->offset,
				 sector->flags & SHUGART_SECTOR_BAD_CRC);
	}
	if (encoder->cells > total)
		return -ENOSPC;
	put_gap_to(encoder, total);
	return shugart_encode_finish(encoder);
}
