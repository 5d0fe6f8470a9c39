// SPDX-License-Identifier: GPL-2.0
/*
 * Where an ADFS file lies. With the old map, a file is in one piece, at the address in its entry.
 * The new map is a string of bits over the whole disk, cut into zones of one sector. Each fragment
 * there is a file's number, then zeros, and a one for its end.
 */
#include "fs/private.h"

#define UNIT 256 /* of the old map's addresses */
#define OLD_NAME 0xf7 /* its odd characters are in the second sector, a byte earlier */
#define NAME_LENGTH 10
#define SMALL_ROOT 0x200
#define LARGE_ROOT 0x400
#define LARGE_DIRECTORY 2048
#define L_SECTORS 16
#define L_BYTES 655360

/* The disc record. */
#define LOG2_SECTOR 0
#define ID_BITS 4
#define LOG2_UNIT 5
#define ZONES 9
#define ZONE_SPARE 10
#define ROOT 12
#define DISK_BYTES 16
#define NAME 22
#define LOG2_SHARE 40
#define FORMAT_VERSION 44
#define ROOT_SIZE 48
#define RECORD 60

#define SECTOR 1024
#define ZONE_HEADER_BITS 32
#define FREE_LINK_BIT 8
#define FREE_LINK_BITS 15
#define ROOT_ID 2
#define F_BOOT_BLOCK 0xc00

bool adfs_is_directory(const u8 *start)
{
	return !memcmp(start + 1, "Hugo", 4) || !memcmp(start + 1, "Nick", 4);
}

/* Either end will do, in case the other is in a bad sector. */
static bool has_directory_at(const struct fs_disk *disk, u32 offset, u32 size)
{
	u8 mark[5];

	return (fs_get(disk, offset, mark, sizeof(mark)) ||
		fs_get(disk, offset + size - 1 - sizeof(mark), mark, sizeof(mark))) &&
	       adfs_is_directory(mark);
}

static u64 old_offset(const struct adfs_map *map, u32 address)
{
	const u32 track = address / L_SECTORS, cylinders = SHUGART_LONG_DRIVE;

	if (!map->by_side || track >= 2 * cylinders)
		return (u64)address * UNIT;
	return ((track % cylinders * 2ULL + track / cylinders) * L_SECTORS + address % L_SECTORS) *
	       UNIT;
}

/* Some images of format L have all of side 0 first. Only a directory's mark can show that. */
static bool is_in_own_order(const struct fs_disk *disk, const struct adfs_map *map)
{
	u8 entry[ADFS_ENTRY];

	for (u32 at = SMALL_ROOT + ADFS_FIRST_ENTRY;
	     at < SMALL_ROOT + ADFS_SMALL_DIRECTORY && fs_get(disk, at, entry, ADFS_ENTRY) &&
	     entry[0];
	     at += ADFS_ENTRY) {
		const u32 address = get_unaligned_le24(entry + ADFS_ADDRESS);

		if (entry[3] & 0x80 && address >= L_SECTORS && address < disk->size / UNIT)
			return !has_directory_at(disk, old_offset(map, address),
						 ADFS_SMALL_DIRECTORY) &&
			       has_directory_at(disk, address * UNIT, ADFS_SMALL_DIRECTORY);
	}
	return false;
}

static bool open_old_map(struct fs_tree *tree, struct adfs_map *map)
{
	const struct fs_disk *disk = tree->disk;
	const bool small = has_directory_at(disk, SMALL_ROOT, ADFS_SMALL_DIRECTORY);
	u8 bytes[2 * UNIT];

	if (!small && !has_directory_at(disk, LARGE_ROOT, LARGE_DIRECTORY))
		return false;
	*map = (struct adfs_map){
		.by_side = small && (disk->map ? disk->map->heads == 2 : disk->size >= L_BYTES),
		.root = (small ? SMALL_ROOT : LARGE_ROOT) / UNIT,
		.root_size = small ? ADFS_SMALL_DIRECTORY : LARGE_DIRECTORY,
	};
	map->by_side = map->by_side && !is_in_own_order(disk, map);
	fs_note(tree, "the map of free space", NULL, 0, sizeof(bytes));
	if (fs_get(disk, 0, bytes, sizeof(bytes))) {
		for (u32 i = 0; i < NAME_LENGTH; i++)
			tree->volume.label[i] = bytes[OLD_NAME + i / 2 + i % 2 * (UNIT - 1)];
		tree->volume.label_length = NAME_LENGTH;
	}
	return true;
}

/* Returns false unless @record is one, of a floppy. */
static bool take_record(const struct fs_disk *disk, const u8 *record, struct adfs_map *map)
{
	const u32 spare = get_unaligned_le16(record + ZONE_SPARE);

	if (record[LOG2_SECTOR] != 10 || record[ID_BITS] < 13 || record[ID_BITS] > 21 ||
	    record[LOG2_UNIT] < 4 || record[LOG2_UNIT] > 10 || !record[ZONES] ||
	    spare < ZONE_HEADER_BITS || spare > 4 * SECTOR)
		return false;
	*map = (struct adfs_map){
		.is_new = true,
		.has_big_directories = get_unaligned_le32(record + FORMAT_VERSION),
		.root = get_unaligned_le32(record + ROOT),
		.zones = record[ZONES],
		.zone_bits = 8 * SECTOR - spare,
		.id_bits = record[ID_BITS],
		.unit = 1 << record[LOG2_UNIT],
		.share = SECTOR << (record[LOG2_SHARE] & 7),
		.disk_bytes = get_unaligned_le32(record + DISK_BYTES),
	};
	map->root_size = map->has_big_directories ? get_unaligned_le32(record + ROOT_SIZE) :
						    LARGE_DIRECTORY;
	/* The map lies at the start of the middle zone. */
	if (map->zones > 1)
		map->offset = (map->zones / 2 * map->zone_bits - 8 * RECORD) * map->unit;
	return map->root >> 8 && map->disk_bytes && map->disk_bytes <= FS_DISK_MAX &&
	       map->offset < disk->size;
}

/* The map is there twice. */
static bool read_zone(const struct fs_disk *disk, const struct adfs_map *map, u32 zone,
		      u8 bytes[SECTOR])
{
	return fs_get(disk, map->offset + zone * SECTOR, bytes, SECTOR) ||
	       fs_get(disk, map->offset + (map->zones + zone) * SECTOR, bytes, SECTOR);
}

static bool open_new_map(struct fs_tree *tree, struct adfs_map *map)
{
	/* Format E has a record in each copy of its map. F has one in its boot block as well. */
	static const u32 places[] = { 4, SECTOR + 4, F_BOOT_BLOCK + 0x1c0, 0xc6804, 0xc7804 };
	const struct fs_disk *disk = tree->disk;
	u8 zone[SECTOR], *record = zone + ZONE_HEADER_BITS / 8;
	bool found = false;

	if (disk->map && !fs_has_tracks(disk, 5, SECTOR) && !fs_has_tracks(disk, 10, SECTOR))
		return false;
	for (u32 i = 0; i < ARRAY_SIZE(places) && !found; i++)
		found = fs_get(disk, places[i], record, RECORD) && take_record(disk, record, map);
	if (!found)
		return false;
	/* Only the map's own record is complete. */
	if (read_zone(disk, map, 0, zone) && !take_record(disk, record, map))
		return false;
	fs_set_label(&tree->volume, record + NAME, NAME_LENGTH);
	if (map->zones > 1)
		fs_note(tree, "the boot block", NULL, F_BOOT_BLOCK, FS_BLOCK);
	fs_note(tree, "the first map", NULL, map->offset, map->zones * SECTOR);
	fs_note(tree, "the second map", NULL, map->offset + map->zones * SECTOR,
		map->zones * SECTOR);
	return true;
}

/* Sets the volume's label too, with any padding. */
bool adfs_open_map(struct fs_tree *tree, struct adfs_map *map)
{
	return open_old_map(tree, map) || open_new_map(tree, map);
}

static u32 bits_at(const u8 *bytes, u32 bit, u32 count)
{
	return get_unaligned_le32(bytes + bit / 8) >> bit % 8 & (BIT(count) - 1);
}

/* A file may share a fragment with others, and so begins @skip bytes into it. */
struct search {
	struct fs_file *file;
	u32 id, skip;
};

/* Returns false if the file needs no more. */
static bool search_zone(struct fs_tree *tree, const struct adfs_map *map, u32 zone,
			struct search *search)
{
	const u32 end = ZONE_HEADER_BITS + map->zone_bits;
	const u32 first = ZONE_HEADER_BITS + (zone ? 0 : 8 * RECORD);
	u8 bytes[SECTOR + 4] = {};
	u32 next_free;

	if (!read_zone(tree->disk, map, zone, bytes)) {
		fs_spoil(search->file, FS_BLOCKS_LOST);
		return false;
	}
	next_free = FREE_LINK_BIT + bits_at(bytes, FREE_LINK_BIT, FREE_LINK_BITS);
	for (u32 start = first, last; start + map->id_bits < end; start = last + 1) {
		const u32 id = bits_at(bytes, start, map->id_bits);
		u32 offset, length, skip;

		for (last = start + map->id_bits; last < end - 1 && !bits_at(bytes, last, 1);)
			last++;
		/* A free fragment has the distance to the next in the place of a number. */
		if (start == next_free) {
			next_free += id & (BIT(FREE_LINK_BITS) - 1);
			continue;
		}
		if (id != search->id)
			continue;
		offset =
			(zone * map->zone_bits + start - ZONE_HEADER_BITS - 8 * RECORD) * map->unit;
		length = (last + 1 - start) * map->unit;
		skip = min(search->skip, length);
		search->skip -= skip;
		if (!fs_extend(tree, search->file, (u64)offset + skip, length - skip))
			return false;
	}
	return true;
}

/* A file's fragments are in the order of the map, from the zone that its number belongs to. */
static void locate_by_new_map(struct fs_tree *tree, const struct adfs_map *map,
			      struct fs_file *file)
{
	const u32 place = file->key & U8_MAX;
	struct search search = { file, file->key >> 8, place ? (place - 1) * map->share : 0 };
	const u32 first = search.id == ROOT_ID ? map->zones / 2 :
						 search.id / (map->zone_bits / (map->id_bits + 1));

	for (u32 i = 0;
	     i < map->zones && search_zone(tree, map, (first + i) % map->zones, &search);)
		i++;
}

/* The file's key is its address. */
void adfs_locate(struct fs_tree *tree, const struct adfs_map *map, struct fs_file *file)
{
	if (map->is_new) {
		locate_by_new_map(tree, map, file);
		return;
	}
	for (u32 address = file->key; fs_extend(tree, file, old_offset(map, address), UNIT);)
		address++;
}
