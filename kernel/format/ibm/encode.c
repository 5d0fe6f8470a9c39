// SPDX-License-Identifier: GPL-2.0
/* Lays IBM sectors and gaps out on a track, and encodes them. */
#include "format/ibm/encode.h"

/* Bytes from the index to the first sector, on a track with no index mark. */
#define LEAD_MIN 32
/* A squeezed sector has three bytes of preamble, after one of gap. */
#define SQUEEZED_PREAMBLE 3
#define SQUEEZED_GAP 1
/* A controller needs a gap this long to get from one sector to the next. */
#define TURNAROUND_NS (500 * NSEC_PER_USEC)

static void put_mark(struct shugart_encoder *encoder, u32 preamble, u8 mark, u16 mfm_sync,
		     u8 fm_clock)
{
	shugart_encode_bytes(encoder, 0, preamble);
	if (encoder->mode.encoding == SHUGART_FM) {
		shugart_encode_words(encoder, &mark, 0, 1,
				     shugart_spread(fm_clock) << 1 | shugart_spread(mark));
		return;
	}
	shugart_encode_words(encoder, &mark, 0, 3, mfm_sync);
	shugart_encode_bytes(encoder, mark, 1);
}

static void put_gap(struct shugart_encoder *encoder, u32 bytes)
{
	shugart_encode_bytes(encoder, shugart_ibm_framing(encoder->mode)->filler, bytes);
}

/* Extend the gap until the flux is @bytes long. */
static void put_gap_to(struct shugart_encoder *encoder, u32 bytes)
{
	put_gap(encoder, bytes - min(bytes, encoder->cells / SHUGART_CELLS_PER_BYTE));
}

static void put_field(struct shugart_encoder *encoder, u32 preamble, u8 mark, const u8 *payload,
		      u32 length, bool bad_crc)
{
	u16 crc = shugart_ibm_field_crc(encoder->mode, mark, payload, length);

	if (bad_crc)
		crc = ~crc;
	put_mark(encoder, preamble, mark, IBM_MFM_SYNC, IBM_FM_MARK_CLOCK);
	shugart_encode_words(encoder, payload, 1, length, 0);
	shugart_encode_bytes(encoder, crc >> 8, 1);
	shugart_encode_bytes(encoder, crc, 1);
}

void shugart_ibm_encode_field(struct shugart_encoder *encoder, u8 mark, const u8 *payload,
			      u32 length, bool bad_crc)
{
	put_field(encoder, shugart_ibm_framing(encoder->mode)->preamble, mark, payload, length,
		  bad_crc);
}

/* A data field that replaces an old one. A byte of gap shields its CRC. */
int shugart_ibm_encode_data(struct shugart_encoder *encoder, const u8 *payload, u32 length)
{
	shugart_ibm_encode_field(encoder, IBM_MARK_DATA, payload, length, false);
	put_gap(encoder, 1);
	return shugart_encode_finish(encoder);
}

static u32 usual_gap3(struct shugart_mode mode, u8 size_code)
{
	static const u8 usual[][SHUGART_MAX_SIZE_CODE + 1] = {
		[SHUGART_MFM] = { 40, 54, 84, 116 },
		[SHUGART_FM] = { 27, 42, 58, 138 },
	};

	return usual[mode.encoding][min_t(u8, size_code, SHUGART_MAX_SIZE_CODE)];
}

/*
 * The way that an Atari ST gets 11 sectors on a track. A high-density track that is
 * this full is a sign of the wrong drive, so there it is not tried.
 */
static int squeeze(struct shugart_track_map *track, u32 total)
{
	const struct shugart_mode mode = track->mode;
	const u32 saved = shugart_ibm_framing(mode)->preamble - SQUEEZED_PREAMBLE - SQUEEZED_GAP;
	u32 at = 0, slot;

	if (mode.encoding != SHUGART_MFM || shugart_mode_is_high(mode) || !track->count)
		return -ENOSPC;
	for (slot = 0; slot < track->count; slot++) {
		struct shugart_sector *sector = &track->sector[slot];

		if (slot)
			sector->flags |= SHUGART_SECTOR_SQUEEZED;
		sector->angle_ns = shugart_bytes_ns(mode, at);
		at += shugart_ibm_sector_span(mode, sector->size) - saved;
	}
	return at + saved + SQUEEZED_GAP > total ? -ENOSPC : 0;
}

/* IBM's gaps where they fit, and otherwise shorter ones and no index mark. */
int shugart_ibm_lay_out(struct shugart_track_map *track, u32 period_ns)
{
	const struct shugart_mode mode = track->mode;
	const u32 total = period_ns / shugart_bytes_ns(mode, 1);
	u32 at = shugart_ibm_framing(mode)->gap4a + shugart_ibm_index_mark_bytes(mode);
	u32 used = total / 400; /* the speed may change between measuring it and writing */
	u32 usual = 0, share, slot;

	for (slot = 0; slot < track->count; slot++) {
		used += shugart_ibm_sector_span(mode, track->sector[slot].size);
		usual += usual_gap3(mode, track->sector[slot].id.size_code);
		track->sector[slot].flags &=
			~(SHUGART_SECTOR_AFTER_INDEX_MARK | SHUGART_SECTOR_SQUEEZED);
	}
	if (!track->count || used + LEAD_MIN + track->count * IBM_GAP3_MIN > total)
		return squeeze(track, total);

	if (total - used >= at + usual / 2)
		track->sector->flags |= SHUGART_SECTOR_AFTER_INDEX_MARK;
	else
		at = LEAD_MIN;
	share = (total - used - at) / track->count;
	for (slot = 0; slot < track->count; slot++) {
		struct shugart_sector *sector = &track->sector[slot];

		sector->angle_ns = shugart_bytes_ns(mode, at);
		at += shugart_ibm_sector_span(mode, sector->size) +
		      min(share, usual_gap3(mode, sector->id.size_code));
	}
	return 0;
}

/* A track whose gaps are short gets an interleave. */
void shugart_ibm_prepare_track(struct shugart_track_map *track, u32 heads, u32 period_ns)
{
	const struct shugart_sector *sector = track->sector;
	u32 slot;

	if (track->count < 2 || shugart_ibm_lay_out(track, period_ns))
		return;
	for (slot = 0; slot < track->count; slot++)
		track->sector[slot].flags = 0;
	if (sector[1].angle_ns - sector->angle_ns <
	    shugart_sector_timing(track->mode, sector->id.size_code).span_ns + TURNAROUND_NS)
		shugart_track_interleave(track, 2, 0);
}

static void put_sector(struct shugart_encoder *encoder, const struct shugart_sector *sector,
		       const u8 *data)
{
	u32 preamble = shugart_ibm_framing(encoder->mode)->preamble;

	if (sector->flags & SHUGART_SECTOR_SQUEEZED) {
		put_gap(encoder, SQUEEZED_GAP);
		preamble = SQUEEZED_PREAMBLE;
	}
	put_field(encoder, preamble, IBM_MARK_ID, (const u8 *)&sector->id, IBM_ID_BYTES, false);
	put_gap(encoder, shugart_ibm_framing(encoder->mode)->gap2);
	if (sector->flags & SHUGART_SECTOR_NO_DATA)
		put_gap(encoder, shugart_ibm_field_bytes(encoder->mode, sector->size));
	else
		shugart_ibm_encode_field(encoder, shugart_ibm_flags_mark(sector->flags),
					 data + sector->offset, sector->size,
					 sector->flags & SHUGART_SECTOR_BAD_CRC);
}

int shugart_ibm_encode_track(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			     const u8 *data, u32 length_ns)
{
	const u32 byte_ns = shugart_bytes_ns(track->mode, 1);
	const u32 index_mark = shugart_ibm_index_mark_bytes(track->mode);
	u32 slot;

	for (slot = 0; slot < track->count; slot++) {
		const struct shugart_sector *sector = &track->sector[slot];
		u32 at = (sector->angle_ns + byte_ns / 2) / byte_ns;

		if (sector->flags & SHUGART_SECTOR_AFTER_INDEX_MARK && at >= index_mark) {
			put_gap_to(encoder, at - index_mark);
			put_mark(encoder, shugart_ibm_framing(track->mode)->preamble,
				 IBM_MARK_INDEX, IBM_MFM_INDEX_SYNC, IBM_FM_INDEX_CLOCK);
		}
		put_gap_to(encoder, at);
		put_sector(encoder, sector, data);
	}
	if (encoder->cells / SHUGART_CELLS_PER_BYTE > length_ns / byte_ns)
		return -ENOSPC;
	put_gap_to(encoder, length_ns / byte_ns);
	return shugart_encode_finish(encoder);
}
