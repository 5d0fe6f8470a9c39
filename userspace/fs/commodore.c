// SPDX-License-Identifier: GPL-2.0
/* The Commodore 1581's filesystem. Each block of 256 bytes begins with a link to the next. */
#include <ctype.h>

#include "fs/private.h"

#define BLOCK 256
#define LINK 2
#define PAYLOAD (BLOCK - LINK)
#define SECTORS 40
#define TRACKS 80
#define HEADER (39 * SECTORS) /* at the start of track 40; two blocks of the map follow it */
#define SYSTEM_BLOCKS 3
#define NOWHERE U32_MAX

#define HEADER_NAME 4
#define NAME_LENGTH 16
#define PADDING 0xa0

#define ENTRY 32
#define TYPE 2
#define START 3
#define NAME 5
#define SIDE_SECTORS 21
#define SIDE_SECTORS_MAX 28
#define GEOS_INFO 21
#define GEOS_STRUCTURE 23
#define GEOS_TYPE 24
#define GEOS_DATE 25
#define BLOCKS 30
#define CLOSED 0x80

/* The last is not the drive's: a file of GEOS that is a list of records. */
enum type { DEL, SEQ, PRG, USR, REL, PARTITION, RECORDS };

/* The header links to track 40 sector 3, and names DOS version D. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	volume->format = "commodore-1581";
	return !memcmp(block, "\50\3D", 3);
}

static u32 block_at(const u8 *link)
{
	return link[0] && link[0] <= TRACKS && link[1] < SECTORS ?
		       (link[0] - 1) * SECTORS + link[1] :
		       NOWHERE;
}

/*
 * iconv has no PETSCII. Its letters are taken as in the set that has both cases, and its graphics
 * are left for fs_text() to show by their codes. Returns the length.
 */
static u32 to_ascii(const u8 *name, bool is_ascii, u8 text[NAME_LENGTH])
{
	const u8 *end = memchr(name, PADDING, NAME_LENGTH) ?: name + NAME_LENGTH;

	for (u32 i = 0; i < end - name; i++)
		text[i] = is_ascii		  ? name[i] :
			  isupper(name[i])	  ? tolower(name[i]) :
			  isupper(name[i] & 0x7f) ? name[i] & 0x7f :
			  islower(name[i])	  ? toupper(name[i]) :
						    name[i];
	return end - name;
}

static bool is_header(struct fs_tree *tree, u32 number)
{
	u8 start[3];

	return fs_get(tree->disk, (u64)number * BLOCK, start, sizeof(start)) && start[2] == 'D' &&
	       block_at(start) == number + SYSTEM_BLOCKS;
}

static struct fs_file *add_chain(struct fs_tree *tree, struct fs_file *directory, const char *name,
				 u32 first, u32 blocks)
{
	struct fs_file *file = fs_add(tree, directory, name);

	file->key = first;
	file->size = max(blocks, 1U) * PAYLOAD;
	file->size_is_rough = true;
	return file;
}

static void add_entry(struct fs_tree *tree, struct fs_file *directory, const u8 *entry)
{
	static const char *const types[] = { "del", "seq", "prg", "usr", "rel", "cbm" };
	const u32 type = entry[TYPE] & 7, first = block_at(entry + START);
	const u32 blocks = get_unaligned_le16(entry + BLOCKS);
	const bool of_geos = type < REL && entry[GEOS_TYPE] && entry[GEOS_STRUCTURE] <= 1 &&
			     block_at(entry + GEOS_INFO) != NOWHERE;
	const bool has_records = of_geos && entry[GEOS_STRUCTURE];
	const bool is_directory = has_records || (type == PARTITION && is_header(tree, first));
	const u8 *date = entry + GEOS_DATE;
	u8 text[NAME_LENGTH];
	const char *name = fs_text(tree, text, to_ascii(entry + NAME, of_geos, text));
	struct fs_file *file =
		add_chain(tree, directory,
			  is_directory ? name : fs_print(tree, "%s.%s", name, types[type]), first,
			  blocks);

	file->variant = has_records ? RECORDS : type;
	file->is_directory = is_directory;
	file->entry = fs_keep(tree, entry + SIDE_SECTORS, LINK);
	if (type == PARTITION || is_directory) {
		file->size = is_directory ? 0 : blocks * BLOCK;
		file->size_is_rough = false;
	}
	if (of_geos) {
		file->modified = fs_date(date[0] + (date[0] < 80 ? 2000 : 1900), date[1], date[2],
					 date[3], date[4], 0);
		fs_note(tree, "the icon", file, (u64)block_at(entry + GEOS_INFO) * BLOCK, BLOCK);
	}
	if (!(entry[TYPE] & CLOSED))
		fs_spoil(file, "it was never closed");
}

/* A record's size is not written anywhere. */
static void list_records(struct fs_tree *tree, struct fs_file *directory)
{
	u8 block[BLOCK];

	if (!fs_enter(tree, directory, (u64)directory->key * BLOCK, BLOCK))
		return;
	if (!fs_get(tree->disk, (u64)directory->key * BLOCK, block, BLOCK)) {
		fs_spoil(directory, FS_ENTRIES_LOST);
		return;
	}
	for (u32 at = LINK; at < BLOCK; at += LINK)
		if (block[at])
			add_chain(tree, directory, fs_print(tree, "%u", at / LINK - 1),
				  block_at(block + at), 1);
}

/* Entries of type DEL with no blocks are only lines that are drawn in the listing. */
static void list_block(struct fs_tree *tree, struct fs_file *directory, const u8 *block)
{
	for (const u8 *entry = block; entry < block + BLOCK; entry += ENTRY) {
		const u32 type = entry[TYPE] & 7;

		if (type > PARTITION)
			fs_spoil(directory, FS_ENTRIES_ODD);
		else if (entry[TYPE] && (type != DEL || get_unaligned_le16(entry + BLOCKS)))
			add_entry(tree, directory, entry);
	}
}

/* A directory's key is its header. Its blocks follow one another on that track. */
static void list(struct fs_tree *tree, struct fs_file *directory)
{
	u32 number = directory->key + SYSTEM_BLOCKS;
	u8 block[BLOCK];

	if (directory->variant == RECORDS) {
		list_records(tree, directory);
		return;
	}
	fs_note(tree, "the header", directory, (u64)directory->key * BLOCK, BLOCK);
	fs_note(tree, "the map of free space", NULL, (directory->key + 1ULL) * BLOCK, 2 * BLOCK);
	while (fs_enter(tree, directory, (u64)number * BLOCK, BLOCK)) {
		if (fs_get(tree->disk, (u64)number * BLOCK, block, BLOCK)) {
			list_block(tree, directory, block);
			if (!block[0])
				return;
			number = block_at(block);
		} else {
			fs_spoil(directory, FS_ENTRIES_LOST);
			if (!(++number % SECTORS))
				return;
		}
	}
}

/* A relative file has a second chain, which indexes its records. */
static void note_side_sectors(struct fs_tree *tree, const struct fs_file *file)
{
	u8 link[LINK];

	memcpy(link, file->entry, LINK);
	for (u32 i = 0; i < SIDE_SECTORS_MAX && block_at(link) != NOWHERE; i++) {
		const u32 offset = block_at(link) * BLOCK;

		fs_note(tree, "the index", file, offset, BLOCK);
		if (!fs_get(tree->disk, offset, link, LINK))
			break;
	}
}

/* In the last block, the link has the place of the last byte. */
static void locate(struct fs_tree *tree, struct fs_file *file)
{
	const u32 stated = file->size;
	u32 number = file->key;
	u8 link[LINK] = { 1 };

	if (file->variant == PARTITION) {
		fs_extend(tree, file, (u64)number * BLOCK, file->size);
		return;
	}
	if (file->variant == REL)
		note_side_sectors(tree, file);
	file->size = U32_MAX;
	while (link[0] && (!file->flaw || file->located < stated)) {
		const bool good = fs_get(tree->disk, (u64)number * BLOCK, link, LINK);

		if (!good)
			link[0] = 1;
		if (!fs_extend(tree, file, (u64)number * BLOCK + LINK,
			       link[0] ? PAYLOAD : max(link[1], (u8)1) - 1))
			break;
		if (!good)
			fs_spoil(file, FS_BLOCKS_GUESSED);
		else if (!link[0] && !link[1])
			fs_spoil(file, "it ends in a block that is blank");
		number = good ? block_at(link) : number + 1;
	}
	file->size = file->located;
	file->size_is_rough = false;
}

static bool open_commodore(struct fs_tree *tree)
{
	const struct fs_disk *disk = tree->disk;
	u8 block[BLOCK], name[NAME_LENGTH];

	if (disk->map && !(disk->map->flags & SHUGART_SWAP_SIDES))
		return false;
	/* The header shares its sector with the first half of the map. The second half has this. */
	if (fs_get(disk, (u64)HEADER * BLOCK, block, BLOCK) ?
		    !is_header(tree, HEADER) :
		    !fs_get(disk, (HEADER + 2ULL) * BLOCK, block, 4) ||
			    memcmp(block + 2, "D\xbb", 2) != 0)
		return false;
	if (is_header(tree, HEADER))
		fs_set_label(&tree->volume, name, to_ascii(block + HEADER_NAME, false, name));
	tree->volume.charset = "ASCII";
	tree->root.key = HEADER;
	snprintf(tree->title, sizeof(tree->title), "Commodore 1581");
	tree->mounting.why_not = "Linux has no Commodore filesystem";
	return true;
}

const struct filesystem commodore_fs = {
	"cbmfs", HEADER / (FS_BLOCK / BLOCK), recognise, open_commodore, list, locate,
};
