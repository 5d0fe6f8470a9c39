// SPDX-License-Identifier: GPL-2.0
/* Acorn's ADFS. Formats S, M, L and D start with an old map of free space, and E and F with a new. */
#include "format/named.h"
#include "fs/private.h"

#define UNIT 256
#define FREE_LENGTHS 0x100 /* the starts are at 0 */
#define FREE_END 0x1fe
#define FREE_MAX 0xf6

/* A directory has a name for its kind, at both ends. The small kind is that of S, M and L. */
#define SMALL_ENTRIES 47
#define LARGE_ENTRIES 77
#define SMALL_TITLE 0x4d9
#define TITLE_MAX 19

#define NAME 10
#define ATTRIBUTES 25 /* a small directory has them in the high bits of the name */
#define IS_LOCKED 0x04
#define IS_DIRECTORY 0x08
#define PUBLIC_ACCESS 0x30

/* A big directory, of formats E+ and F+, has its entries after its name, and then their names. */
#define BIG_NAME_LENGTH 8
#define BIG_ENTRIES 16
#define BIG_HEADER 28
#define BIG_ENTRY 28

/* A load address that begins so holds a type and, with the other address, a time. */
#define STAMPED 0xfff
#define SECONDS_BEFORE_1970 2208988800LL /* from 1900 on */

struct entry {
	u8 name[U8_MAX];
	u32 name_length, load, execute, size, address;
	u8 attributes;
};

/* Where the free stretch starts that ends the disk. Returns 0 if @map is a new one. */
static u32 used_bytes(const u8 *map, u32 disk_bytes)
{
	if (get_unaligned_le24(map + ADFS_OLD_TOTAL) * UNIT != disk_bytes)
		return 0;
	for (u32 at = 0; at < min_t(u32, map[FREE_END], FREE_MAX); at += 3) {
		u32 start = get_unaligned_le24(map + at);

		if (start + get_unaligned_le24(map + FREE_LENGTHS + at) == disk_bytes / UNIT)
			return start * UNIT;
	}
	return disk_bytes;
}

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	static const char *const formats[] = { "adfs-640", "adfs-800", "adfs-1600" };

	for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
		const struct shugart_named_format *format = shugart_named_find(formats[i]);
		const struct shugart_claim claim = fs_claim(disk, formats[i]);

		if (claim.fat.copies || claim.sectors != format->sectors)
			continue;
		volume->format = formats[i];
		volume->heads = claim.heads;
		volume->cylinders = DIV_ROUND_UP(claim.total, claim.sectors * claim.heads);
		volume->bytes = volume->cylinders * claim.heads * claim.sectors *
				shugart_sector_bytes(format->size_code);
		volume->used = used_bytes(block, volume->bytes);
		return true;
	}
	return false;
}

/* A name ends at the first control character. */
static u32 text_length(const u8 *text, u32 room)
{
	u32 length = 0;

	while (length < room && text[length] >= ' ')
		length++;
	return length;
}

/* A dot parts an Acorn's paths, so a slash stands for the dot of a PC's name. */
static void add_entry(struct fs_tree *tree, struct fs_file *directory, struct entry *entry)
{
	const char *own_name =
		fs_print(tree, "%.*s", text_length(entry->name, entry->name_length), entry->name);
	const s64 hundredths = (s64)(entry->load & U8_MAX) << 32 | entry->execute;
	const u8 access = (entry->attributes & (ACORN_READ | ACORN_WRITE | PUBLIC_ACCESS)) |
			  (entry->attributes & IS_LOCKED ? ACORN_LOCKED : 0);
	struct fs_file *file;

	for (u32 i = 0; i < entry->name_length; i++)
		entry->name[i] = entry->name[i] == '/' ? '.' : entry->name[i];
	file = fs_add(tree, directory, fs_text(tree, entry->name, entry->name_length));
	file->key = entry->address;
	file->is_directory = entry->attributes & IS_DIRECTORY;
	/* A BBC Micro has no times, but the addresses of its main processor begin in the same way. */
	if (entry->load >> 20 == STAMPED && (entry->load & entry->execute) >> 16 != U16_MAX)
		file->modified = max_t(s64, hundredths / 100 - SECONDS_BEFORE_1970, 0);
	if (file->is_directory) {
		file->variant = entry->size;
		return;
	}
	file->size = entry->size;
	acorn_describe(tree, file,
		       &(struct acorn_entry){ own_name, entry->load, entry->execute, access });
}

static void take_entry(struct fs_tree *tree, struct fs_file *directory, const u8 *bytes, bool small)
{
	struct entry entry = {
		.load = get_unaligned_le32(bytes + NAME),
		.execute = get_unaligned_le32(bytes + NAME + 4),
		.size = get_unaligned_le32(bytes + NAME + 8),
		.address = get_unaligned_le24(bytes + ADFS_ADDRESS),
		.attributes = small ? 0 : bytes[ATTRIBUTES],
	};

	for (u32 i = 0; i < NAME; i++) {
		entry.name[i] = small ? bytes[i] & 0x7f : bytes[i];
		entry.attributes |= small && i < 4 ? bytes[i] >> 7 << i : 0;
	}
	entry.name_length = text_length(entry.name, NAME);
	add_entry(tree, directory, &entry);
}

static void list_plain(struct fs_tree *tree, struct fs_file *directory, struct fs_file *contents)
{
	const bool small = contents->size == ADFS_SMALL_DIRECTORY;

	for (u32 i = 0; i < (small ? SMALL_ENTRIES : LARGE_ENTRIES); i++) {
		u8 bytes[ADFS_ENTRY];

		if (!fs_read(tree, contents, ADFS_FIRST_ENTRY + i * ADFS_ENTRY, bytes, ADFS_ENTRY))
			fs_spoil(directory, FS_ENTRIES_LOST);
		else if (bytes[0])
			take_entry(tree, directory, bytes, small);
		else
			break;
	}
}

static void list_big(struct fs_tree *tree, struct fs_file *directory, struct fs_file *contents,
		     const u8 *header)
{
	const u32 count =
		min_t(u32, get_unaligned_le32(header + BIG_ENTRIES), contents->located / BIG_ENTRY);
	const u32 first = BIG_HEADER + round_up(header[BIG_NAME_LENGTH] + 1, 4);

	for (u32 i = 0; i < count; i++) {
		u8 bytes[BIG_ENTRY];
		const bool readable =
			fs_read(tree, contents, first + i * BIG_ENTRY, bytes, BIG_ENTRY);
		struct entry entry = {
			.load = get_unaligned_le32(bytes),
			.execute = get_unaligned_le32(bytes + 4),
			.size = get_unaligned_le32(bytes + 8),
			.address = get_unaligned_le32(bytes + 12),
			.attributes = bytes[16],
			.name_length = bytes[20],
		};

		if (readable && fs_read(tree, contents,
					first + count * BIG_ENTRY + get_unaligned_le24(bytes + 24),
					entry.name, entry.name_length))
			add_entry(tree, directory, &entry);
		else
			fs_spoil(directory, FS_ENTRIES_LOST);
	}
}

/* A directory's key is its address, and its variant is its size. */
static void list(struct fs_tree *tree, struct fs_file *directory)
{
	const struct adfs_map *map = tree->state;
	struct fs_file contents = { .size = map->has_big_directories ? directory->variant :
								       map->root_size,
				    .is_explored = true,
				    .number = directory->number,
				    .key = directory->key };
	u8 header[BIG_HEADER];

	adfs_locate(tree, map, &contents);
	fs_spoil(directory, contents.flaw ?: contents.located ? NULL : FS_BLOCKS_LOST);
	for (u32 i = 0; i < contents.extent_count; i++)
		if (!fs_enter(tree, directory, contents.extents[i].offset,
			      contents.extents[i].length))
			return;
	if (!fs_read(tree, &contents, 0, header, sizeof(header))) {
		fs_spoil(directory, FS_ENTRIES_LOST);
		if (!map->has_big_directories)
			list_plain(tree, directory, &contents);
	} else if (!memcmp(header + 4, "SBPr", 4)) {
		list_big(tree, directory, &contents, header);
	} else if (adfs_is_directory(header)) {
		list_plain(tree, directory, &contents);
	} else {
		fs_spoil(directory, FS_ENTRIES_ODD);
	}
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	adfs_locate(tree, tree->state, file);
}

static bool open_adfs(struct fs_tree *tree)
{
	struct adfs_map *map = fs_alloc(tree, sizeof(*map));
	struct fs_volume *volume = &tree->volume;

	if (!adfs_open_map(tree, map))
		return false;
	/* Only a large directory's disk has a name. A small root has a title, which starts as $. */
	if (map->root_size == ADFS_SMALL_DIRECTORY &&
	    fs_get(tree->disk, map->root * UNIT + SMALL_TITLE, volume->label, TITLE_MAX))
		volume->label_length = volume->label[0] == '$' ? 0 : TITLE_MAX;
	volume->label_length =
		fs_trim(volume->label, text_length(volume->label, volume->label_length), ' ');
	volume->charset = "ISO-8859-1";
	tree->state = map;
	tree->root.key = map->root;
	tree->root.variant = map->root_size;
	snprintf(tree->title, sizeof(tree->title), "Acorn ADFS");
	if (map->is_new)
		tree->mounting.type = "adfs";
	else
		tree->mounting.why_not = "Linux does not know its old map";
	return true;
}

const struct filesystem adfs_fs = { "adfs", 0, recognise, open_adfs, list, locate };
