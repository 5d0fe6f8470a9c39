// SPDX-License-Identifier: GPL-2.0
/*
 * LZHUF, as Teledisk 2 has it: a symbol is a byte, or the length of a match in a window
 * of earlier ones. Symbols have a Huffman code that adapts, and distances a fixed one.
 */
#include "image/unpack/unpack.h"

#define WINDOW 4096
#define MATCH_MIN 3
#define MATCH_MAX 60

struct lzhuf {
	struct unpacker unpacker;
	u32 bits, bit_count;
	bool ended;
	struct huffman tree;
	u32 at, distance, left; /* in the window; of the match that is being given out */
	u8 window[WINDOW];
};

/* Highest bit first. */
static inline u32 lzhuf_bits(struct lzhuf *lzhuf, u32 count)
{
	for (; lzhuf->bit_count < count; lzhuf->bit_count += 8) {
		int byte = getc_unlocked(lzhuf->unpacker.file);

		lzhuf->ended |= byte == EOF;
		lzhuf->bits = lzhuf->bits << 8 | (u8)byte;
	}
	lzhuf->bit_count -= count;
	return lzhuf->bits >> lzhuf->bit_count & (BIT(count) - 1);
}

static u32 lzhuf_symbol(struct lzhuf *lzhuf)
{
	u32 at = HUFFMAN_ROOT, symbol;

	while (!(lzhuf->tree.node[at].below & HUFFMAN_LEAF))
		at = lzhuf->tree.node[at].below + lzhuf_bits(lzhuf, 1);
	symbol = lzhuf->tree.node[at].below & ~HUFFMAN_LEAF;
	huffman_count_use(&lzhuf->tree, at);
	return symbol;
}

/* The upper six bits have a canonical code of 3 to 8 bits, and the lower six come as they are. */
static u32 lzhuf_distance(struct lzhuf *lzhuf)
{
	static const u8 codes_of_length[] = { 1, 3, 8, 12, 24, 16 };
	u32 code = lzhuf_bits(lzhuf, 3), upper = 0;

	for (u32 i = 0; i + 1 < ARRAY_SIZE(codes_of_length) && code >= codes_of_length[i]; i++) {
		upper += codes_of_length[i];
		code = 2 * (code - codes_of_length[i]) + lzhuf_bits(lzhuf, 1);
	}
	return ((upper + code) << 6 | lzhuf_bits(lzhuf, 6)) + 1;
}

static int lzhuf_next(struct unpacker *unpacker)
{
	struct lzhuf *lzhuf = container_of(unpacker, struct lzhuf, unpacker);
	u32 symbol = lzhuf->left ? 0 : lzhuf_symbol(lzhuf);

	if (symbol >= 256) {
		lzhuf->left = symbol - 256 + MATCH_MIN;
		lzhuf->distance = lzhuf_distance(lzhuf);
	}
	if (lzhuf->left) {
		lzhuf->left--;
		symbol = lzhuf->window[(lzhuf->at - lzhuf->distance) % WINDOW];
	}
	lzhuf->window[lzhuf->at++ % WINDOW] = symbol;
	return lzhuf->ended ? EOF : (int)symbol;
}

struct unpacker *lzhuf_create(FILE *file)
{
	struct lzhuf *lzhuf = must_calloc(1, sizeof(*lzhuf));

	lzhuf->unpacker = (struct unpacker){ file, lzhuf_next };
	huffman_init(&lzhuf->tree);
	lzhuf->at = WINDOW - MATCH_MAX;
	memset(lzhuf->window, ' ', lzhuf->at);
	return &lzhuf->unpacker;
}
