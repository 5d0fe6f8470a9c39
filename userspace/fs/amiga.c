// SPDX-License-Identifier: GPL-2.0
/*
 * AmigaDOS. The boot block's fourth byte names the variant, and the root block is mid-disk. Each
 * entry is a block, which links to the next with the same hash, and names its directory.
 */
#include "fs/private.h"

#define LAST_VARIANT 7
#define CACHED 4 /* each of these is a variant of OFS, and the next is its FFS */
#define LONG_NAMES 6
#define BOOT_BLOCKS 2
#define CYLINDERS 80

#define BITMAP 316 /* in the root */
#define SIZE 324
#define LONG_NAME 328
#define LONG_NAME_MAX 107
#define DATE 420 /* days since 1978, minutes, and fiftieths of a second */
#define NAME 432
#define NAME_MAX_LENGTH 30
#define DATE_AFTER_LONG_NAME 452
#define LINK_TARGET 468
#define NEXT_ENTRY 496
#define CACHE 504
#define SUBTYPE 508

#define CACHE_TYPE 33
#define NEXT_CACHE 16

enum subtype { FILE_LINK = -4, PLAIN_FILE, ROOT = 1, DIRECTORY, SOFT_LINK, DIRECTORY_LINK };

#define DAYS_BEFORE_1978 2922
#define DAYS_MAX 40000
/* To search the disk for what a bad entry has hidden is slow, so it is done only so often. */
#define SEARCHES_MAX 64

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	/* The second is the Amiga 1000's firmware. */
	return !memcmp(block, "DOS", 3) || !memcmp(block, "KICK", 4);
}

static struct amiga *amiga_of(const struct fs_tree *tree)
{
	return tree->state;
}

static bool has_long_names(const struct fs_tree *tree)
{
	return amiga_of(tree)->variant >= LONG_NAMES;
}

static s32 subtype_of(const u8 *header)
{
	return (s32)get_unaligned_be32(header + SUBTYPE);
}

static s64 date_at(const u8 *date)
{
	const s64 days = get_unaligned_be32(date), minutes = get_unaligned_be32(date + 4);

	if ((!days && !minutes) || days > DAYS_MAX || minutes >= 24L * 60)
		return 0;
	return ((DAYS_BEFORE_1978 + days) * 24 * 60 + minutes) * 60 +
	       min_t(u32, get_unaligned_be32(date + 8) / 50, 59);
}

static const char *name_of(struct fs_tree *tree, const u8 *header)
{
	const bool is_long = has_long_names(tree);
	const u8 *name = header + (is_long ? LONG_NAME : NAME);

	return fs_text(tree, name + 1,
		       min_t(u32, *name, is_long ? LONG_NAME_MAX : NAME_MAX_LENGTH));
}

/* A link to a file is a copy of it. Any other is a file that says where it leads. */
static void follow_link(struct fs_tree *tree, struct fs_file *file, const u8 *header)
{
	const u32 target = get_unaligned_be32(header + LINK_TARGET);
	u8 block[FS_BLOCK];
	const bool has_target = subtype_of(header) != SOFT_LINK &&
				amiga_read(tree, target, AMIGA_HEADER, block) == AMIGA_SOUND;

	file->kind = "link";
	if (has_target && subtype_of(block) == PLAIN_FILE) {
		file->key = target;
		file->size = get_unaligned_be32(block + SIZE);
	} else if (has_target || subtype_of(header) == SOFT_LINK) {
		const char *text = has_target ? name_of(tree, block) :
						fs_print(tree, "%.288s", header + AMIGA_TABLE);

		file->head = (const u8 *)text;
		file->head_size = strlen(text);
		file->located = file->head_size;
		file->size = file->head_size;
	} else {
		fs_spoil(file, "what it links to is lost");
	}
}

static bool is_entry(const u8 *header)
{
	const s32 subtype = subtype_of(header);

	return subtype == FILE_LINK || subtype == PLAIN_FILE ||
	       (subtype >= DIRECTORY && subtype <= DIRECTORY_LINK);
}

static struct fs_file *add_entry(struct fs_tree *tree, struct fs_file *directory, u32 number,
				 const u8 *header)
{
	struct fs_file *file = fs_add(tree, directory, name_of(tree, header));

	tree->listed[number * FS_BLOCK / FS_UNIT] = true;
	fs_note(tree, "the entry", file, (u64)number * FS_BLOCK, FS_BLOCK);
	file->key = number;
	file->modified = date_at(header + (has_long_names(tree) ? DATE_AFTER_LONG_NAME : DATE));
	file->is_directory = subtype_of(header) == DIRECTORY;
	if (subtype_of(header) == PLAIN_FILE)
		file->size = get_unaligned_be32(header + SIZE);
	else if (!file->is_directory)
		follow_link(tree, file, header);
	return file;
}

static bool is_listed(const struct fs_tree *tree, u32 number)
{
	return tree->listed[number * FS_BLOCK / FS_UNIT];
}

/* A deleted entry still names its directory. Only the map of free space tells it from a lost one. */
static bool is_free(struct fs_tree *tree, u32 number)
{
	const struct amiga *amiga = tree->state;
	const u32 bit = number - BOOT_BLOCKS;
	u8 word[4];

	return amiga->bitmap &&
	       fs_get(tree->disk, (u64)amiga->bitmap * FS_BLOCK + 4 + bit / 32 * 4ULL, word, 4) &&
	       get_unaligned_be32(word) >> bit % 32 & 1;
}

/* The next block after @number that is an entry of directory @parent, and is not listed; or 0. */
static u32 find_stray(struct fs_tree *tree, u32 parent, u32 number, u8 header[FS_BLOCK])
{
	while (++number < amiga_of(tree)->blocks)
		if (!is_listed(tree, number) &&
		    amiga_read(tree, number, AMIGA_HEADER, header) == AMIGA_SOUND &&
		    is_entry(header) && get_unaligned_be32(header + AMIGA_PARENT) == parent &&
		    !is_free(tree, number))
			return number;
	return 0;
}

static bool may_search(struct fs_tree *tree)
{
	return amiga_of(tree)->searches++ < SEARCHES_MAX;
}

/* What was in a lost entry is known by the blocks that name it. */
static void add_lost_entry(struct fs_tree *tree, struct fs_file *directory, u32 number)
{
	u8 header[FS_BLOCK];
	const bool is_directory = find_stray(tree, number, 1, header);
	const u32 size = is_directory ? 0 : amiga_find_size(tree, number);
	struct fs_file *file;

	if (!is_directory && !size)
		return;
	file = fs_add(tree, directory, fs_print(tree, "lost-%u", number));
	file->is_directory = is_directory;
	file->key = number;
	file->size = size;
	fs_spoil(file, "its entry cannot be read");
}

/* Returns false if the chain is broken. */
static bool list_chain(struct fs_tree *tree, struct fs_file *directory, u32 number)
{
	u8 header[FS_BLOCK];

	for (; number; number = get_unaligned_be32(header + NEXT_ENTRY)) {
		const enum amiga_reading reading = amiga_read(tree, number, AMIGA_HEADER, header);
		struct fs_file *file;

		if (number >= amiga_of(tree)->blocks || is_listed(tree, number))
			return false;
		if (reading == AMIGA_LOST || !is_entry(header)) {
			if (fs_enter(tree, directory, (u64)number * FS_BLOCK, FS_BLOCK) &&
			    may_search(tree))
				add_lost_entry(tree, directory, number);
			return false;
		}
		file = add_entry(tree, directory, number, header);
		if (reading == AMIGA_DOUBTFUL)
			fs_spoil(file, "its entry is damaged");
	}
	return true;
}

/* Two variants keep a copy of each directory, which is not needed here. */
static void note_cache(struct fs_tree *tree, struct fs_file *directory, u32 number)
{
	u8 block[FS_BLOCK];

	while (number && number < amiga_of(tree)->blocks && !is_listed(tree, number)) {
		const enum amiga_reading reading = amiga_read(tree, number, CACHE_TYPE, block);

		fs_note(tree, "the cache", directory, (u64)number * FS_BLOCK, FS_BLOCK);
		if (reading != AMIGA_SOUND)
			return;
		tree->listed[number * FS_BLOCK / FS_UNIT] = true;
		number = get_unaligned_be32(block + NEXT_CACHE);
	}
}

static void list(struct fs_tree *tree, struct fs_file *directory)
{
	u8 header[FS_BLOCK];
	const enum amiga_reading reading = amiga_read(tree, directory->key, AMIGA_HEADER, header);
	bool whole = reading == AMIGA_SOUND;

	for (size_t i = 0; reading != AMIGA_LOST && i < AMIGA_TABLE_SIZE; i++)
		whole &= list_chain(tree, directory,
				    get_unaligned_be32(header + AMIGA_TABLE + 4 * i));
	if (reading == AMIGA_SOUND && amiga_of(tree)->variant / 2 == CACHED / 2)
		note_cache(tree, directory, get_unaligned_be32(header + CACHE));
	if (whole)
		return;
	fs_spoil(directory, FS_ENTRIES_LOST);
	for (u32 number = may_search(tree) ? find_stray(tree, directory->key, 1, header) : 0;
	     number; number = find_stray(tree, directory->key, number, header))
		add_entry(tree, directory, number, header);
}

static void take_root(struct fs_tree *tree, struct amiga *amiga, const u8 *root)
{
	amiga->bitmap = get_unaligned_be32(root + BITMAP);
	fs_set_label(&tree->volume, root + NAME + 1, min_t(u32, root[NAME], NAME_MAX_LENGTH));
	if (amiga->bitmap)
		fs_note(tree, "the map of free space", NULL, (u64)amiga->bitmap * FS_BLOCK,
			FS_BLOCK);
}

/* Many games have the boot block and no filesystem, so a root that can be read must be one. */
static bool open_amiga(struct fs_tree *tree)
{
	const struct fs_disk *disk = tree->disk;
	const bool on_amiga_tracks = disk->map &&
				     shugart_map_mode(disk->map).encoding == SHUGART_AMIGA;
	struct amiga *amiga = fs_alloc(tree, sizeof(*amiga));
	u8 boot[4], root[FS_BLOCK];
	const bool is_dos = fs_get(disk, 0, boot, sizeof(boot)) && !memcmp(boot, "DOS", 3);
	bool has_root;

	if (is_dos ? boot[3] > LAST_VARIANT : !on_amiga_tracks)
		return false;
	tree->state = amiga;
	amiga->variant = is_dos ? boot[3] : -1;
	amiga->blocks = disk->size / FS_BLOCK;
	amiga->root = on_amiga_tracks ? CYLINDERS * shugart_map_usual(disk->map, 0)->sectors :
					(BOOT_BLOCKS + amiga->blocks - 1) / 2;
	has_root = amiga_read(tree, amiga->root, AMIGA_HEADER, root) == AMIGA_SOUND &&
		   subtype_of(root) == ROOT;
	if (has_root)
		take_root(tree, amiga, root);
	else if (!find_stray(tree, amiga->root, 1, root))
		return false;

	tree->root.key = amiga->root;
	tree->volume.charset = "ISO-8859-1";
	snprintf(tree->title, sizeof(tree->title), "AmigaDOS%s",
		 !is_dos     ? "" :
		 boot[3] % 2 ? " FFS" :
			       " OFS");
	fs_note(tree, "the boot block", NULL, 0, BOOT_BLOCKS * FS_BLOCK);
	fs_enter(tree, &tree->root, (u64)amiga->root * FS_BLOCK, FS_BLOCK);
	if (!is_dos || !has_root)
		tree->mounting.why_not = "its boot block or its root is damaged";
	else if (has_long_names(tree))
		tree->mounting.why_not = "Linux does not know its long names";
	else
		tree->mounting.type = "affs";
	return true;
}

const struct filesystem amiga_fs = { "affs", 0, recognise, open_amiga, list, amiga_locate };
