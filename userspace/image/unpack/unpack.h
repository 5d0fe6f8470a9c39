/* SPDX-License-Identifier: GPL-2.0 */
/* Undoes the wrappings of image files: Teledisk's two methods of compression, and MacBinary. */
#ifndef SHUGART_IMAGE_UNPACK_UNPACK_H
#define SHUGART_IMAGE_UNPACK_UNPACK_H

#include "image/image.h"

/* The first member of each method's own state. It is freed with free(). */
struct unpacker {
	FILE *file;
	int (*next)(struct unpacker *unpacker); /* a byte, or EOF */
};

struct unpacker *plain_create(FILE *file);
struct unpacker *lzw_create(FILE *file);
struct unpacker *lzhuf_create(FILE *file);
int unpack(struct unpacker *unpacker, void *buffer, size_t size);

/* huffman.c: LZHUF's code, which adapts to the symbols as they come. */
#define HUFFMAN_SYMBOLS 314
#define HUFFMAN_NODES (2 * HUFFMAN_SYMBOLS - 1)
#define HUFFMAN_ROOT (HUFFMAN_NODES - 1)
#define HUFFMAN_LEAF 0x8000

struct huffman_node {
	u16 weight;
	u16 below; /* the first of its two children, or HUFFMAN_LEAF and a symbol */
};

struct huffman {
	struct huffman_node node[HUFFMAN_NODES]; /* by rising weight, with siblings side by side */
	u16 parent[HUFFMAN_NODES];
};

void huffman_init(struct huffman *tree);
u32 huffman_find(const struct huffman *tree, u32 symbol);
void huffman_count_use(struct huffman *tree, u32 leaf);

/* macbinary.c */
/* The header is one of these, and each fork behind it is padded to a whole number. */
#define MACBINARY_BLOCK 128

u32 macbinary_data_size(const struct input *input);

#endif
