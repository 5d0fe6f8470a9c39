// SPDX-License-Identifier: GPL-2.0
/*
 * The Macintosh's HFS. Its two B-trees are small on a floppy, so all their leaves are read in the
 * order of the file, and no link is followed. A bad node then costs only its own records.
 */
#include "fs/private.h"

#define MDB_BITMAP 14
#define MDB_OVERFLOW 130 /* each B-tree has a size there, and then its first extents */
#define MDB_CATALOGUE 146

#define ROOT_ID 2
#define OVERFLOW_ID 3
#define CATALOGUE_ID 4
#define EXTENTS 12 /* bytes: three times a first block and a count */

#define NODE 512
#define NODE_KIND 8
#define NODE_RECORDS 10
#define NODE_START 14
#define LEAF 0xff
#define HEADER_MAP 248 /* a bit for each node that is in use */
#define HEADER_MAP_NODES 2048

#define KEY_FORK 1
#define KEY_ID 2 /* of the file, or in the catalogue of its folder */
#define KEY_NAME 6 /* or among the overflow extents, the block that the record begins with */
#define KEY_MIN 7
#define NAME_MAX_LENGTH 31
#define RESOURCE_FORK 0xff

#define FOLDER 1
#define FOLDER_ENTRIES 4
#define FOLDER_ID 6
#define FOLDER_MODIFIED 14
#define FOLDER_BYTES 18

#define FILE_RECORD 2
#define FILE_FINDER 4
#define FILE_ID 20
#define FILE_DATA_SIZE 26
#define FILE_RESOURCE_SIZE 36
#define FILE_MODIFIED 48
#define FILE_MORE_FINDER 56
#define FILE_DATA_EXTENTS 74
#define FILE_RESOURCE_EXTENTS 86
#define FILE_BYTES 98

struct record {
	const u8 *key, *data;
	u32 size; /* of @data */
	bool is_listed;
};

struct btree {
	struct record *records;
	u32 count;
	bool is_read, has_lost_nodes;
};

struct hfs {
	struct mac_volume volume;
	struct btree overflow, catalogue;
};

/* The extents of a fork beyond its first three, from its block @first on. NULL if there are none. */
static const u8 *more_extents(const struct hfs *hfs, const struct fs_file *file, u32 first)
{
	for (u32 i = 0; i < hfs->overflow.count; i++) {
		const struct record *record = &hfs->overflow.records[i];

		if (record->size >= EXTENTS && record->key[KEY_FORK] == file->variant &&
		    get_unaligned_be32(record->key + KEY_ID) == file->key &&
		    get_unaligned_be16(record->key + KEY_NAME) == first)
			return record->data;
	}
	return NULL;
}

/* Returns false at the end of the fork. Adds to *@blocks. */
static bool take_extents(struct fs_tree *tree, struct fs_file *file, const u8 *extents, u32 *blocks)
{
	const struct mac_volume *volume = &((struct hfs *)tree->state)->volume;

	for (const u8 *extent = extents; extent < extents + EXTENTS; extent += 4) {
		const u64 first = get_unaligned_be16(extent);
		const u32 count = get_unaligned_be16(extent + 2);

		*blocks += count;
		if (!count ||
		    !fs_extend(tree, file, volume->first_block + first * volume->block_size,
			       count * volume->block_size))
			return false;
	}
	return true;
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	const struct hfs *hfs = tree->state;
	const u8 *extents = file->entry;
	u32 blocks = 0;

	while (extents && take_extents(tree, file, extents, &blocks))
		extents = more_extents(hfs, file, blocks);
	if (!extents && hfs->overflow.has_lost_nodes)
		fs_spoil(file, FS_BLOCKS_LOST);
}

/* A node ends with the offsets of its records, from the last byte backwards. */
static void take_leaf(struct fs_tree *tree, struct btree *btree, const u8 *node)
{
	const u32 count = get_unaligned_be16(node + NODE_RECORDS);

	for (size_t i = 0; i < count && i < NODE / KEY_MIN; i++) {
		const u32 start = get_unaligned_be16(node + NODE - 2 - 2 * i);
		const u32 end = get_unaligned_be16(node + NODE - 4 - 2 * i);
		const u32 data = start < NODE ? round_up(start + 1 + node[start], 2) : NODE;

		if (start < NODE_START || data >= end || end > NODE || data - start <= KEY_MIN) {
			/* A record that has been deleted in place has a key of no length. */
			btree->has_lost_nodes |= start >= NODE || node[start];
			continue;
		}
		btree->records =
			fs_make_room(tree, btree->records, btree->count, sizeof(*btree->records));
		btree->records[btree->count++] =
			(struct record){ node + start, node + data, end - data };
	}
}

/* @place is the B-tree's in the master directory block. */
static void read_btree(struct fs_tree *tree, struct btree *btree, u32 id, u32 place,
		       const char *what)
{
	const u8 *mdb = ((struct hfs *)tree->state)->volume.mdb;
	struct fs_file file = { .size = get_unaligned_be32(mdb + place),
				.is_explored = true,
				.number = FS_FILES_MAX + id,
				.key = id,
				.entry = mdb + place + 4 };
	u8 header[NODE], node[NODE];
	bool has_map;

	if (btree->is_read)
		return;
	btree->is_read = true;
	locate(tree, &file);
	btree->has_lost_nodes = fs_wants_more(&file);
	has_map = fs_read(tree, &file, 0, header, NODE);
	for (u32 i = 0; i < file.located / NODE; i++) {
		if (has_map && i < HEADER_MAP_NODES &&
		    !(header[HEADER_MAP + i / 8] & 0x80 >> i % 8))
			continue;
		fs_note(tree, what, NULL, fs_offset_of(&file, i * NODE), NODE);
		if (!fs_read(tree, &file, i * NODE, node, NODE))
			btree->has_lost_nodes = true;
		else if (node[NODE_KIND] == LEAF)
			take_leaf(tree, btree, fs_keep(tree, node, NODE));
	}
}

static bool is_folder(const struct record *record)
{
	return record->data[0] == FOLDER && record->size >= FOLDER_BYTES;
}

static bool is_entry(const struct record *record)
{
	return is_folder(record) || (record->data[0] == FILE_RECORD && record->size >= FILE_BYTES);
}

static const struct record *find_folder(const struct btree *catalogue, u32 id)
{
	for (u32 i = 0; i < catalogue->count; i++)
		if (is_folder(&catalogue->records[i]) &&
		    get_unaligned_be32(catalogue->records[i].data + FOLDER_ID) == id)
			return &catalogue->records[i];
	return NULL;
}

static void add_entry(struct fs_tree *tree, struct fs_file *directory, const struct record *record)
{
	const u8 *data = record->data, *name = record->key + KEY_NAME;
	const u32 date = is_folder(record) ? FOLDER_MODIFIED : FILE_MODIFIED;
	struct fs_file *fork,
		*file = mac_add(tree, directory, name, min_t(u32, data - name - 1, NAME_MAX_LENGTH),
				get_unaligned_be32(data + date));
	u8 finder_info[FINDER_INFO];

	file->is_directory = is_folder(record);
	file->key = get_unaligned_be32(data + (file->is_directory ? FOLDER_ID : FILE_ID));
	if (file->is_directory)
		return;
	file->size = get_unaligned_be32(data + FILE_DATA_SIZE);
	file->entry = data + FILE_DATA_EXTENTS;
	memcpy(mempcpy(finder_info, data + FILE_FINDER, FINDER_INFO / 2), data + FILE_MORE_FINDER,
	       FINDER_INFO / 2);
	mac_show_type(tree, file, finder_info);
	fork = mac_add_fork(tree, file, finder_info, get_unaligned_be32(data + FILE_RESOURCE_SIZE));
	fork->key = file->key;
	fork->variant = RESOURCE_FORK;
	fork->entry = data + FILE_RESOURCE_EXTENTS;
}

/* A folder whose own record is lost is known only by its number. It is put in the root. */
static void add_lost_folders(struct fs_tree *tree, const struct btree *catalogue)
{
	for (u32 i = 0, last = ROOT_ID; i < catalogue->count && tree->files < FS_FILES_MAX; i++) {
		const u32 id = get_unaligned_be32(catalogue->records[i].key + KEY_ID);
		struct fs_file *folder = tree->root.children;

		if (id <= ROOT_ID || id == last || !is_entry(&catalogue->records[i]))
			continue;
		last = id;
		while (folder && folder->key != id)
			folder = folder->next;
		if (folder || find_folder(catalogue, id))
			continue;
		folder = fs_add(tree, &tree->root, fs_print(tree, "lost-%u", id));
		folder->is_directory = true;
		folder->key = id;
		fs_spoil(folder, "its name and its place are lost");
	}
}

static void list(struct fs_tree *tree, struct fs_file *directory)
{
	struct hfs *hfs = tree->state;
	struct btree *catalogue = &hfs->catalogue;
	const struct record *own;
	u32 entries = 0;

	read_btree(tree, &hfs->overflow, OVERFLOW_ID, MDB_OVERFLOW,
		   "the table of scattered files' blocks");
	read_btree(tree, catalogue, CATALOGUE_ID, MDB_CATALOGUE, "the catalogue");
	for (u32 i = 0; i < catalogue->count; i++) {
		struct record *record = &catalogue->records[i];

		if (record->is_listed || !is_entry(record) ||
		    get_unaligned_be32(record->key + KEY_ID) != directory->key)
			continue;
		record->is_listed = true;
		add_entry(tree, directory, record);
		entries++;
	}
	own = find_folder(catalogue, directory->key);
	if (!own || entries < get_unaligned_be16(own->data + FOLDER_ENTRIES))
		fs_spoil(directory, FS_ENTRIES_LOST);
	if (directory == &tree->root)
		add_lost_folders(tree, catalogue);
}

static bool open_hfs(struct fs_tree *tree)
{
	struct hfs *hfs = fs_alloc(tree, sizeof(*hfs));
	const struct mac_volume *volume = &hfs->volume;

	if (!mac_open(tree, MDB_HFS, &hfs->volume))
		return false;
	tree->state = hfs;
	tree->root.key = ROOT_ID;
	snprintf(tree->title, sizeof(tree->title), "HFS");
	fs_note(tree, "the map of free space", NULL,
		(u64)get_unaligned_be16(volume->mdb + MDB_BITMAP) * FS_BLOCK,
		DIV_ROUND_UP(volume->blocks, 8));
	if (volume->is_spare)
		tree->mounting.why_not = "its header is damaged";
	else
		tree->mounting = (struct fs_mounting){ "hfs", "codepage=macroman,iocharset=utf8",
						       .may_drop_options = true };
	return true;
}

const struct filesystem hfs_fs = { "hfs", .open = open_hfs, list, locate };
