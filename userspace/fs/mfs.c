// SPDX-License-Identifier: GPL-2.0
/* MFS, of the first Macintosh. It has one directory, and a chain of blocks for each fork. */
#include "fs/private.h"

#define MDB_DIRECTORY 14
#define MDB_DIRECTORY_BLOCKS 16
#define MAP (MDB_SECTOR * FS_BLOCK + 64) /* twelve bits for each block */
#define FIRST_BLOCK 2

/* An entry of the directory. A fork is its first block, its size, and the room that it takes. */
#define IN_USE 0x80
#define FINDER 2
#define FINDER_BYTES 16
#define DATA_FORK 22
#define RESOURCE_FORK 32
#define FORK_SIZE 2
#define MODIFIED 46
#define NAME 50

static bool open_mfs(struct fs_tree *tree)
{
	struct mac_volume *volume = fs_alloc(tree, sizeof(*volume));

	if (!mac_open(tree, MDB_MFS, volume))
		return false;
	tree->state = volume;
	snprintf(tree->title, sizeof(tree->title), "MFS");
	tree->mounting.why_not = "Linux has no MFS";
	fs_note(tree, "the map of blocks", NULL, MAP, (volume->blocks * 3 + 1) / 2);
	return true;
}

static void add_entry(struct fs_tree *tree, const u8 *entry)
{
	struct fs_file *file = mac_add(tree, &tree->root, entry + NAME, U8_MAX,
				       get_unaligned_be32(entry + MODIFIED));
	u8 finder_info[FINDER_INFO] = {};

	memcpy(finder_info, entry + FINDER, FINDER_BYTES);
	mac_show_type(tree, file, finder_info);
	file->key = get_unaligned_be16(entry + DATA_FORK);
	file->size = get_unaligned_be32(entry + DATA_FORK + FORK_SIZE);
	mac_add_fork(tree, file, finder_info, get_unaligned_be32(entry + RESOURCE_FORK + FORK_SIZE))
		->key = get_unaligned_be16(entry + RESOURCE_FORK);
}

/* No entry goes on into the next block. */
static void list_block(struct fs_tree *tree, const u8 block[FS_BLOCK])
{
	for (u32 at = 0, end; at + NAME < FS_BLOCK && block[at] & IN_USE; at = round_up(end, 2)) {
		end = at + NAME + 1 + block[at + NAME];
		if (end > FS_BLOCK)
			fs_spoil(&tree->root, FS_ENTRIES_ODD);
		else
			add_entry(tree, block + at);
	}
}

static void list(struct fs_tree *tree, struct fs_file *root)
{
	const struct mac_volume *volume = tree->state;
	const u32 first = get_unaligned_be16(volume->mdb + MDB_DIRECTORY);
	const u32 end = first + get_unaligned_be16(volume->mdb + MDB_DIRECTORY_BLOCKS);

	for (u32 at = first * FS_BLOCK; at < end * FS_BLOCK; at += FS_BLOCK) {
		u8 block[FS_BLOCK];

		if (!fs_enter(tree, root, at, FS_BLOCK))
			return;
		if (fs_get(tree->disk, at, block, FS_BLOCK))
			list_block(tree, block);
		else
			fs_spoil(root, FS_ENTRIES_LOST);
	}
}

/* The spare copy of the map is as old as the disk's formatting, so it is of no use. */
static u32 next_block(struct fs_tree *tree, struct fs_file *file, u32 block)
{
	const u32 index = block - FIRST_BLOCK;
	u8 bytes[2];

	if (fs_get(tree->disk, MAP + index * 3 / 2, bytes, sizeof(bytes)))
		return get_unaligned_be16(bytes) >> (index % 2 ? 0 : 4) & 0xfff;
	fs_spoil(file, FS_BLOCKS_GUESSED);
	return block + 1;
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	const struct mac_volume *volume = tree->state;
	u32 block = file->key;

	while (block >= FIRST_BLOCK && block - FIRST_BLOCK < volume->blocks &&
	       fs_extend(tree, file,
			 volume->first_block + (u64)(block - FIRST_BLOCK) * volume->block_size,
			 volume->block_size))
		block = next_block(tree, file, block);
}

const struct filesystem mfs_fs = { "mfs", .open = open_mfs, list, locate };
