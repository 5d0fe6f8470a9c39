// SPDX-License-Identifier: GPL-2.0
/* Teledisk's two methods of compression: LZW in version 1, and LZHUF from version 2 on. */
#include "image/unpack.h"

/*
 * LZW with codes of 12 bits, lowest bit first. They come in blocks, each with a table of
 * its own and led by its length in nibbles.
 */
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

	/* The code that is about to be defined is the last string, and its first byte again. */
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

/*
 * LZHUF: a symbol is a byte, or the length of a match in a window of earlier ones.
 * Symbols have a Huffman code that adapts as they come, and distances a fixed one.
 */
#define WINDOW 4096
#define MATCH_MIN 3
#define MATCH_MAX 60
#define SYMBOLS (256 + MATCH_MAX - MATCH_MIN + 1)
#define NODES (2 * SYMBOLS - 1)
#define ROOT (NODES - 1)
#define WEIGHT_MAX 0x8000
#define LEAF 0x8000

struct node {
	u16 weight;
	u16 below; /* the first of its two children, or LEAF and a symbol */
};

struct lzhuf {
	struct unpacker unpacker;
	u32 bits, bit_count;
	bool ended;
	struct node node[NODES]; /* by rising weight, with siblings side by side */
	u16 parent[NODES];
	u32 at, distance, left; /* in the window; of the match that is being given out */
	u8 window[WINDOW];
};

/* Highest bit first. */
static u32 lzhuf_bits(struct lzhuf *lzhuf, u32 count)
{
	for (; lzhuf->bit_count < count; lzhuf->bit_count += 8) {
		int byte = getc(lzhuf->unpacker.file);

		lzhuf->ended |= byte == EOF;
		lzhuf->bits = lzhuf->bits << 8 | (u8)byte;
	}
	lzhuf->bit_count -= count;
	return lzhuf->bits >> lzhuf->bit_count & (BIT(count) - 1);
}

static void adopt_children(struct lzhuf *lzhuf, u32 parent)
{
	u32 child = lzhuf->node[parent].below;

	if (child & LEAF)
		return;
	lzhuf->parent[child] = parent;
	lzhuf->parent[child + 1] = parent;
}

/* Join the leaves, which are the first nodes, two by two into a tree. */
static void build_tree(struct lzhuf *lzhuf)
{
	struct node *node = lzhuf->node;

	for (u32 count = SYMBOLS, pair = 0; count < NODES; count++, pair += 2) {
		struct node joint = { node[pair].weight + node[pair + 1].weight, pair };
		u32 at = count;

		for (; node[at - 1].weight > joint.weight; at--)
			node[at] = node[at - 1];
		node[at] = joint;
	}
	for (u32 i = 0; i < NODES; i++)
		adopt_children(lzhuf, i);
}

/* Returns where @leaf has gone. */
static u32 halve_weights(struct lzhuf *lzhuf, u32 leaf)
{
	const u16 symbol = lzhuf->node[leaf].below;
	u32 count = 0;

	for (u32 i = 0; i < NODES; i++) {
		struct node node = lzhuf->node[i];

		if (node.below & LEAF)
			lzhuf->node[count++] = (struct node){ (node.weight + 1) / 2, node.below };
	}
	build_tree(lzhuf);
	for (leaf = 0; lzhuf->node[leaf].below != symbol;)
		leaf++;
	return leaf;
}

/* Each node up to the root gets heavier, and changes places with the last that it passes. */
static void count_use(struct lzhuf *lzhuf, u32 at)
{
	struct node *node = lzhuf->node;

	if (node[ROOT].weight == WEIGHT_MAX)
		at = halve_weights(lzhuf, at);
	for (; at != ROOT; at = lzhuf->parent[at]) {
		u32 from = at;

		node[from].weight++;
		while (at + 1 < ROOT && node[at + 1].weight < node[from].weight)
			at++;
		swap(node[from], node[at]);
		adopt_children(lzhuf, from);
		adopt_children(lzhuf, at);
	}
	node[ROOT].weight++;
}

static u32 lzhuf_symbol(struct lzhuf *lzhuf)
{
	u32 at = ROOT, symbol;

	while (!(lzhuf->node[at].below & LEAF))
		at = lzhuf->node[at].below + lzhuf_bits(lzhuf, 1);
	symbol = lzhuf->node[at].below & ~LEAF;
	count_use(lzhuf, at);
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

static struct unpacker *lzhuf_create(FILE *file)
{
	struct lzhuf *lzhuf = must_calloc(1, sizeof(*lzhuf));

	lzhuf->unpacker = (struct unpacker){ file, lzhuf_next };
	for (u32 symbol = 0; symbol < SYMBOLS; symbol++)
		lzhuf->node[symbol] = (struct node){ 1, LEAF | symbol };
	build_tree(lzhuf);
	lzhuf->at = WINDOW - MATCH_MAX;
	memset(lzhuf->window, ' ', lzhuf->at);
	return &lzhuf->unpacker;
}

static int plain_next(struct unpacker *unpacker)
{
	return getc(unpacker->file);
}

struct unpacker *unpacker_create(FILE *file, enum compression compression)
{
	const bool lzw = compression == COMPRESSION_LZW;
	struct unpacker *unpacker;

	if (compression == COMPRESSION_LZHUF)
		return lzhuf_create(file);
	unpacker = must_calloc(1, lzw ? sizeof(struct lzw) : sizeof(*unpacker));
	*unpacker = (struct unpacker){ file, lzw ? lzw_next : plain_next };
	return unpacker;
}

int unpack(struct unpacker *unpacker, void *buffer, size_t size)
{
	for (u8 *byte = buffer; size--; byte++) {
		int next = unpacker->next(unpacker);

		if (next == EOF && feof(unpacker->file))
			return fail("the file is truncated: it ends before its last track");
		if (next == EOF)
			return ferror(unpacker->file) ?
				       fail("cannot read it: %m") :
				       fail("the file is damaged: it cannot be decompressed");
		*byte = next;
	}
	return 0;
}
