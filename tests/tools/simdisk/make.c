// SPDX-License-Identifier: GPL-2.0
/* Encodes the image's tracks, with the oddities that the settings ask for. */
#include "format/ibm/decode.h"
#include "format/ibm/encode.h"
#include "simdisk.h"

/* Sectors as close together as a formatter can put them. */
static int encode_tightly(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			  const u8 *data)
{
	shugart_encode_bytes(encoder, 0x4e, 10);
	for (u32 slot = 0; slot < track->count; slot++) {
		const struct shugart_sector *sector = &track->sector[slot];
		u16 crc = shugart_ibm_field_crc(track->mode, IBM_MARK_ID, (const u8 *)&sector->id,
						IBM_ID_BYTES);
		const u8 rest[] = { IBM_MARK_ID,
				    sector->id.cylinder,
				    sector->id.head,
				    sector->id.number,
				    sector->id.size_code,
				    crc >> 8,
				    crc };

		shugart_encode_bytes(encoder, 0, 3);
		shugart_encode_words(encoder, rest, 0, 3, IBM_MFM_SYNC);
		shugart_encode_words(encoder, rest, 1, sizeof(rest), 0);
		shugart_encode_bytes(encoder, 0x4e, 22);
		shugart_ibm_encode_field(encoder, IBM_MARK_DATA, data + sector->offset,
					 sector->size, false);
		shugart_encode_bytes(encoder, 0x4e, 2);
	}
	shugart_encode_bytes(encoder, 0x4e,
			     period_ns / shugart_bytes_ns(track->mode, 1) -
				     encoder->cells / SHUGART_CELLS_PER_BYTE);
	return shugart_encode_finish(encoder);
}

static void add_oddities(struct shugart_track_map *track, u32 base, u8 first)
{
	for (u32 slot = 0; slot < track->count; slot++) {
		struct shugart_sector *sector = &track->sector[slot];
		u32 offset = base + sector->offset;

		if (setting[DELETED] && slot % 2)
			sector->flags |= SHUGART_SECTOR_DELETED;
		if (setting[OTHER_MARKS] && slot % 3)
			sector->flags |= SHUGART_SECTOR_OTHER_MARK;
		if (offset == setting[TWIN])
			sector->id.number = first;
		if (offset == setting[BAD_CRC])
			sector->flags |= SHUGART_SECTOR_BAD_CRC;
		if (offset == setting[NO_DATA])
			sector->flags |= SHUGART_SECTOR_NO_DATA;
		if (offset == setting[NO_ID])
			sector->id.number = 0xf7;
	}
}

/* No byte is zero, and no two sectors that lie near each other have the same. */
static void add_labels(struct shugart_track_map *track, u32 base, bool filled)
{
	const u32 size = filled ? shugart_format_for(track->mode)->label_size : 0;

	for (u32 slot = 0; slot < track->count; slot++) {
		struct shugart_sector *sector = &track->sector[slot];
		u32 block = (base + sector->offset) / sector->size;

		for (u32 i = 0; i < size; i++)
			sector->label.bytes[i] = 1 + (block + 37 * i) % U8_MAX;
		if (setting[FORMAT_BYTE])
			sector->label.bytes[SHUGART_LABEL_MAC_FORMAT] = setting[FORMAT_BYTE];
	}
}

static int encode(struct shugart_encoder *encoder, struct shugart_track_map *track, const u8 *data,
		  bool chosen)
{
	const struct shugart_format *format = shugart_format_for(track->mode);
	struct shugart_sector *sector = track->sector;

	if (setting[TIGHT])
		return encode_tightly(encoder, track, data);
	if (format->lay_out(track, period_ns))
		return -ENOSPC;
	if (setting[NO_INDEX_MARK])
		sector->flags &= ~SHUGART_SECTOR_AFTER_INDEX_MARK;
	for (u32 slot = 1; slot < track->count && setting[GAP]; slot++)
		sector[slot].angle_ns =
			sector[slot - 1].angle_ns +
			shugart_bytes_ns(track->mode,
					 shugart_ibm_sector_span(track->mode,
								 sector[slot - 1].size) +
						 setting[GAP]);
	track->count -= chosen && setting[SCRATCH];
	if (!setting[FOREIGN] || (setting[TO] && !chosen))
		return format->encode_track(encoder, track, data, period_ns);

	/* Legal flux, with no mark in it. */
	shugart_encode_words(encoder, data, 1, period_ns / shugart_bytes_ns(track->mode, 1), 0);
	return shugart_encode_finish(encoder);
}

/* Even out the intervals of the track's three A1 bytes of that @rank, from 0. */
static void smear_sync(u16 *flux, u32 count, u32 cell_ns, u32 rank)
{
	static const u8 sync[] = { 4, 3, 4, 3, 2, 4, 3, 4, 3, 2, 4, 3, 4, 3 };

	for (u16 *at = flux; at + sizeof(sync) < flux + count; at++) {
		u32 same = 0, total = 0;

		for (; same < sizeof(sync) && (at[same] + cell_ns / 2) / cell_ns == sync[same];
		     same++)
			total += at[same];
		if (same < sizeof(sync) || rank--)
			continue;
		for (u32 i = 0; i < sizeof(sync); i++)
			at[i] = (total + i) / sizeof(sync);
		return;
	}
}

void make_track(u32 number)
{
	static u16 flux[SHUGART_MAX_FLUX];
	u32 base = shugart_map_offset(&map, number);
	bool chosen = base >= setting[FROM] && base <= setting[TO];
	struct shugart_encoder encoder = { .flux = flux, .size = ARRAY_SIZE(flux) };
	struct shugart_track_map track;
	struct shugart_id first;
	int count;

	shugart_map_track(&map, number, &track);
	if (shugart_map_find(&map, setting[UNFORMATTED]) == number || (chosen && setting[DEAD])) {
		magnetise(&track, (struct shugart_flux){});
		return;
	}
	first = track.sector->id;
	/* An IBM disk has no interleave but the one that is asked for. */
	if (shugart_format_for(track.mode) != &shugart_ibm_format) {
		shugart_map_new_track(&map, number, period_ns, &track);
		add_labels(&track, base, setting[LABELS] && base >= setting[FROM]);
	}
	shugart_track_interleave(&track, setting[INTERLEAVE], setting[SKEW] * number);
	add_oddities(&track, base, first.number);
	first.number = setting[STRAY];
	if (chosen && setting[STRAY])
		shugart_track_add(&track, first);
	encoder.mode = track.mode;
	count = encode(&encoder, &track, image + base, chosen);
	if (count < 0)
		errx(2, "the sectors do not fit");
	for (u32 slot = 0; slot < track.count; slot++)
		if (base + track.sector[slot].offset == setting[NO_SYNC])
			smear_sync(flux, count, shugart_cell_ns(track.mode), 2 * slot);
	magnetise(&track, (struct shugart_flux){ flux, count });
}
