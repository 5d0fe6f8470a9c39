// SPDX-License-Identifier: GPL-2.0
/*
 * LZW as Teledisk 1 has it: codes of 12 bits, lowest bit first. They come in blocks,
 * each with a table of its own and led by its length in nibbles.
 */
#include "image/unpack/unpack.h"

#define LZW_CODES 4096
#define LZW_BITS 12

struct lzw {
	struct unpacker unpacker;
	u32 left; /* codes in this block */
	u32 bits, bit_count;
	u32 known, previous; /* codes */
	u8 previous_start;
	u16 prefix[LZW_CODES];
	u8 suffix[LZW_CODES];
	u32 pending;
	u8 reversed[LZW_CODES]; /* bytes that are still to be given out */
};

static int lzw_code(struct lzw *lzw)
{
	int code;

	for (; lzw->bit_count < LZW_BITS; lzw->bit_count += 8) {
		int byte = getc(lzw->unpacker.file);

		if (byte == EOF)
			return EOF;
		lzw->bits |= byte << lzw->bit_count;
	}
	code = lzw->bits % LZW_CODES;
	lzw->bits >>= LZW_BITS;
	lzw->bit_count -= LZW_BITS;
	lzw->left--;
	return code;
}

/* Returns the block's first byte. */
static int lzw_begin_block(struct lzw *lzw)
{
	u8 nibbles[2];
	int code;

	if (!fread(nibbles, sizeof(nibbles), 1, lzw->unpacker.file))
		return EOF;
	lzw->left = get_unaligned_le16(nibbles) / 3;
	lzw->bits = 0;
	lzw->bit_count = 0;
	lzw->known = 256;
	code = lzw->left ? lzw_code(lzw) : EOF;
	lzw->previous = code;
	lzw->previous_start = code;
	return code < 256 ? code : EOF;
}

static int lzw_next(struct unpacker *unpacker)
{
	struct lzw *lzw = container_of(unpacker, struct lzw, unpacker);
	int code;
	u32 at;

	if (lzw->pending)
		return lzw->reversed[--lzw->pending];
	if (!lzw->left)
		return lzw_begin_block(lzw);
	code = lzw_code(lzw);
	if (code == EOF || code > lzw->known)
		return EOF;

	/* A code that is not yet defined means the last string, followed by its own first byte. */
	at = code;
	if (at == lzw->known) {
		lzw->reversed[lzw->pending++] = lzw->previous_start;
		at = lzw->previous;
	}
	for (; at >= 256; at = lzw->prefix[at])
		lzw->reversed[lzw->pending++] = lzw->suffix[at];
	if (lzw->known < LZW_CODES) {
		lzw->prefix[lzw->known] = lzw->previous;
		lzw->suffix[lzw->known++] = at;
	}
	lzw->previous = code;
	lzw->previous_start = at;
	return (int)at;
}

struct unpacker *lzw_create(FILE *file)
{
	struct lzw *lzw = must_calloc(1, sizeof(*lzw));

	lzw->unpacker = (struct unpacker){ file, lzw_next };
	return &lzw->unpacker;
}
