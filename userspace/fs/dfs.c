// SPDX-License-Identifier: GPL-2.0
/* Acorn's DFS. Each side of a disk is a volume, with a catalogue in its first two sectors. */
#include "fs/private.h"

#define SECTOR 256
#define ENTRY 8 /* bytes in each of the two sectors; the first entry is the volume's own */
#define FEWEST_CYLINDERS 35
#define NAME 7
#define TITLE_REST 4 /* bytes of the title in the second sector */
#define LOCKED 0x80 /* in the directory's letter */
/* Watford's DFS has 31 more files in the next two sectors, which begin like this. */
#define WATFORD "\xaa\xaa\xaa\xaa\xaa\xaa\xaa\xaa"

/* The second sector has four numbers for each file, with their high bits in one byte. */
enum field { START, LOAD, LENGTH, EXECUTE };

static u32 field_of(const u8 *entry, enum field field)
{
	const u32 high = entry[6] >> 2 * field & 3;

	if (field == START)
		return high << 8 | entry[7];
	return high << 16 | get_unaligned_le16(entry + (field == LOAD	? 0 :
							field == LENGTH ? 4 :
									  2));
}

static u32 total_of(const u8 *block)
{
	return field_of(block + DFS_CATALOGUE, START);
}

static bool has_printable_names(const u8 *block)
{
	for (u32 at = 0; at < ENTRY + block[DFS_CATALOGUE + DFS_FILES]; at++)
		if (block[at] & 0x7f && (block[at] & 0x7f) < ' ')
			return false;
	return true;
}

/* A catalogue has no signature, so only a very ordinary one counts as sound. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u8 *catalogue = block + DFS_CATALOGUE;
	const u32 total = total_of(block);
	const u32 cylinders = total / DFS_SECTORS;
	u32 used = 0;

	if (catalogue[DFS_FILES] % ENTRY || catalogue[DFS_TOTAL_HIGH] & DFS_UNUSED_BITS ||
	    total % DFS_SECTORS || cylinders < FEWEST_CYLINDERS ||
	    cylinders > SHUGART_MAX_CYLINDERS)
		return false;
	for (u32 at = ENTRY; at <= catalogue[DFS_FILES]; at += ENTRY) {
		const u32 start = field_of(catalogue + at, START);
		const u32 length = field_of(catalogue + at, LENGTH);

		if (start * SECTOR + length > total * SECTOR)
			return false;
		used = max(used, length ? start * SECTOR + length : 0);
	}
	volume->cylinders = cylinders;
	volume->used = used;
	volume->sound = has_printable_names(block) && (cylinders == 40 || cylinders == 80);
	return true;
}

static u32 offset_of(const struct fs_disk *disk, u32 side, u32 sector)
{
	if (!disk->map)
		return sector * SECTOR;
	return fs_track_offset(disk, sector / DFS_SECTORS, side) + sector % DFS_SECTORS * SECTOR;
}

enum catalogue { ABSENT, EMPTY, UNREADABLE, HAS_FILES };

/* On tracks that are DFS's own, a protected disk may have odd names or an odd size, but not both. */
static enum catalogue read_catalogue(const struct fs_disk *disk, u32 side, u8 block[FS_BLOCK])
{
	const u8 *catalogue = block + DFS_CATALOGUE;
	struct fs_volume volume = {};

	if (!fs_get(disk, offset_of(disk, side, 0), block, FS_BLOCK))
		return UNREADABLE;
	if (catalogue[DFS_FILES] % ENTRY)
		return ABSENT;
	recognise(disk, block, &volume);
	if (disk->map ?
		    !volume.cylinders && (!catalogue[DFS_FILES] || !has_printable_names(block) ||
					  catalogue[DFS_TOTAL_HIGH] & DFS_UNUSED_BITS) :
		    !volume.sound)
		return ABSENT;
	return catalogue[DFS_FILES] ? HAS_FILES : EMPTY;
}

/* All ones in the high bits stand for the main processor's memory. */
static u32 address_of(const u8 *entry, enum field field)
{
	const u32 address = field_of(entry, field);

	return address >> 16 == 3 ? address | 0xffff0000 : address;
}

/* The usual directory, $, is left out of the file's name. */
static void add_entry(struct fs_tree *tree, struct fs_file *directory, const u8 *entry)
{
	const u8 *numbers = entry + DFS_CATALOGUE;
	u8 name[2 + NAME] = { entry[NAME] & ~LOCKED, '.' };
	const u32 skip = name[0] == '$' ? 2 : 0;
	struct fs_file *file;
	u32 length;

	for (u32 i = 0; i < NAME; i++)
		name[2 + i] = entry[i] & 0x7f;
	length = fs_trim(name, fs_trim(name, sizeof(name), 0), ' ');
	file = fs_add(tree, directory, fs_text(tree, name + skip, length - skip));
	file->size = field_of(numbers, LENGTH);
	file->key = field_of(numbers, START);
	file->variant = directory->variant;
	acorn_describe(tree, file,
		       &(struct acorn_entry){ fs_text(tree, name, length),
					      address_of(numbers, LOAD),
					      address_of(numbers, EXECUTE),
					      entry[NAME] & LOCKED ? ACORN_LOCKED : 0 });
}

/* The catalogue has the innermost file first. */
static void add_entries(struct fs_tree *tree, struct fs_file *directory, const u8 *block)
{
	for (u32 at = block[DFS_CATALOGUE + DFS_FILES] / ENTRY * ENTRY; at; at -= ENTRY)
		add_entry(tree, directory, block + at);
}

/* Either of its sectors shows that it is there: the first by its mark, the second by the size. */
static void list_second_catalogue(struct fs_tree *tree, struct fs_file *directory, u32 offset,
				  u32 total)
{
	u8 block[FS_BLOCK];
	bool has_names, has_numbers;

	for (const struct fs_file *file = directory->children; file; file = file->next)
		if (!file->companion_of && file->size && file->key < 2 * FS_BLOCK / SECTOR)
			return;
	has_names = fs_get(tree->disk, offset, block, SECTOR);
	has_numbers = fs_get(tree->disk, offset + SECTOR, block + SECTOR, SECTOR);
	if (has_names ? memcmp(block, WATFORD, ENTRY) != 0 :
			has_numbers && total_of(block) != total)
		return;
	fs_enter(tree, directory, offset, FS_BLOCK);
	if (has_names && has_numbers)
		add_entries(tree, directory, block);
	else
		fs_spoil(directory, FS_ENTRIES_LOST);
}

/* A directory's variant is its side. */
static void list(struct fs_tree *tree, struct fs_file *directory)
{
	const u32 offset = offset_of(tree->disk, directory->variant, 0);
	u8 block[FS_BLOCK];
	const enum catalogue state = read_catalogue(tree->disk, directory->variant, block);

	fs_enter(tree, directory, offset, FS_BLOCK);
	if (state == UNREADABLE)
		fs_spoil(directory, FS_ENTRIES_LOST);
	if (state == UNREADABLE || state == ABSENT)
		return;
	add_entries(tree, directory, block);
	list_second_catalogue(tree, directory, offset + FS_BLOCK, total_of(block));
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	for (u32 sector = file->key;
	     fs_extend(tree, file, offset_of(tree->disk, file->variant, sector), SECTOR); sector++)
		continue;
}

static void take_title(struct fs_volume *volume, const u8 *block)
{
	char title[ENTRY + TITLE_REST];

	memcpy(mempcpy(title, block, ENTRY), block + DFS_CATALOGUE, TITLE_REST);
	fs_set_label(volume, (u8 *)title, fs_trim((u8 *)title, strnlen(title, sizeof(title)), ' '));
}

/* If side 1 has files, or may have, each side is a directory. */
static bool open_dfs(struct fs_tree *tree)
{
	const struct fs_disk *disk = tree->disk;
	enum catalogue state[2] = {};
	u8 block[2][FS_BLOCK];

	if (disk->map && (!fs_has_tracks(disk, DFS_SECTORS, SECTOR) ||
			  shugart_layout_first(shugart_map_usual(disk->map, 0))))
		return false;
	for (u32 side = 0; side < (disk->map ? disk->map->heads : 1); side++)
		state[side] = read_catalogue(disk, side, block[side]);
	if (state[0] == EMPTY || state[0] == HAS_FILES)
		take_title(&tree->volume, block[0]);
	else if (state[1] != HAS_FILES)
		return false;

	tree->volume.charset = "ASCII";
	snprintf(tree->title, sizeof(tree->title), "Acorn DFS");
	tree->mounting.why_not = "Linux has no DFS";
	tree->root.is_explored = state[1] == HAS_FILES || state[1] == UNREADABLE;
	for (u32 side = 0; side < 2 && tree->root.is_explored; side++) {
		struct fs_file *directory = fs_add(tree, &tree->root, side ? "side1" : "side0");

		directory->is_directory = true;
		directory->variant = side;
	}
	return true;
}

const struct filesystem dfs_fs = { "dfs", 0, recognise, open_dfs, list, locate };
