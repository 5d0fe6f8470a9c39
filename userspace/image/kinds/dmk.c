// SPDX-License-Identifier: GPL-2.0
/*
 * DMK files: for each track, a table of where its ID marks are, and every byte of it as
 * a controller reads them, gaps and CRCs included. An FM byte usually comes twice, so
 * that it takes as much of the track as it does on the disk.
 */
#include "format/ibm/ibm.h"
#include "image/kind.h"

#define HEADER 16
#define POINTERS 64
#define TABLE (2 * POINTERS)
#define POINTER_MFM 0x8000
#define POINTER_OFFSET 0x3fff
#define TRACK_MAX (POINTER_OFFSET + 1)

#define ONE_SIDE 0x10
#define RX02 0x20
#define FM_ONLY 0x40 /* FM bytes are stored once */
#define IGNORE_DENSITY 0x80 /* FM bytes are stored once, as with FM_ONLY */

/*
 * Track lengths in bytes. An 8-inch disk's is above LONG_TRACK or, if FM is stored once, between
 * LONG_FM_TRACK and USUAL_TRACK.
 */
#define LONG_TRACK 8000
#define LONG_FM_TRACK 4500
#define USUAL_TRACK 6000

struct header {
	u32 cylinders, heads, length, flags;
};

/* Reads bytes round and round a track. */
struct cursor {
	const u8 *bytes;
	u32 length, at, step;
};

static struct header parse_header(const u8 *bytes)
{
	return (struct header){ bytes[1], bytes[4] & ONE_SIDE ? 1 : 2,
				get_unaligned_le16(bytes + 2), bytes[4] };
}

/* There is no signature. Either the size adds up, or the first pointer leads to a mark. */
static bool recognise(struct input *input)
{
	const struct header header = parse_header(input->head);
	const u8 *track = input->head + HEADER;
	const u32 first = get_unaligned_le16(track) & POINTER_OFFSET;

	if ((input->head[0] && input->head[0] != 0xff) || !header.cylinders ||
	    header.length <= TABLE || header.length > TRACK_MAX || header.flags & 0x0f ||
	    get_unaligned_le32(input->head + 12))
		return false;
	return input->size == HEADER + header.cylinders * header.heads * header.length ||
	       (first >= TABLE && first < min_t(u32, header.length, sizeof(input->head) - HEADER) &&
		track[first] == IBM_MARK_ID);
}

static u8 next_byte(struct cursor *cursor)
{
	u8 byte = cursor->bytes[cursor->at % cursor->length];

	cursor->at += cursor->step;
	return byte;
}

/* Read @length bytes of a field. Returns true if the CRC after them holds. */
static bool take_field(struct cursor *cursor, struct shugart_mode mode, u8 mark, u8 *payload,
		       u32 length)
{
	u16 crc;

	for (u32 i = 0; i < length; i++)
		payload[i] = next_byte(cursor);
	crc = next_byte(cursor) << 8;
	return (crc | next_byte(cursor)) == shugart_ibm_field_crc(mode, mark, payload, length);
}

/* The file has no clocks, so a mark is known by the byte before it. Returns 0 if there is none. */
static u8 find_data_mark(struct cursor *cursor, struct shugart_mode mode)
{
	const u8 lead = mode.encoding == SHUGART_MFM ? IBM_MFM_SYNC_BYTE : 0;
	u8 before = (u8)~lead;

	for (u32 i = 0; i < shugart_ibm_framing(mode)->mark_limit; i++) {
		u8 byte = next_byte(cursor);

		if (before == lead && shugart_ibm_mark_is_data(byte))
			return byte;
		if (before == lead && byte == IBM_MARK_ID)
			break;
		before = byte;
	}
	return 0;
}

static int read_sector(struct cursor cursor, struct shugart_mode mode, struct image *image,
		       u32 cylinder, u32 head)
{
	struct sector *sector;
	struct shugart_id id;
	bool sound;
	u8 mark;

	/* Some programs point at the byte before a doubled mark. */
	if (cursor.step == 2 && !cursor.bytes[cursor.at])
		cursor.at++;
	mark = next_byte(&cursor);
	if (!shugart_ibm_mark_is_id(mark))
		return 0;
	sound = take_field(&cursor, mode, mark, (u8 *)&id, IBM_ID_BYTES);
	sector = image_add(image, cylinder, head, mode, id);
	if (!sector)
		return -1;

	mark = find_data_mark(&cursor, mode);
	if (mark) {
		sector->flags = shugart_ibm_mark_flags(mark);
		if (!take_field(&cursor, mode, mark, sector->data, sector_bytes(sector)) || !sound)
			sector->flags |= SHUGART_SECTOR_BAD_CRC;
	}
	if (!sound)
		sector->flags |= SECTOR_BAD_ID;
	return 0;
}

static u16 rate_of(const struct header *header)
{
	bool short_bytes = header->flags & (FM_ONLY | IGNORE_DENSITY);

	return header->length > LONG_TRACK || (short_bytes && header->length > LONG_FM_TRACK &&
					       header->length < USUAL_TRACK) ?
		       500 :
		       250;
}

static int read_track(struct input *input, const struct header *header, struct image *image,
		      u32 cylinder, u32 head)
{
	u8 bytes[TRACK_MAX];
	u32 last = 0;

	if (input_take(input, bytes, header->length))
		return -1;
	image_track(image, cylinder, head);
	for (u32 i = 0; i < POINTERS; i++) {
		u32 pointer = get_unaligned_le16(bytes + 2 * i), offset = pointer & POINTER_OFFSET;
		const bool fm = !(pointer & POINTER_MFM);
		struct shugart_mode mode = { rate_of(header) >> fm, fm ? SHUGART_FM : SHUGART_MFM };
		struct cursor cursor = { bytes + TABLE, header->length - TABLE, offset - TABLE,
					 fm && !(header->flags & (FM_ONLY | IGNORE_DENSITY)) ? 2 :
											       1 };

		if (!pointer)
			break;
		/* Some programs fill the rest of the table with one value. */
		if (offset <= TABLE || offset >= header->length || offset == last)
			continue;
		last = offset;
		if (read_sector(cursor, mode, image, cylinder, head))
			return -1;
	}
	return 0;
}

static int read_dmk(struct input *input, struct image *image)
{
	const struct header header = parse_header(input->head);
	const u32 tracks = header.cylinders * header.heads;
	const u64 size = HEADER + tracks * header.length;
	u8 skipped[HEADER];

	if (header.flags & RX02)
		return fail("it is of a DEC RX02 disk, whose encoding is not supported");
	if (header.cylinders > IMAGE_CYLINDERS)
		return fail("it has %u cylinders; the limit is %d", header.cylinders,
			    IMAGE_CYLINDERS);
	if (input_read_at(input, 0, skipped, sizeof(skipped)))
		return -1;

	for (u32 i = 0; i < tracks; i++) {
		/* An emulator's file grows as its tracks are formatted. */
		if (HEADER + i * header.length == input->size) {
			image_ends_early(image, i / header.heads, i % header.heads,
					 header.cylinders);
			break;
		}
		if (read_track(input, &header, image, i / header.heads, i % header.heads))
			return image_note_flaw(image, NULL, 0);
	}
	if (input->size > size && !input_is_filler_from(input, size))
		warning("%s has %llu bytes after its last track, which are left out", input->path,
			input->size - size);
	return 0;
}

const struct kind dmk_kind = {
	.name = "dmk",
	.title = "a DMK file",
	.suffixes = ".dmk",
	.recognise = recognise,
	.read = read_dmk,
};
