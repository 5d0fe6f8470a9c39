// SPDX-License-Identifier: GPL-2.0
/* Lays sectors and gaps out on a track. */
#include "codec/track.h"

#define LEAD_MIN 32

/* The slot of the first sector with this ID, or -ENOENT. */
int shugart_track_find(const struct shugart_track *track, struct shugart_id id)
{
	int slot;

	for (slot = 0; slot < track->sectors; slot++)
		if (shugart_id_equal(track->id[slot], id))
			return slot;
	return -ENOENT;
}

/* Bytes from the start of a sector's ID preamble to the end of its data. */
u32 shugart_sector_span(struct shugart_mode mode, u8 size_code)
{
	return shugart_field_bytes(mode, IBM_ID_BYTES) + shugart_framing(mode)->gap2 +
	       shugart_field_bytes(mode, shugart_sector_bytes(size_code));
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
 * Choose the gaps for a track that passes in @period_ns: IBM's where they fit,
 * and otherwise shorter ones and no index mark. -ENOSPC if nothing fits.
 */
int shugart_track_gaps(struct shugart_mode mode, u32 sectors, u8 size_code, u32 period_ns,
		       struct shugart_gaps *gaps)
{
	const struct shugart_framing *framing = shugart_framing(mode);
	const u32 usual = usual_gap3(mode, size_code);
	u32 used = sectors * shugart_sector_span(mode, size_code), spare;

	gaps->total = period_ns / shugart_bytes_ns(mode, 1);
	/* The speed may change a little between measuring it and writing. */
	used += gaps->total / 400;
	if (!sectors || used + LEAD_MIN + sectors * SHUGART_GAP3_MIN > gaps->total)
		return -ENOSPC;

	spare = gaps->total - used;
	gaps->lead = framing->gap4a + framing->preamble + framing->mark + framing->gap1;
	gaps->index_mark = spare >= gaps->lead + sectors * usual / 2;
	if (!gaps->index_mark)
		gaps->lead = LEAD_MIN;
	gaps->gap3 = min((spare - gaps->lead) / sectors, usual);
	return 0;
}

/* Put sectors that are in numerical order @interleave slots apart. */
void shugart_track_interleave(struct shugart_track *track, u32 interleave, u32 skew)
{
	struct shugart_id id[SHUGART_MAX_SECTORS];
	u32 slot = skew % track->sectors, i;
	u64 taken = 0;

	memcpy(id, track->id, sizeof(id));
	for (i = 0; i < track->sectors; i++) {
		while (taken & BIT_ULL(slot))
			slot = (slot + 1) % track->sectors;
		taken |= BIT_ULL(slot);
		track->id[slot] = id[i];
		slot = (slot + interleave) % track->sectors;
	}
}

/* Both fields of one sector. @data holds the whole track, in slot order. */
void shugart_encode_sector(struct shugart_encoder *encoder, const struct shugart_track *track,
			   u32 slot, const u8 *data)
{
	const struct shugart_framing *framing = shugart_framing(track->mode);
	const u32 length = shugart_sector_bytes(track->size_code);
	const u8 flags = track->flags[slot];

	shugart_encode_field(encoder, IBM_MARK_ID, (const u8 *)&track->id[slot], IBM_ID_BYTES,
			     false);
	shugart_encode_bytes(encoder, framing->filler, framing->gap2);
	if (flags & SHUGART_SECTOR_NO_DATA)
		shugart_encode_bytes(encoder, framing->filler,
				     shugart_field_bytes(track->mode, length));
	else
		shugart_encode_field(encoder, shugart_flags_mark(flags),
				     data + (size_t)slot * length, length,
				     flags & SHUGART_SECTOR_BAD_CRC);
}

static void encode_lead(struct shugart_encoder *encoder, const struct shugart_gaps *gaps)
{
	const struct shugart_framing *framing = shugart_framing(encoder->mode);

	if (!gaps->index_mark) {
		shugart_encode_bytes(encoder, framing->filler, gaps->lead);
		return;
	}
	shugart_encode_bytes(encoder, framing->filler, framing->gap4a);
	shugart_encode_index_mark(encoder);
	shugart_encode_bytes(encoder, framing->filler, framing->gap1);
}

/* One revolution from the index. Returns as shugart_encode_finish(). */
int shugart_encode_track(struct shugart_encoder *encoder, const struct shugart_track *track,
			 const u8 *data, const struct shugart_gaps *gaps)
{
	const u8 filler = shugart_framing(track->mode)->filler;
	u32 slot, used;

	encode_lead(encoder, gaps);
	for (slot = 0; slot < track->sectors; slot++) {
		shugart_encode_sector(encoder, track, slot, data);
		shugart_encode_bytes(encoder, filler, gaps->gap3);
	}
	used = encoder->cells / IBM_CELLS_PER_BYTE;
	if (used > gaps->total)
		return -ENOSPC;
	shugart_encode_bytes(encoder, filler, gaps->total - used);
	return shugart_encode_finish(encoder);
}
