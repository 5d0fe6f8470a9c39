// SPDX-License-Identifier: GPL-2.0
/* Memory that belongs to a tree, and is freed all at once. */
#include "fs/private.h"

struct fs_memory {
	struct fs_memory *next;
	max_align_t bytes[];
};

/* The bytes are zeros. */
void *fs_alloc(struct fs_tree *tree, size_t size)
{
	struct fs_memory *memory = must_calloc(1, sizeof(*memory) + size);

	memory->next = tree->memory;
	tree->memory = memory;
	return memory->bytes;
}

void *fs_keep(struct fs_tree *tree, const void *bytes, size_t size)
{
	return memcpy(fs_alloc(tree, size), bytes, size);
}

/* Returns @array, which has @count members, or a copy of it, with room for one more. */
void *fs_make_room(struct fs_tree *tree, void *array, u32 count, size_t size)
{
	if (!count)
		return fs_alloc(tree, size);
	if (hweight32(count) > 1)
		return array;
	return memcpy(fs_alloc(tree, 2 * size * count), array, size * count);
}

char *fs_print(struct fs_tree *tree, const char *format, ...)
{
	char text[4 * FS_NAME_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	return fs_keep(tree, text, strlen(text) + 1);
}

void fs_free_all(struct fs_tree *tree)
{
	while (tree->memory) {
		struct fs_memory *next = tree->memory->next;

		free(tree->memory);
		tree->memory = next;
	}
}
