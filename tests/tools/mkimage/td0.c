// SPDX-License-Identifier: GPL-2.0
/* Writes Teledisk files, with either method of compression or none. */
#include "image/unpack/unpack.h"
#include "mkimage.h"

#define LZW_CODES 4096
#define WINDOW 4096

/* A bit at a time, by long division. */
static u16 remainder_of(const void *bytes, size_t length)
{
	u32 rest = 0;

	for (size_t bit = 0; bit < 8 * (length + 2); bit++) {
		rest = rest << 1 |
		       (bit < 8 * length && ((const u8 *)bytes)[bit / 8] & 0x80 >> bit % 8);
		if (rest & 0x10000)
			rest ^= 0x1a097;
	}
	return rest;
}

/* Returns the length, with the method's byte. */
static u32 pack_data(const u8 *data, u32 size, u8 *packed)
{
	u32 length = 1;

	if (!memcmp(data, data + 2, size - 2)) {
		memcpy(packed, (u8[]){ 1, size / 2, size / 512, data[0], data[1] }, 5);
		return 5;
	}
	*packed = 2;
	for (u32 at = 0; at < size; at += 64) {
		bool repeats = !memcmp(data + at, data + at + 2, 62);

		packed[length++] = repeats;
		packed[length++] = repeats ? 32 : 64;
		memcpy(packed + length, data + at, repeats ? 2 : 64);
		length += repeats ? 2 : 64;
	}
	if (length <= size)
		return length;
	*packed = 0;
	memcpy(packed + 1, data, size);
	return size + 1;
}

static void put_sector(FILE *file, const struct sector *sector)
{
	const bool no_data = sector->flags & SHUGART_SECTOR_NO_DATA;
	u8 packed[2 << 13];
	u32 length;

	fwrite(&sector->id, 4, 1, file);
	putc(no_data ? 0x20 :
		       (sector_is_good(sector) ? 0 : 2) |
			       (sector->flags & SHUGART_SECTOR_DELETED ? 4 : 0),
	     file);
	putc((u8)remainder_of(sector->data, sector_bytes(sector)), file);
	if (no_data)
		return;
	length = pack_data(sector->data, sector_bytes(sector), packed);
	put_le(file, length, 2);
	fwrite(packed, length, 1, file);
}

/* All that follows the header. */
static u8 *make_body(const struct image *image, size_t *size)
{
	u8 comment[256] = { 0, 0, 91, 6, 4, 10, 20, 30 };
	char *body;
	FILE *file = open_memstream(&body, size);

	if (image->comment) {
		*comment = 1 + snprintf((char *)comment + 8, 200, "%.190s", image->comment);
		put_le(file, remainder_of(comment, 8 + *comment), 2);
		fwrite(comment, 8 + *comment, 1, file);
	}
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];
		const u8 header[] = { track->count, cylinder,
				      head | (track->mode.encoding == SHUGART_FM ? 0x80 : 0) };

		fwrite(header, sizeof(header), 1, file);
		putc((u8)remainder_of(header, sizeof(header)), file);
		for (u32 i = 0; i < track->count; i++)
			put_sector(file, &track->sector[i]);
	}
	put_le(file, 0xff, 4);
	fclose(file);
	return (u8 *)body;
}

static void put_header(FILE *file, const struct image *image, const char *signature, u8 version)
{
	const u32 class = shugart_mode_class(image->track[0][0]->mode);
	const u8 header[] = {
		signature[0],
		signature[1],
		0,
		7,
		version,
		class == 500 ? 2 : class == 300,
		class == 500 ? 4 : 3,
		image->comment ? 0x80 : 0,
		0,
		image->track[0][1] ? 2 : 1,
	};

	fwrite(header, sizeof(header), 1, file);
	put_le(file, remainder_of(header, sizeof(header)), 2);
}

void write_td0(FILE *file, const struct image *image)
{
	u8 *body __auto_free = NULL;
	size_t size;

	body = make_body(image, &size);
	put_header(file, image, "TD", 21);
	fwrite(body, size, 1, file);
}

void write_td0_lzw(FILE *file, const struct image *image)
{
	u8 *body __auto_free = NULL;
	static u16 longer[LZW_CODES][256];
	size_t size, at = 0;

	body = make_body(image, &size);
	put_header(file, image, "td", 11);
	while (at < size) {
		u16 codes[LZW_CODES + 1] = {};
		u32 count = 0;

		memset(longer, 0, sizeof(longer));
		for (; at < size && count < LZW_CODES; count++) {
			u16 code = body[at++];

			while (at < size && longer[code][body[at]])
				code = longer[code][body[at++]];
			if (at < size && 256 + count < LZW_CODES)
				longer[code][body[at]] = 256 + count;
			codes[count] = code;
		}
		put_le(file, 3 * count, 2);
		for (u32 i = 0; i < count; i += 2)
			put_le(file, codes[i] | codes[i + 1] << 12, i + 1 < count ? 3 : 2);
	}
}

struct bit_writer {
	FILE *file;
	u32 bits, count;
	struct huffman tree;
};

static void put_bits(struct bit_writer *writer, u32 value, u32 count)
{
	writer->bits = writer->bits << count | value;
	for (writer->count += count; writer->count >= 8; writer->count -= 8)
		putc((u8)(writer->bits >> (writer->count - 8)), writer->file);
}

static void put_symbol(struct bit_writer *writer, u32 symbol)
{
	const u32 leaf = huffman_find(&writer->tree, symbol);
	u8 path[HUFFMAN_SYMBOLS];
	u32 depth = 0;

	for (u32 at = leaf; at != HUFFMAN_ROOT; at = writer->tree.parent[at])
		path[depth++] = at % 2;
	while (depth--)
		put_bits(writer, path[depth], 1);
	huffman_count_use(&writer->tree, leaf);
}

static void put_distance(struct bit_writer *writer, u32 distance)
{
	/* For codes of 3 to 8 bits: the first value that has one, and its code. */
	static const u8 first[][2] = { { 0, 0 },   { 1, 2 },   { 4, 10 },
				       { 12, 36 }, { 24, 96 }, { 48, 240 } };
	u32 upper = (distance - 1) >> 6, row = ARRAY_SIZE(first) - 1;

	while (first[row][0] > upper)
		row--;
	put_bits(writer, first[row][1] + upper - first[row][0], 3 + row);
	put_bits(writer, (distance - 1) % 64, 6);
}

void write_td0_lzhuf(FILE *file, const struct image *image)
{
	u8 *body __auto_free = NULL;
	static u32 last_seen[1 << 16];
	struct bit_writer writer = { file };
	size_t size;

	body = make_body(image, &size);
	put_header(file, image, "td", 21);
	huffman_init(&writer.tree);
	for (u32 at = 0, length; at < size; at += length) {
		u32 *seen = &last_seen[at + 1 < size ? get_unaligned_le16(body + at) : 0];
		const u32 distance = at - *seen;

		for (length = 0; distance && distance <= WINDOW - 60 && length < 60 &&
				 at + length < size && body[at + length] == body[*seen + length];)
			length++;
		*seen = at;
		if (length < 3)
			length = 1;
		put_symbol(&writer, length == 1 ? body[at] : 253 + length);
		if (length > 1)
			put_distance(&writer, distance);
	}
	put_bits(&writer, 0, 7);
}
