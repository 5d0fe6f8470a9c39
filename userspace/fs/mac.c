// SPDX-License-Identifier: GPL-2.0
/* What Apple's filesystems share: the master directory block, names, dates and forks. */
#include "fs/private.h"

#define MDB_FIRST_BLOCK 28
#define MDB_NAME 36
#define MDB_NAME_MAX 27
#define MDB_EMBEDDED_SIGNATURE 124 /* in HFS alone */
#define MDB_HFS_PLUS 0x482b

#define SECONDS_BEFORE_1970 2082844800 /* from 1904 on */
#define FORK_MAX (1 << 30)

/* An AppleDouble file as macOS writes it, up to its resource fork. RFC 1740 describes it. */
struct apple_double {
	__be32 magic, version;
	u8 filler[16];
	__be16 count;
	struct {
		__be32 id, offset, length;
	} __packed entry[2];
	u8 finder_info[FINDER_INFO];
} __packed;

enum { RESOURCE_FORK_ID = 2, FINDER_INFO_ID = 9 };

/* A name that claims too much is cut to its room, as Linux does. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 signature = get_unaligned_be16(block);
	const u32 block_size = get_unaligned_be32(block + MDB_BLOCK_SIZE);
	/* Such an HFS only wraps an HFS Plus volume. */
	const bool is_wrapper = signature == MDB_HFS &&
				get_unaligned_be16(block + MDB_EMBEDDED_SIGNATURE) == MDB_HFS_PLUS;

	if (signature != MDB_MFS && signature != MDB_HFS)
		return false;
	volume->sound = block_size && !(block_size % FS_BLOCK) && block_size <= U16_MAX &&
			!is_wrapper;
	volume->charset = "MACINTOSH";
	fs_set_label(volume, block + MDB_NAME + 1, min_t(u32, block[MDB_NAME], MDB_NAME_MAX));
	return true;
}

const struct filesystem mac_fs = { NULL, MDB_SECTOR, recognise };

bool mac_open(struct fs_tree *tree, u32 signature, struct mac_volume *volume)
{
	const struct fs_disk *disk = tree->disk;
	const u32 first = MDB_SECTOR * FS_BLOCK, spare = disk->size - 2 * FS_BLOCK;
	u8 *mdb = volume->mdb;

	volume->is_spare = !fs_get(disk, first, mdb, FS_BLOCK);
	if ((volume->is_spare && !fs_get(disk, spare, mdb, FS_BLOCK)) ||
	    get_unaligned_be16(mdb) != signature || !recognise(disk, mdb, &tree->volume) ||
	    !tree->volume.sound)
		return false;
	volume->blocks = get_unaligned_be16(mdb + MDB_BLOCKS);
	volume->block_size = get_unaligned_be32(mdb + MDB_BLOCK_SIZE);
	volume->first_block = get_unaligned_be16(mdb + MDB_FIRST_BLOCK) * FS_BLOCK;
	fs_note(tree, "the boot blocks", NULL, 0, first);
	fs_note(tree, "the volume's header", NULL, first, FS_BLOCK);
	fs_note(tree, "the spare copy of the volume's header", NULL, spare, FS_BLOCK);
	return true;
}

/* @name starts with its length. A slash in it becomes a colon, as in macOS and Linux. */
struct fs_file *mac_add(struct fs_tree *tree, struct fs_file *directory, const u8 *name, u32 room,
			u32 date)
{
	const u32 length = min_t(u32, *name, room);
	struct fs_file *file;
	u8 text[U8_MAX];

	for (u32 i = 0; i < length; i++)
		text[i] = name[i + 1] == '/' ? ':' : name[i + 1];
	file = fs_add(tree, directory, fs_text(tree, text, length));
	/* A Macintosh whose battery is flat starts in 1904. */
	file->modified = max_t(s64, (s64)date - SECONDS_BEFORE_1970, 0);
	return file;
}

/* The Finder's information starts with a type and a creator, of four characters each. */
void mac_show_type(struct fs_tree *tree, struct fs_file *file, const u8 *finder_info)
{
	if (memchr_inv(finder_info, 0, 8))
		file->kind = fs_print(tree, "%s %s", fs_text(tree, finder_info, 4),
				      fs_text(tree, finder_info + 4, 4));
}

/* Give @file a companion with a resource fork of @size bytes, which the caller must locate. */
struct fs_file *mac_add_fork(struct fs_tree *tree, struct fs_file *file,
			     const u8 finder_info[FINDER_INFO], u32 size)
{
	struct apple_double head = {
		htobe32(0x51607),
		htobe32(0x20000),
		.count = htobe16(ARRAY_SIZE(head.entry)),
		.entry = { { htobe32(FINDER_INFO_ID),
			     htobe32(offsetof(struct apple_double, finder_info)),
			     htobe32(FINDER_INFO) },
			   { htobe32(RESOURCE_FORK_ID), htobe32(sizeof(head)), htobe32(size) } },
	};
	struct fs_file *fork;

	memcpy(head.finder_info, finder_info, FINDER_INFO);
	fork = fs_add_companion(tree, file, fs_print(tree, "._%s", file->name), &head,
				sizeof(head));
	fork->size += min_t(u32, size, FORK_MAX);
	return fork;
}
