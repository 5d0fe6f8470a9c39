// SPDX-License-Identifier: GPL-2.0
/* A volume's directories. Each is read when it is first asked for. */
#include "fs/private.h"

/*
 * Add an entry with a name from fs_text(). Beyond the limit, the directory gets a flaw, and the
 * entry that is returned is in no list.
 */
struct fs_file *fs_add(struct fs_tree *tree, struct fs_file *directory, const char *text)
{
	struct fs_file *file = fs_alloc(tree, sizeof(*file));

	file->parent = directory;
	file->name = text;
	if (tree->files == FS_FILES_MAX) {
		fs_spoil(directory, "some of its entries are left out, as the disk has too many");
		return file;
	}
	file->number = ++tree->files;
	file->name = fs_safe_name(tree, directory, text);
	*(directory->children ? &directory->last_child->next : &directory->children) = file;
	directory->last_child = file;
	return file;
}

/* The companion holds @head. It is located only if its size is then raised. */
struct fs_file *fs_add_companion(struct fs_tree *tree, struct fs_file *file, const char *name,
				 const void *head, u32 head_size)
{
	struct fs_file *companion = fs_add(tree, file->parent, name);

	companion->head = fs_keep(tree, head, head_size);
	companion->head_size = head_size;
	companion->located = head_size;
	companion->size = head_size;
	companion->modified = file->modified;
	companion->companion_of = file;
	file->companion = companion;
	return companion;
}

static u32 depth_of(const struct fs_file *file)
{
	u32 depth = 0;

	for (; file->parent; file = file->parent)
		depth++;
	return depth;
}

/* Returns the first entry, or NULL. Only now does the directory have its flaw, if any. */
struct fs_file *fs_list(struct fs_tree *tree, struct fs_file *directory)
{
	if (!directory->is_directory || directory->is_explored)
		return directory->children;
	directory->is_explored = true;
	if (depth_of(directory) == FS_DEPTH_MAX)
		fs_spoil(directory, "its entries are left out, as it lies too deep");
	else
		tree->fs->list(tree, directory);
	return directory->children;
}

/* The entry after @file in a walk of the whole tree, or NULL. */
struct fs_file *fs_next(struct fs_tree *tree, struct fs_file *file)
{
	if (fs_list(tree, file))
		return file->children;
	while (file && !file->next)
		file = file->parent;
	return file ? file->next : NULL;
}

/* Returns NULL if there is no such entry. Case is ignored, as the disks' own machines do. */
struct fs_file *fs_find(struct fs_tree *tree, const char *path)
{
	struct fs_file *file = &tree->root;

	for (path += strspn(path, "/"); file && *path; path += strspn(path, "/")) {
		const size_t length = strcspn(path, "/");

		file = fs_list(tree, file);
		while (file && (strncasecmp(file->name, path, length) != 0 || file->name[length]))
			file = file->next;
		path += length;
	}
	return file;
}

/* The path from the root, with no slash at either end. The caller frees it. */
char *fs_path(const struct fs_file *file)
{
	size_t size = 0;
	char *path;

	for (const struct fs_file *part = file; part->parent; part = part->parent)
		size += strlen(part->name) + 1;
	path = must_calloc(size, 1);
	for (; file->parent; file = file->parent) {
		size -= strlen(file->name) + 1;
		memcpy(path + size, file->name, strlen(file->name));
		if (size)
			path[size - 1] = '/';
	}
	return path;
}
