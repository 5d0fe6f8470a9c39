// SPDX-License-Identifier: GPL-2.0
/*
 * The blocks of AmigaDOS, and which of them a file has. In OFS each data block names its file and
 * its own place there, so a file can be found again without its list of blocks.
 */
#include "fs/private.h"

#define DATA 8 /* types */
#define LIST 16

#define COUNT 8 /* of the table's entries; or a data block's place in its file, from 1 */
#define DATA_SIZE 12
#define EXTENSION 504
#define OFS_START 24
#define OFS_BYTES (FS_BLOCK - OFS_START)

/* A block of that @type that is in a bad sector, or fails its checksum, is doubtful. */
enum amiga_reading amiga_read(struct fs_tree *tree, u32 number, u32 type, u8 block[FS_BLOCK])
{
	const struct amiga *amiga = tree->state;
	const bool good = fs_get(tree->disk, (u64)number * FS_BLOCK, block, FS_BLOCK);
	u32 sum = 0;

	if (number >= amiga->blocks || get_unaligned_be32(block + AMIGA_TYPE) != type)
		return AMIGA_LOST;
	for (u32 at = 0; at < FS_BLOCK; at += sizeof(sum))
		sum += get_unaligned_be32(block + at);
	if (good && !sum)
		return AMIGA_SOUND;
	return type == DATA || number == amiga->root ||
			       get_unaligned_be32(block + AMIGA_OWNER) == number ?
		       AMIGA_DOUBTFUL :
		       AMIGA_LOST;
}

/* Returns the place of OFS block @number in the file of @header, from 1, or 0 if it has none. */
static u32 place_in_file(struct fs_tree *tree, u32 header, u32 number, u8 block[FS_BLOCK])
{
	const struct amiga *amiga = tree->state;

	if (amiga_read(tree, number, DATA, block) != AMIGA_SOUND ||
	    get_unaligned_be32(block + AMIGA_OWNER) != header ||
	    get_unaligned_be32(block + COUNT) > amiga->blocks)
		return 0;
	return get_unaligned_be32(block + COUNT);
}

/* The size of the OFS file whose @header is lost, going by its blocks. 0 if it has none. */
u32 amiga_find_size(struct fs_tree *tree, u32 header)
{
	const struct amiga *amiga = tree->state;
	u32 size = 0;

	for (u32 number = 0; number < amiga->blocks; number++) {
		u8 block[FS_BLOCK];
		const u32 place = place_in_file(tree, header, number, block);

		if (place)
			size = max_t(u32, size,
				     (place - 1) * OFS_BYTES +
					     min_t(u32, get_unaligned_be32(block + DATA_SIZE),
						   OFS_BYTES));
	}
	return size;
}

/* Search the whole disk for the rest of an OFS file. */
static void gather_rest(struct fs_tree *tree, struct fs_file *file)
{
	u32 *numbers __auto_free = NULL;
	const struct amiga *amiga = tree->state;
	u32 last = 0;

	numbers = must_calloc(amiga->blocks + 1, sizeof(*numbers));
	for (u32 number = 0; number < amiga->blocks; number++) {
		u8 block[FS_BLOCK];
		const u32 place = place_in_file(tree, file->key, number, block);

		numbers[place] = number;
		last = max(last, place);
	}
	for (u32 place = file->located / OFS_BYTES + 1; place <= last; place++)
		if (!fs_extend(tree, file,
			       numbers[place] ? numbers[place] * FS_BLOCK + OFS_START : FS_LOST,
			       OFS_BYTES))
			break;
}

static u32 table_entry(const u8 *list, size_t index)
{
	return get_unaligned_be32(list + AMIGA_TABLE + 4 * (AMIGA_TABLE_SIZE - 1 - index));
}

/* With no boot block to say which it is, a file is of OFS if any of its first blocks is. */
static bool is_ofs(struct fs_tree *tree, const struct fs_file *file, const u8 *header)
{
	const struct amiga *amiga = tree->state;
	u8 block[FS_BLOCK];

	if (amiga->variant >= 0)
		return !(amiga->variant % 2);
	for (u32 i = 0; i < AMIGA_TABLE_SIZE; i++)
		if (place_in_file(tree, file->key, table_entry(header, i), block))
			return true;
	return false;
}

/* An .adf file cannot mark a bad sector, but in OFS the block itself shows what is wrong. */
static void check_ofs_block(struct fs_tree *tree, struct fs_file *file, u32 number)
{
	u8 block[FS_BLOCK];

	if (fs_get(tree->disk, (u64)number * FS_BLOCK, block, FS_BLOCK) &&
	    place_in_file(tree, file->key, number, block) != file->located / OFS_BYTES + 1)
		fs_spoil(file, "one of its blocks fails its checksum, or is another's");
}

/* Returns true if the file goes on in another list. */
static bool take_list(struct fs_tree *tree, struct fs_file *file, const u8 *list, bool ofs)
{
	const u32 count = min_t(u32, get_unaligned_be32(list + COUNT), AMIGA_TABLE_SIZE);

	for (u32 i = 0; i < count; i++) {
		const u64 number = table_entry(list, i);

		if (!number)
			return false;
		if (ofs)
			check_ofs_block(tree, file, number);
		if (!fs_extend(tree, file, number * FS_BLOCK + (ofs ? OFS_START : 0),
			       ofs ? OFS_BYTES : FS_BLOCK))
			return false;
	}
	return count;
}

void amiga_locate(struct fs_tree *tree, struct fs_file *file)
{
	u8 list[FS_BLOCK];
	enum amiga_reading reading = amiga_read(tree, file->key, AMIGA_HEADER, list);
	const bool ofs = reading == AMIGA_LOST || is_ofs(tree, file, list);

	while (reading != AMIGA_LOST && take_list(tree, file, list, ofs)) {
		const u32 next = get_unaligned_be32(list + EXTENSION);

		if (!next)
			return;
		fs_note(tree, "the list of the blocks", file, (u64)next * FS_BLOCK, FS_BLOCK);
		reading = amiga_read(tree, next, LIST, list);
		if (reading != AMIGA_SOUND)
			fs_spoil(file, FS_BLOCKS_LOST);
	}
	if (reading == AMIGA_LOST && ofs)
		gather_rest(tree, file);
}
