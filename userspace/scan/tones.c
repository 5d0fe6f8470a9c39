// SPDX-License-Identifier: GPL-2.0
/*
 * Gives a steady tone its true length again, where captures were joined within it. A long run of
 * one byte is such a tone, and the clock cannot say how many repeats a join has lost or added. If
 * the run is in an MFM sector, the gap can: it must start where the sector's length says.
 */
#include "scan/state.h"

/* The cells of the gap byte 4E, without the first, which depends on the byte before. */
#define GAP_CELLS 0x1254
#define GAP_MASK 0x7fff
#define CRC_BYTES 2
/* The gap is looked for within this many intervals of where the sector seems to end. */
#define REACH 1000

struct mender {
	struct shugart_decoder decoder;
	struct shugart_sector_flux sector;
	struct shugart_decoded decoded;
	u8 payload[SHUGART_FIELD_MAX];
	u16 trial[SCAN_OVERLAP + 4 * REACH];
};

/* By how many repeats a tone may be too long, the least first. Each is a chance to fool the CRC. */
struct slips {
	u32 count;
	s32 repeats[SHUGART_CANDIDATES];
};

/* Returns false if @flux has no data field. */
static bool decode(struct mender *mender, struct shugart_flux flux)
{
	mender->sector.flux = flux;
	return !shugart_ibm_format.decode_sector(&mender->decoder, &mender->sector, mender->payload,
						 &mender->decoded);
}

/* Decode the last sector whose ID ends before interval @at. Returns false unless it lies across. */
static bool decode_sector_at(struct mender *mender, const struct stream *stream, u32 at)
{
	const u32 from = at - min_t(u32, at, SCAN_OVERLAP);
	const struct shugart_flux before = { stream->ns + from, at - from };
	struct shugart_sector_flux *sector = &mender->sector;
	struct shugart_header header;
	u32 cursor = 0, first = 0;

	if (!shugart_ibm_format.recognise(&mender->decoder, before, &sector->mode) ||
	    sector->mode.encoding != SHUGART_MFM)
		return false;
	while (shugart_ibm_format.find_header(&mender->decoder, sector->mode, before, &cursor,
					      &header)) {
		sector->header = header;
		first = from + cursor;
	}
	if (sector->header.id.size_code > IMAGE_SIZE_CODE_MAX)
		return false;
	sector->size = shugart_sector_bytes(sector->header.id.size_code);
	return decode(mender, (struct shugart_flux){ stream->ns + first,
						     min_t(u32, stream->count - first,
							   SCAN_OVERLAP + 2 * REACH) }) &&
	       first + mender->decoded.end > at;
}

static s32 count_cells(const struct mender *mender, const u16 *ns, u32 count)
{
	const u32 cell_ns = mender->sector.header.cell_ns;
	s32 cells = 0;

	for (u32 i = 0; i < count; i++)
		cells += (ns[i] + cell_ns / 2) / cell_ns;
	return cells;
}

static void add_slip(struct slips *slips, s32 repeats)
{
	for (u32 i = 0; i < slips->count; i++)
		if (abs(repeats) < abs(slips->repeats[i]))
			swap(repeats, slips->repeats[i]);
	if (slips->count < ARRAY_SIZE(slips->repeats))
		slips->repeats[slips->count++] = repeats;
}

static bool is_gap_byte(u64 cells, u32 bytes_back)
{
	return (cells >> bytes_back * SHUGART_CELLS_PER_BYTE & GAP_MASK) == GAP_CELLS;
}

/* The CRC may end in a gap byte, so the true gap starts at the first or the second of a row. */
static bool may_start_gap(u64 cells)
{
	return is_gap_byte(cells, 0) && !(is_gap_byte(cells, 1) && is_gap_byte(cells, 2));
}

static struct slips list_slips(const struct mender *mender, s32 repeat_cells)
{
	const struct shugart_flux flux = mender->sector.flux;
	const u32 end = mender->decoded.end, from = end - min_t(u32, end, REACH);
	const u16 last_word = mender->decoder.cells.word[mender->sector.size + CRC_BYTES];
	/* Where the byte in the low bits of @seen starts, in cells from the end of the CRC. */
	s32 start = -count_cells(mender, flux.ns + from, end - from) -
		    __builtin_ctz(last_word | BIT(SHUGART_CELLS_PER_BYTE)) - SHUGART_CELLS_PER_BYTE;
	struct slips slips = {};
	u64 seen = 0;

	for (u32 i = from; i < min(flux.count, end + REACH); i++) {
		for (s32 left = count_cells(mender, flux.ns + i, 1); left > 0; left--) {
			seen = seen << 1 | (left == 1);
			start++;
			if (may_start_gap(seen) && !(start % repeat_cells))
				add_slip(&slips, start / repeat_cells);
		}
	}
	return slips;
}

static void mend_tone(struct mender *mender, struct stream *stream, const struct tone *tone)
{
	struct shugart_flux flux;
	struct slips slips;
	struct tone own;

	if (!decode_sector_at(mender, stream, tone->at) || mender->decoded.checksum_ok)
		return;
	flux = mender->sector.flux;
	own = (struct tone){ tone->at - (flux.ns - stream->ns), tone->period };
	slips = list_slips(mender, count_cells(mender, stream->ns + tone->at, tone->period) ?: 1);

	for (u32 i = 0; i < slips.count; i++) {
		const s32 more = -slips.repeats[i];
		struct shugart_flux trial = { mender->trial };

		if (abs(more) * tone->period > min_t(u32, own.at, 2 * REACH))
			continue;
		memcpy(mender->trial, flux.ns, flux.count * sizeof(*flux.ns));
		trial.count = tone_stretch(&own, more, mender->trial, flux.count);
		if (decode(mender, trial) && mender->decoded.good) {
			stream_stretch(stream, tone, more);
			return;
		}
	}
}

/* No capture may be added to @stream afterwards. */
void scan_mend_tones(struct stream *stream)
{
	struct mender *mender __auto_free = stream->tones ? must_calloc(1, sizeof(*mender)) : NULL;

	/* Go backwards, as a change moves all that follows it. */
	while (stream->tones)
		mend_tone(mender, stream, &stream->tone[--stream->tones]);
}
