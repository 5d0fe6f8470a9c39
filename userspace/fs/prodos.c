// SPDX-License-Identifier: GPL-2.0
/* The Apple II's ProDOS. Its directory starts in block 2, and links to block 3. */
#include <ctype.h>

#include "fs/private.h"

#define ROOT 2
#define ROOT_BLOCKS 4
#define NEXT_BLOCK 2
#define FIRST_ENTRY 4
#define ENTRY 39
#define POINTERS 256 /* in an index block, with their low bytes first and then their high ones */

/* An entry. Its first byte has its storage in the high half, and its name's length in the low. */
#define TYPE 0x10
#define KEY 0x11
#define SIZE 0x15
#define LOWER_CASE 0x1c
#define SUBTYPE 0x1f
#define MODIFIED 0x21
#define VOLUME_LOWER_CASE 0x16
#define ENTRY_COUNT 0x21
#define VOLUME_BITMAP 0x23

enum storage { SEEDLING = 1, SAPLING, TREE, PASCAL, FORKED, DIRECTORY = 13, VOLUME = 15 };

/* The key block of a forked file has a fork in each half. */
#define FORK_KEY 1
#define FORK_SIZE 5
#define FORK_FINDER 8 /* two entries, each with a size and a type before its 16 bytes */
#define FINDER_ENTRY 18

/* An image of a 5.25-inch disk may have each track's sectors in the order of DOS 3.3. */
#define MINI_BYTES 143360
#define MINI_TRACK 4096
#define HALF (FS_BLOCK / 2)

struct prodos {
	bool in_dos_order;
};

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	return !memcmp(block, "\0\0\3\0", 4) && block[FIRST_ENTRY] >> 4 == VOLUME;
}

static u32 offset_of(const struct fs_tree *tree, u32 block, u32 half)
{
	const struct prodos *prodos = tree->state;
	const u32 offset = block * FS_BLOCK + half * HALF, sector = offset % MINI_TRACK / HALF;

	if (!prodos->in_dos_order || !sector || sector == 15)
		return offset;
	return offset - offset % MINI_TRACK + (15 - sector) * HALF;
}

static bool read_block(const struct fs_tree *tree, u32 number, u8 block[FS_BLOCK])
{
	const bool first = fs_get(tree->disk, offset_of(tree, number, 0), block, HALF);

	return fs_get(tree->disk, offset_of(tree, number, 1), block + HALF, HALF) && first;
}

/* GS/OS keeps a bit for each character that is in lower case. Returns the name's length. */
static u32 get_name(const u8 *entry, u32 flags, u8 name[16])
{
	const u32 length = entry[0] & 15;

	for (u32 i = 0; i < length; i++)
		name[i] = flags & 0x8000 && flags & 0x4000 >> i ? tolower(entry[i + 1]) :
								  entry[i + 1];
	return length;
}

static bool open_prodos(struct fs_tree *tree)
{
	struct prodos *prodos = fs_alloc(tree, sizeof(*prodos));
	u8 block[FS_BLOCK], name[16], *header = block + FIRST_ENTRY;
	bool readable;

	tree->state = prodos;
	readable = read_block(tree, ROOT, block);
	if (tree->disk->size == MINI_BYTES && !recognise(tree->disk, block, NULL)) {
		prodos->in_dos_order = true;
		readable = read_block(tree, ROOT, block);
	}
	if (readable ? !recognise(tree->disk, block, NULL) :
		       !read_block(tree, ROOT + 1, block) || memcmp(block, "\2\0\4\0", 4) != 0)
		return false;
	if (readable) {
		fs_set_label(&tree->volume, name,
			     get_name(header, get_unaligned_le16(header + VOLUME_LOWER_CASE),
				      name));
		fs_note(tree, "the map of free space", NULL,
			offset_of(tree, get_unaligned_le16(header + VOLUME_BITMAP), 0), FS_BLOCK);
	}
	fs_note(tree, "the boot blocks", NULL, 0, ROOT * FS_BLOCK);
	tree->volume.charset = "MACINTOSH";
	tree->root.key = ROOT;
	snprintf(tree->title, sizeof(tree->title), "ProDOS");
	tree->mounting.why_not = "Linux has no ProDOS";
	return true;
}

static void take_fork(struct fs_file *file, const u8 *fork)
{
	file->variant = fork[0];
	file->key = get_unaligned_le16(fork + FORK_KEY);
}

static void add_forks(struct fs_tree *tree, struct fs_file *file, u8 finder_info[FINDER_INFO])
{
	u8 block[FS_BLOCK];

	fs_note(tree, "the list of the blocks", file, offset_of(tree, file->key, 0), FS_BLOCK);
	if (!read_block(tree, file->key, block)) {
		fs_spoil(file, FS_BLOCKS_LOST);
		memset(block, 0, sizeof(block));
	}
	for (size_t i = 0; i < 2; i++) {
		const u8 *entry = block + FORK_FINDER + i * FINDER_ENTRY;

		if (entry[0] == FINDER_ENTRY && entry[1] == i + 1)
			memcpy(finder_info + i * FINDER_INFO / 2, entry + 2, FINDER_INFO / 2);
	}
	take_fork(file, block);
	file->size = get_unaligned_le24(block + FORK_SIZE);
	take_fork(mac_add_fork(tree, file, finder_info,
			       get_unaligned_le24(block + HALF + FORK_SIZE)),
		  block + HALF);
}

static void add_entry(struct fs_tree *tree, struct fs_file *directory, const u8 *entry)
{
	const u32 date = get_unaligned_le16(entry + MODIFIED), year = date >> 9;
	const u8 *time = entry + MODIFIED + 2, *subtype = entry + SUBTYPE;
	/* This is how a Macintosh keeps a ProDOS file's types. */
	u8 finder_info[FINDER_INFO] = {
		'p', entry[TYPE], subtype[1], subtype[0], 'p', 'd', 'o', 's'
	};
	u8 name[16];
	const u32 length = get_name(entry, get_unaligned_le16(entry + LOWER_CASE), name);
	struct fs_file *file = fs_add(tree, directory, fs_text(tree, name, length));

	file->variant = entry[0] >> 4;
	file->key = get_unaligned_le16(entry + KEY);
	file->modified = fs_date(year + (year < 40 ? 2000 : 1900), date >> 5 & 15, date & 31,
				 time[1], time[0], 0);
	file->is_directory = file->variant == DIRECTORY;
	if (file->is_directory)
		return;
	file->kind = fs_print(tree, "$%02X $%04X", entry[TYPE], get_unaligned_le16(subtype));
	file->size = get_unaligned_le24(entry + SIZE);
	if (file->variant == FORKED)
		add_forks(tree, file, finder_info);
	else
		mac_add_fork(tree, file, finder_info, 0);
}

/* Returns how many entries there were from @first on. */
static u32 list_block(struct fs_tree *tree, struct fs_file *directory, const u8 *block, u32 first)
{
	u32 count = 0;

	for (u32 at = FIRST_ENTRY + first * ENTRY; at + ENTRY <= FS_BLOCK; at += ENTRY) {
		const u32 storage = block[at] >> 4;

		if (storage > FORKED && storage != DIRECTORY)
			fs_spoil(directory, FS_ENTRIES_ODD);
		else if (storage)
			add_entry(tree, directory, block + at);
		count += !!storage;
	}
	return count;
}

/* The first entry of all describes the directory itself, and counts the others. */
static void list(struct fs_tree *tree, struct fs_file *directory)
{
	u32 number = directory->key, stated = U32_MAX, found = 0;
	u8 block[FS_BLOCK];

	while (number && fs_enter(tree, directory, offset_of(tree, number, 0), HALF)) {
		if (!read_block(tree, number, block)) {
			/* The root's blocks lie side by side. */
			number = number >= ROOT && number + 1 < ROOT + ROOT_BLOCKS ? number + 1 : 0;
			continue;
		}
		if (number == directory->key && block[FIRST_ENTRY] >> 4 > DIRECTORY)
			stated = get_unaligned_le16(block + FIRST_ENTRY + ENTRY_COUNT);
		found += list_block(tree, directory, block, number == directory->key);
		number = get_unaligned_le16(block + NEXT_BLOCK);
	}
	if (found < stated)
		fs_spoil(directory, FS_ENTRIES_LOST);
}

/* A pointer of 0 stands for a block that was never written. */
static bool take_block(struct fs_tree *tree, struct fs_file *file, u32 number)
{
	if (!number)
		return fs_extend(tree, file, FS_HOLE, FS_BLOCK);
	return fs_extend(tree, file, offset_of(tree, number, 0), HALF) &&
	       fs_extend(tree, file, offset_of(tree, number, 1), HALF);
}

static bool read_index(struct fs_tree *tree, struct fs_file *file, u32 number,
		       u32 pointers[POINTERS])
{
	u8 block[FS_BLOCK];

	fs_note(tree, "the list of the blocks", file, offset_of(tree, number, 0), FS_BLOCK);
	if (!read_block(tree, number, block)) {
		fs_spoil(file, FS_BLOCKS_LOST);
		return false;
	}
	for (u32 i = 0; i < POINTERS; i++)
		pointers[i] = block[i] | block[POINTERS + i] << 8;
	return true;
}

static bool take_index(struct fs_tree *tree, struct fs_file *file, u32 number)
{
	u32 pointers[POINTERS];
	bool more = true;

	if (!number || !read_index(tree, file, number, pointers))
		return fs_extend(tree, file, number ? FS_LOST : FS_HOLE, POINTERS * FS_BLOCK);
	for (u32 i = 0; more && i < POINTERS; i++)
		more = take_block(tree, file, pointers[i]);
	return more;
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	u32 pointers[POINTERS];
	bool more = file->key;

	if (more && file->variant == SEEDLING) {
		more = take_block(tree, file, file->key);
	} else if (more && file->variant == SAPLING) {
		more = take_index(tree, file, file->key);
	} else if (more && file->variant == TREE && read_index(tree, file, file->key, pointers)) {
		for (u32 i = 0; more && i < POINTERS / 2; i++)
			more = take_index(tree, file, pointers[i]);
	} else {
		for (u32 number = file->key; more && file->variant == PASCAL; number++)
			more = take_block(tree, file, number);
		return;
	}
	/* A program may set a file's end beyond all that it has written. */
	if (more && !file->flaw)
		fs_extend(tree, file, FS_HOLE, U32_MAX);
}

const struct filesystem prodos_fs = { "prodos", ROOT, recognise, open_prodos, list, locate };
