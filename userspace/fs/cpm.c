// SPDX-License-Identifier: GPL-2.0
/*
 * CP/M. Its one directory has an entry for each part of a file, with that part's blocks. It has no
 * signature, so a definition is taken to be right if the entries' numbers agree with it.
 */
#include "fs/private.h"

#define RECORD 128
#define EXTENT 16384 /* the unit in which entries number their places in a file */

#define ENTRY 32
#define NAME 1
#define BASE 8
#define NAME_BYTES 11
#define EXTENT_LOW 12
#define LAST_BYTES 13 /* of the last record, in CP/M 3; 0 for all */
#define EXTENT_HIGH 14
#define RECORDS 15
#define POINTERS 16

/* An entry's first byte is a user's number, or one of these. */
#define USERS 32
#define FIRST_PASSWORD 16 /* in CP/M 3, which has fewer users than ZSDOS */
#define LABEL 0x20
#define DATES 0x21 /* of the three entries before it */
#define UNUSED 0xe5

#define SAMPLED_BLOCKS 16

#define DATES_BYTES 10
#define DATE_MODIFIED 4
#define DAYS_BEFORE_1978 2921 /* its first day is 1 */

struct cpm {
	struct cpm_definition definition;
	u8 order[256]; /* of a track's sectors */
	u32 blocks, pointers, extents; /* the last two are for each entry */
	u8 (*entry)[ENTRY];
	bool has_lost_entries;
	int merit; /* of the definition, by the entries for it and against */
};

static void set_order(struct cpm *cpm)
{
	const struct cpm_definition *definition = &cpm->definition;

	if (definition->skew_count) {
		memcpy(cpm->order, definition->skew_table, sizeof(cpm->order));
		return;
	}
	for (u32 i = 0, place = 0; i < definition->sectors; i++) {
		while (memchr(cpm->order, (int)place, i))
			place = (place + 1) % definition->sectors;
		cpm->order[i] = place;
		place = (place + definition->skew) % definition->sectors;
	}
}

static u32 boot_sectors(const struct cpm_definition *definition)
{
	return definition->boot_sectors ?: definition->boot_tracks * definition->sectors;
}

/* The number that @track has in an image, where the sides alternate. */
static u32 place_of(const struct cpm_definition *definition, u32 track)
{
	const u32 cylinders = definition->tracks / 2;

	if (definition->sides == CPM_ALTERNATE || track >= 2 * cylinders)
		return track;
	if (track < cylinders)
		return 2 * track;
	return 2 * (definition->sides == CPM_OUT_AND_BACK ? 2 * cylinders - 1 - track :
							    track - cylinders) +
	       1;
}

/* Where byte @at of the volume is. A disk's first track may be of another size than the rest. */
static u64 offset_of(const struct fs_tree *tree, u32 at)
{
	const struct cpm *cpm = tree->state;
	const struct cpm_definition *definition = &cpm->definition;
	const struct shugart_disk_map *map = tree->disk->map;
	const u32 size = definition->sector_size, sector = at / size + boot_sectors(definition);
	const u32 track = place_of(definition, sector / definition->sectors);
	const u32 in_track = cpm->order[sector % definition->sectors] * size + at % size;
	u32 heads;

	if (definition->offset || !fs_has_tracks(tree->disk, definition->sectors, size))
		return definition->offset + (u64)track * definition->sectors * size + in_track;
	/* A definition of one side has at most a few tracks more than the disk has cylinders. */
	heads = 2 * definition->tracks < 3 * map->cylinders ? 1 : map->heads;
	return fs_track_offset(tree->disk, track / heads, track % heads) + in_track;
}

static u32 pointer_of(const struct cpm *cpm, const u8 *entry, size_t index)
{
	return cpm->pointers == 16 ? entry[POINTERS + index] :
				     get_unaligned_le16(entry + POINTERS + 2 * index);
}

static u32 extent_of(const u8 *entry)
{
	return (entry[EXTENT_HIGH] & 63) << 5 | (entry[EXTENT_LOW] & 31);
}

/* Where in its file the entry's part begins, and where it ends. */
static u32 start_of(const struct cpm *cpm, const u8 *entry)
{
	return extent_of(entry) / cpm->extents * cpm->extents * EXTENT;
}

static u32 end_of(const u8 *entry)
{
	return extent_of(entry) * EXTENT + min_t(u32, entry[RECORDS], EXTENT / RECORD) * RECORD;
}

static u32 count_blocks(const struct cpm *cpm, const u8 *entry)
{
	u32 used = cpm->pointers;

	while (used && !pointer_of(cpm, entry, used - 1))
		used--;
	return used;
}

/* Has the entry as many blocks as its records need? */
static bool adds_up(const struct cpm *cpm, const u8 *entry)
{
	return entry[RECORDS] <= EXTENT / RECORD &&
	       count_blocks(cpm, entry) == DIV_ROUND_UP(end_of(entry) - start_of(cpm, entry),
							cpm->definition.block_size);
}

static bool is_file(const struct cpm *cpm, const u8 *entry)
{
	return entry[0] < USERS && memchr_inv(entry, entry[0], ENTRY) &&
	       (entry[0] < FIRST_PASSWORD || adds_up(cpm, entry));
}

/* 1 if an entry speaks for the definition, -1 if against, and 0 if it does neither. */
static int judge(const struct cpm *cpm, const u8 *entry)
{
	const u32 size = cpm->definition.block_size;
	const u32 first = DIV_ROUND_UP(cpm->definition.entries * ENTRY, size);
	bool printable = true;

	if (!is_file(cpm, entry))
		return entry[0] > DATES && entry[0] != UNUSED ? -1 : 0;
	for (u32 i = 0; i < cpm->pointers; i++) {
		const u32 block = pointer_of(cpm, entry, i);

		if (block && (block < first || block >= cpm->blocks))
			return -1;
	}
	if (!adds_up(cpm, entry))
		return -1;
	for (u32 i = 0; i < NAME_BYTES; i++)
		printable &= (entry[NAME + i] & 0x7f) >= ' ';
	return printable && count_blocks(cpm, entry);
}

static void read_directory(struct fs_tree *tree, struct cpm *cpm)
{
	cpm->entry = fs_alloc(tree, (size_t)cpm->definition.entries * ENTRY);
	cpm->has_lost_entries = false;
	for (u32 i = 0; i < cpm->definition.entries; i++) {
		if (fs_get(tree->disk, offset_of(tree, i * ENTRY), cpm->entry[i], ENTRY))
			continue;
		cpm->entry[i][0] = UNUSED;
		cpm->has_lost_entries = true;
	}
}

/* One that the user has named need only have more for it than against, and may be empty. */
static bool try_definition(struct fs_tree *tree, struct cpm *cpm)
{
	const struct cpm_definition *definition = &cpm->definition;
	const u32 sectors = definition->tracks * definition->sectors;
	u32 pros = 0, cons = 0;

	tree->state = cpm;
	cpm->blocks = (sectors - min(sectors, boot_sectors(definition))) * definition->sector_size /
		      definition->block_size;
	cpm->pointers = cpm->blocks > 256 ? 8 : 16;
	cpm->extents = definition->logical_extents ?:
			       max(cpm->pointers * definition->block_size / EXTENT, 1U);
	set_order(cpm);
	read_directory(tree, cpm);
	for (u32 i = 0; i < definition->entries; i++) {
		const int verdict = judge(cpm, cpm->entry[i]);

		pros += verdict > 0;
		cons += verdict < 0;
	}
	cpm->merit = (int)pros - 4 * (int)cons;
	return tree->options.cpm ? pros >= cons : cpm->merit > 0;
}

static bool is_in_use(const struct cpm *cpm, u32 block)
{
	for (u32 i = 0; i < cpm->definition.entries; i++)
		for (u32 j = 0; j < cpm->pointers && is_file(cpm, cpm->entry[i]); j++)
			if (pointer_of(cpm, cpm->entry[i], j) == block)
				return true;
	return false;
}

/* In the wrong order of tracks, the last blocks that are in use look as if never written. */
static u32 count_blank_blocks(struct fs_tree *tree, struct cpm *cpm)
{
	u32 blank = 0, sampled = 0;

	tree->state = cpm;
	for (u32 block = cpm->blocks - 1; block && sampled < SAMPLED_BLOCKS; block--) {
		u8 record[RECORD];

		if (!is_in_use(cpm, block))
			continue;
		sampled++;
		if (fs_get(tree->disk, offset_of(tree, block * cpm->definition.block_size), record,
			   RECORD))
			blank += !memchr_inv(record, record[0], RECORD);
	}
	return blank;
}

/* Two definitions may have their directories in one place. Returns NULL if none fits. */
static struct cpm *guess(struct fs_tree *tree)
{
	struct cpm *best = NULL, next;

	for (u32 i = 0; cpm_guess_definition(tree->disk, &i, &next.definition);)
		if (try_definition(tree, &next) &&
		    (!best || next.merit > best->merit ||
		     (next.merit == best->merit &&
		      count_blank_blocks(tree, &next) < count_blank_blocks(tree, best))))
			best = fs_keep(tree, &next, sizeof(next));
	tree->state = best;
	return best;
}

/* The high bits of a name are attributes. Returns the length. */
static u32 get_name(const u8 *entry, u8 name[NAME_BYTES + 1])
{
	u8 plain[NAME_BYTES], *end;
	u32 suffix;

	for (u32 i = 0; i < NAME_BYTES; i++)
		plain[i] = entry[NAME + i] & 0x7f;
	suffix = fs_trim(plain + BASE, NAME_BYTES - BASE, ' ');
	end = mempcpy(name, plain, fs_trim(plain, BASE, ' '));
	if (suffix)
		end = mempcpy(mempcpy(end, ".", 1), plain + BASE, suffix);
	return end - name;
}

static bool open_cpm(struct fs_tree *tree)
{
	const struct cpm_definition *named = tree->options.cpm;
	struct cpm *cpm = named ? fs_keep(tree, &(struct cpm){ *named }, sizeof(*cpm)) :
				  guess(tree);
	u8 name[NAME_BYTES + 1];

	if (!cpm || (named && !try_definition(tree, cpm)))
		return false;
	for (u32 i = 0; i < cpm->definition.entries; i++)
		if (cpm->entry[i][0] == LABEL)
			fs_set_label(&tree->volume, name, get_name(cpm->entry[i], name));
	tree->volume.charset = "ASCII";
	snprintf(tree->title, sizeof(tree->title), "CP/M (%s)", cpm->definition.name);
	tree->mounting.why_not = "Linux has no CP/M";
	return true;
}

static bool are_of_one_file(const u8 *a, const u8 *b)
{
	for (u32 i = 0; i < NAME_BYTES; i++)
		if ((a[NAME + i] ^ b[NAME + i]) & 0x7f)
			return false;
	return a[0] == b[0];
}

static u32 from_bcd(u8 byte)
{
	return (byte >> 4) * 10 + (byte & 15);
}

static s64 date_of(const struct cpm *cpm, u32 index)
{
	const u8 *dates = cpm->entry[min(index | 3, cpm->definition.entries - 1)];
	const u8 *date = dates + 1 + (size_t)min(index % 4, 2U) * DATES_BYTES + DATE_MODIFIED;
	const s64 days = get_unaligned_le16(date);

	if (dates[0] != DATES || !days || days == 0xe5e5)
		return 0;
	return (((DAYS_BEFORE_1978 + days) * 24 + from_bcd(date[2])) * 60 + from_bcd(date[3])) * 60;
}

/* A file's key is the entry of its last part so far. */
static void take_entry(struct fs_tree *tree, struct fs_file *directory, u32 index)
{
	const struct cpm *cpm = tree->state;
	const u8 *entry = cpm->entry[index];
	struct fs_file *file = directory->children;
	u8 name[NAME_BYTES + 1];

	while (file && (file->is_directory || !are_of_one_file(cpm->entry[file->key], entry)))
		file = file->next;
	if (!file) {
		file = fs_add(tree, directory, fs_text(tree, name, get_name(entry, name)));
		file->key = index;
	}
	file->modified = file->modified ?: date_of(cpm, index);
	/* A program that writes at random may leave a block out, but never the last of a part. */
	if (count_blocks(cpm, entry) * cpm->definition.block_size <
	    end_of(entry) - start_of(cpm, entry))
		fs_spoil(file, FS_BLOCKS_TOO_FEW);
	if (extent_of(entry) < extent_of(cpm->entry[file->key]))
		return;
	file->key = index;
	file->size = end_of(entry);
	if (file->size && entry[LAST_BYTES] && entry[LAST_BYTES] < RECORD)
		file->size -= RECORD - entry[LAST_BYTES];
}

/* The root has the files of user 0, and a directory for each other user. */
static void list_root(struct fs_tree *tree, const struct cpm *cpm)
{
	const u32 size = cpm->definition.sector_size;
	u32 users = 0;

	fs_note(tree, "the system tracks", NULL, 0, offset_of(tree, 0) - cpm->order[0] * size);
	for (u32 at = 0; at < cpm->definition.entries * ENTRY; at += size)
		fs_enter(tree, &tree->root, offset_of(tree, at), size);
	if (cpm->has_lost_entries)
		fs_spoil(&tree->root, FS_ENTRIES_LOST);
	for (u32 i = 0; i < cpm->definition.entries; i++)
		users |= is_file(cpm, cpm->entry[i]) ? BIT(cpm->entry[i][0]) : 0;
	for (u32 user = 1; user < USERS; user++) {
		struct fs_file *directory;

		if (!(users & BIT(user)))
			continue;
		directory = fs_add(tree, &tree->root, fs_print(tree, "user%u", user));
		directory->is_directory = true;
		directory->variant = user;
	}
}

static void list(struct fs_tree *tree, struct fs_file *directory)
{
	const struct cpm *cpm = tree->state;

	if (directory == &tree->root)
		list_root(tree, cpm);
	for (u32 i = 0; i < cpm->definition.entries; i++)
		if (is_file(cpm, cpm->entry[i]) && cpm->entry[i][0] == directory->variant)
			take_entry(tree, directory, i);
}

/* The entry of @file that has the part from @start on, or the next after that. */
static const u8 *find_part(const struct cpm *cpm, const struct fs_file *file, u32 start)
{
	const u8 *best = cpm->entry[file->key];

	for (u32 i = 0; i < cpm->definition.entries; i++) {
		const u8 *entry = cpm->entry[i];

		if (are_of_one_file(entry, best) && start_of(cpm, entry) >= start &&
		    start_of(cpm, entry) < start_of(cpm, best))
			best = entry;
	}
	return best;
}

static bool take_block(struct fs_tree *tree, struct fs_file *file, u32 block)
{
	const struct cpm *cpm = tree->state;
	const u32 size = cpm->definition.block_size, sector = cpm->definition.sector_size;
	bool more = true;

	if (block >= cpm->blocks) {
		fs_spoil(file, FS_BLOCKS_BEYOND);
		return false;
	}
	for (u32 at = 0; more && at < size; at += sector)
		more = fs_extend(tree, file, block ? offset_of(tree, block * size + at) : FS_HOLE,
				 sector);
	return more;
}

/* A database may leave holes in its files. But if entries are lost, so may be parts. */
static void locate(struct fs_tree *tree, struct fs_file *file)
{
	const struct cpm *cpm = tree->state;
	const u32 span = cpm->extents * EXTENT;
	const u32 pointers = min(cpm->pointers, span / cpm->definition.block_size);
	bool more = true;

	for (u32 start = 0; more && start <= start_of(cpm, cpm->entry[file->key]); start += span) {
		const u8 *entry = find_part(cpm, file, start);

		start = start_of(cpm, entry);
		if (start > file->located && (cpm->has_lost_entries || !file->located))
			fs_spoil(file, "some of its parts are missing");
		fs_extend(tree, file, file->flaw ? FS_LOST : FS_HOLE,
			  start - min(start, file->located));
		for (u32 i = 0; more && i < pointers; i++)
			more = take_block(tree, file, pointer_of(cpm, entry, i));
	}
	if (cpm->has_lost_entries && !(file->size % span))
		fs_spoil(file, "it may go on in an entry that cannot be read");
}

const struct filesystem cpm_fs = { "cpm", .open = open_cpm, list, locate };
