// SPDX-License-Identifier: GPL-2.0
/* LZHUF's Huffman code, which adapts to the symbols as they come. */
#include "image/unpack/unpack.h"

#define WEIGHT_MAX 0x8000

static void adopt_children(struct huffman *tree, u32 parent)
{
	u32 child = tree->node[parent].below;

	if (child & HUFFMAN_LEAF)
		return;
	tree->parent[child] = parent;
	tree->parent[child + 1] = parent;
}

/* Join the leaves, which are the first nodes, two by two into a tree. */
static void build_tree(struct huffman *tree)
{
	struct huffman_node *node = tree->node;

	for (u32 count = HUFFMAN_SYMBOLS, pair = 0; count < HUFFMAN_NODES; count++, pair += 2) {
		struct huffman_node joint = { node[pair].weight + node[pair + 1].weight, pair };
		u32 at = count;

		for (; node[at - 1].weight > joint.weight; at--)
			node[at] = node[at - 1];
		node[at] = joint;
	}
	for (u32 i = 0; i < HUFFMAN_NODES; i++)
		adopt_children(tree, i);
}

void huffman_init(struct huffman *tree)
{
	for (u32 symbol = 0; symbol < HUFFMAN_SYMBOLS; symbol++)
		tree->node[symbol] = (struct huffman_node){ 1, HUFFMAN_LEAF | symbol };
	build_tree(tree);
}

/* The leaf of @symbol. */
u32 huffman_find(const struct huffman *tree, u32 symbol)
{
	u32 leaf = 0;

	while (tree->node[leaf].below != (HUFFMAN_LEAF | symbol))
		leaf++;
	return leaf;
}

/* Returns where @leaf has gone. */
static u32 halve_weights(struct huffman *tree, u32 leaf)
{
	const u32 symbol = tree->node[leaf].below & ~HUFFMAN_LEAF;
	u32 count = 0;

	for (u32 i = 0; i < HUFFMAN_NODES; i++) {
		struct huffman_node node = tree->node[i];

		if (node.below & HUFFMAN_LEAF)
			tree->node[count++] =
				(struct huffman_node){ (node.weight + 1) / 2, node.below };
	}
	build_tree(tree);
	return huffman_find(tree, symbol);
}

/* Each node up to the root gets heavier, and changes places with the last that it passes. */
void huffman_count_use(struct huffman *tree, u32 leaf)
{
	u32 at = leaf;
	struct huffman_node *node = tree->node;

	if (node[HUFFMAN_ROOT].weight == WEIGHT_MAX)
		at = halve_weights(tree, at);
	for (; at != HUFFMAN_ROOT; at = tree->parent[at]) {
		u32 from = at;

		node[from].weight++;
		while (at + 1 < HUFFMAN_ROOT && node[at + 1].weight < node[from].weight)
			at++;
		if (at == from)
			continue;
		swap(node[from], node[at]);
		adopt_children(tree, from);
		adopt_children(tree, at);
	}
	node[HUFFMAN_ROOT].weight++;
}
