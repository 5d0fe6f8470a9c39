/* SPDX-License-Identifier: GPL-2.0 */
/* LZHUF's Huffman code, which adapts to the symbols as they come. */
#ifndef SHUGART_IMAGE_UNPACK_HUFFMAN_H
#define SHUGART_IMAGE_UNPACK_HUFFMAN_H

#include "common/kernel.h"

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

#endif
