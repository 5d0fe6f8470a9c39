// SPDX-License-Identifier: GPL-2.0
/* Finds out which filesystem a disk has. */
#include "fs/private.h"

/* The surest signs come first. A FAT with no boot sector, DFS and CP/M have no signature. */
static const struct filesystem *const filesystems[] = {
	&fat_fs,       &amiga_fs, &hfs_fs, &mfs_fs, &prodos_fs, &adfs_fs,
	&commodore_fs, &dos1_fs,  &dfs_fs, &cpm_fs, NULL,
};

/* Returns false, with @tree closed, unless @disk has a volume of @fs. */
bool fs_open_as(struct fs_tree *tree, const struct filesystem *fs, const struct fs_disk *disk,
		struct fs_options options)
{
	const u32 units = DIV_ROUND_UP(disk->size, FS_UNIT);

	*tree = (struct fs_tree){ fs, disk, options, .root = { "", .is_directory = true } };
	tree->root.number = U32_MAX;
	tree->owners = fs_alloc(tree, units * sizeof(*tree->owners));
	tree->listed = fs_alloc(tree, units * sizeof(*tree->listed));
	if (!fs->open(tree)) {
		fs_close(tree);
		return false;
	}
	tree->label = fs_text(tree, tree->volume.label, tree->volume.label_length);
	return true;
}

/* @disk must outlast @tree, which must not be moved. */
int fs_open(struct fs_tree *tree, const struct fs_disk *disk, struct fs_options options)
{
	u8 first[FS_UNIT];

	if (options.cpm)
		return fs_open_as(tree, &cpm_fs, disk, options) ?
			       0 :
			       fail("it has no CP/M directory where %s has one", options.cpm->name);
	for (u32 i = 0; filesystems[i]; i++)
		if (fs_open_as(tree, filesystems[i], disk, options))
			return 0;
	if (!fs_get(disk, 0, first, sizeof(first)))
		return fail("its first sector is bad, and the others show no filesystem");
	return fail("it has no filesystem that Shugart reads, or is an empty CP/M disk");
}

void fs_close(struct fs_tree *tree)
{
	if (tree->converter)
		iconv_close(tree->converter);
	fs_free_all(tree);
	*tree = (struct fs_tree){};
}
