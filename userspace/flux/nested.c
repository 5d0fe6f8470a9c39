// SPDX-License-Identifier: GPL-2.0
/*
 * Flux for an MFM track whose good sectors overlap, as on some protected disks. A controller reads
 * straight through sync bytes, so a sector's data shows where the next one's ID lies within it.
 */
#include "flux/flux.h"
#include "format/ibm/encode.h"

#define TRACK_BYTES_MAX 12500
#define SYNC_BYTES 3
#define MARK_BYTES (SYNC_BYTES + 1)
#define GAP_MAX 40

struct nest {
	u8 bytes[TRACK_BYTES_MAX];
	bool is_sync[TRACK_BYTES_MAX];
	u32 end, size; /* bytes so far, and on the whole track */
	u32 gap; /* before a sector that lies in no other */
	struct shugart_mode mode;
};

static void fill_to(struct nest *nest, u32 end, u8 byte)
{
	while (nest->end < min(end, nest->size))
		nest->bytes[nest->end++] = byte;
}

/* A field is a mark, its payload and their CRC. Returns its length. */
static u32 make_field(const struct nest *nest, u8 mark, const void *payload, u32 length, u8 *field)
{
	const u16 crc = shugart_ibm_field_crc(nest->mode, mark, payload, length);

	memset(field, IBM_MFM_SYNC_BYTE, SYNC_BYTES);
	field[SYNC_BYTES] = mark;
	memcpy(mempcpy(field + MARK_BYTES, payload, length), (u8[]){ crc >> 8, crc },
	       IBM_CRC_BYTES);
	return MARK_BYTES + length + IBM_CRC_BYTES;
}

/*
 * Put @field where the track has its first @known bytes between @from and @to, or else at @usual.
 * Returns where it ends; 0 if it has no room, or contradicts what is there.
 */
static u32 put_field(struct nest *nest, const u8 *field, u32 length, u32 known, u32 from, u32 to,
		     u32 usual)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(nest->mode);
	const u8 *found = memmem(nest->bytes + from, min(to, nest->end) - from, field, known);
	const u32 at = found ? found - nest->bytes : usual;

	if (at + length > nest->size)
		return 0;
	fill_to(nest, at - framing->preamble, framing->filler);
	fill_to(nest, at, 0);
	if (memcmp(nest->bytes + at, field, min(length, nest->end - at)) != 0)
		return 0;
	memcpy(nest->bytes + at, field, length);
	memset(nest->is_sync + at, true, SYNC_BYTES);
	nest->end = max(nest->end, at + length);
	return at + length;
}

/* Its ID is sought from @from on. Returns where that ends, or 0. A bad sector gets only its marks. */
static u32 put_sector(struct nest *nest, const struct sector *sector, u32 from)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(nest->mode);
	u8 field[MARK_BYTES + (128 << IMAGE_SIZE_CODE_MAX) + IBM_CRC_BYTES];
	u32 length = make_field(nest, IBM_MARK_ID, &sector->id, IBM_ID_BYTES, field);
	const u32 id_end = put_field(nest, field, length, length, from, nest->end,
				     nest->end + nest->gap + framing->preamble);

	if (!id_end || sector->flags & SHUGART_SECTOR_NO_DATA)
		return id_end;
	length = make_field(nest, shugart_ibm_flags_mark(sector->flags), sector->data,
			    sector_bytes(sector), field);
	return put_field(nest, field, sector_is_good(sector) ? length : MARK_BYTES, MARK_BYTES,
			 id_end, id_end + framing->mark_limit,
			 id_end + framing->gap2 + framing->preamble) ?
		       id_end :
		       0;
}

static bool lay_out(struct nest *nest, const struct track *track)
{
	u32 id_end = 0;

	memset(nest->is_sync, false, sizeof(nest->is_sync));
	nest->end = 0;
	track_for_each(track, sector) {
		if (!shugart_mode_equal(sector->mode, nest->mode))
			return false;
		id_end = put_sector(nest, sector, id_end);
		if (!id_end)
			return false;
	}
	return nest->end + nest->gap <= nest->size;
}

/* @ns has room for TURN_FLUX_MAX intervals. Returns how many it gets; 0 if the sectors do not fit. */
u32 flux_of_nested_sectors(const struct track *track, u32 period_ns, u16 *ns)
{
	struct nest *nest __auto_free = must_calloc(1, sizeof(*nest));
	struct shugart_encoder encoder = { track->mode, .flux = ns, .size = TURN_FLUX_MAX };

	nest->mode = track->mode;
	nest->size = period_ns / shugart_bytes_ns(track->mode, 1);
	if (track->mode.encoding != SHUGART_MFM || nest->size > TRACK_BYTES_MAX)
		return 0;
	for (nest->gap = GAP_MAX; !lay_out(nest, track); nest->gap /= 2)
		if (nest->gap < IBM_GAP3_MIN)
			return 0;
	fill_to(nest, nest->size, shugart_ibm_framing(nest->mode)->filler);
	for (u32 i = 0; i < nest->size; i++)
		shugart_encode_words(&encoder, nest->bytes + i, 0, 1,
				     nest->is_sync[i] ? IBM_MFM_SYNC : 0);
	return shugart_encode_finish(&encoder);
}
