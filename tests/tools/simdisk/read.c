// SPDX-License-Identifier: GPL-2.0
/* Decodes the surface's tracks into the image, plainly and without the driver. */
#include "format/ibm/decode.h"
#include "simdisk.h"

static struct shugart_decoder decoder;

static void print_label(const struct shugart_header *header, const struct shugart_decoded *decoded)
{
	printf("%u ", header->id.number);
	for (u32 i = 0; i < sizeof(decoded->label.bytes); i++)
		printf("%02x", decoded->label.bytes[i]);
	putchar('\n');
}

/* Returns 1 if a sector is bad. */
int read_track(u32 number, enum listing listing)
{
	u32 base = shugart_map_offset(&map, number), cursor = 0;
	const struct shugart_format *format;
	u8 payload[SHUGART_FIELD_MAX];
	struct shugart_sector_flux from = {};
	struct shugart_decoded decoded;
	struct shugart_track_map track;
	struct shugart_flux turn;
	u64 good = 0, seen = 0;

	shugart_map_track(&map, number, &track);
	format = shugart_format_for(track.mode);
	from.mode = track.mode;
	turn = sense(&track, 5);
	while (good != shugart_track_all(&track) &&
	       format->find_header(&decoder, track.mode, turn, &cursor, &from.header)) {
		int slot = shugart_track_find(&track, from.header.id);

		if (slot < 0)
			continue;
		if (listing == LIST_IDS && !(seen & BIT_ULL(slot)))
			printf("%s%u", seen ? " " : "", from.header.id.number);
		seen |= BIT_ULL(slot);
		from.flux = shugart_flux_from(turn, cursor);
		from.size = track.sector[slot].size;
		if (format->decode_sector(&decoder, &from, payload, &decoded) ||
		    !decoded.checksum_ok)
			continue;
		memcpy(image + base + track.sector[slot].offset, payload, from.size);
		if (listing == LIST_PLACES && !(good & BIT_ULL(slot)))
			printf("%u %u %x\n", from.header.id.number,
			       shugart_flux_ns(turn.ns, cursor) / 1000, decoded.flags);
		if (listing == LIST_LABELS && !(good & BIT_ULL(slot)))
			print_label(&from.header, &decoded);
		good |= BIT_ULL(slot);
		cursor += decoded.end;
	}
	for (u32 slot = 0; slot < track.count && listing == LIST_BAD; slot++)
		if (!(good & BIT_ULL(slot)))
			printf("%u\n", base + track.sector[slot].offset);
	return good != shugart_track_all(&track);
}
