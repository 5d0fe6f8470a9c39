// SPDX-License-Identifier: GPL-2.0
/*
 * Encodes a track whose sectors have given places. A disk's flaws may lie in its
 * gaps, so a sector that is moved may not survive.
 */
#include "codec/place.h"

/* Bytes of index mark and gap before the sector, where there is room to spare for them. */
static u32 prefix(const struct shugart_track *track, const struct shugart_places *places, u32 slot)
{
	const struct shugart_framing *framing = shugart_framing(track->mode);
	u32 bytes = framing->preamble + framing->mark + framing->gap1;
	u32 end =
		places->at[track->sectors - 1] + shugart_sector_span(track->mode, track->size_code);

	if (slot || places->at[0] < bytes || end + 3 * bytes > places->total + places->at[0])
		return 0;
	return bytes;
}

static u32 extent(const struct shugart_track *track, const struct shugart_places *places, u32 slot)
{
	return prefix(track, places, slot) + shugart_sector_span(track->mode, track->size_code);
}

/* Bytes from the index to the end of the gap before @slot. */
u32 shugart_place_start(const struct shugart_track *track, const struct shugart_places *places,
			u32 slot)
{
	return places->at[slot] - prefix(track, places, slot);
}

/* The length of that gap; negative if a faster drive has made the sectors overlap. */
s32 shugart_place_gap(const struct shugart_track *track, const struct shugart_places *places,
		      u32 slot)
{
	u32 end = places->at[(slot ?: track->sectors) - 1] +
		  shugart_sector_span(track->mode, track->size_code);

	return (s32)(shugart_place_start(track, places, slot) + (slot ? 0 : places->total) - end);
}

/* Fill @offset, from the first sector on. Sectors move only to make room, and no further. */
static int arrange(const struct shugart_track *track, const struct shugart_places *places,
		   const struct shugart_splice *splice, s32 *offset)
{
	u32 origin = shugart_place_start(track, places, splice->first), i;
	s32 bound = 0;

	for (i = 0; i < track->sectors; i++) {
		u32 slot = (splice->first + i) % track->sectors;
		s32 wanted = shugart_place_start(track, places, slot) - origin +
			     (slot < splice->first ? places->total : 0);

		offset[i] = max(wanted, bound);
		bound = offset[i] + extent(track, places, slot) + SHUGART_GAP3_MIN;
	}
	for (bound = places->total - splice->gap; i--; bound = offset[i] - SHUGART_GAP3_MIN) {
		bound -= extent(track, places, (splice->first + i) % track->sectors);
		offset[i] = min(offset[i], bound);
	}
	return offset[0] < 0 ? -ENOSPC : 0;
}

static void fill_to(struct shugart_encoder *encoder, u32 bytes)
{
	shugart_encode_bytes(encoder, shugart_framing(encoder->mode)->filler,
			     bytes - min(bytes, encoder->cells / IBM_CELLS_PER_BYTE));
}

/* Returns the number of intervals, or -ENOSPC if the sectors leave too small a gap. */
int shugart_encode_placed(struct shugart_encoder *encoder, const struct shugart_track *track,
			  const u8 *data, const struct shugart_places *places,
			  const struct shugart_splice *splice)
{
	s32 offset[SHUGART_MAX_SECTORS] = {};
	u32 i;

	if (arrange(track, places, splice, offset))
		return -ENOSPC;
	for (i = 0; i < track->sectors; i++) {
		u32 slot = (splice->first + i) % track->sectors;
		u32 before = prefix(track, places, slot);

		fill_to(encoder, splice->lead + offset[i]);
		if (before)
			shugart_encode_index_mark(encoder);
		fill_to(encoder, splice->lead + offset[i] + before);
		shugart_encode_sector(encoder, track, slot, data);
	}
	fill_to(encoder, splice->length);
	return shugart_encode_finish(encoder);
}
