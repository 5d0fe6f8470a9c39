// SPDX-License-Identifier: GPL-2.0
/* What a disk's filesystem says of the disk. Every byte of it may be nonsense. */
#include "format/detect/filesystem.h"
#include "format/disk-map.h"

#define FAT_ENTRY_BYTES 32
#define FAT_FIRST_MEDIA 0xf8
#define ATARI_FAT_SIZE 5

/* ADFS, as offsets from the start of the disk. */
#define ADFS_SMALL_ROOT 0x200
#define ADFS_LARGE_ROOT 0x400
#define ADFS_E_RECORD 0x4
#define ADFS_F_RECORD 0xdc0

/* An ADFS disc record. */
#define RECORD_LOG2_SIZE 0
#define RECORD_SECTORS 1
#define RECORD_HEADS 2
#define RECORD_BYTES 16

#define MDB_BLOCK_SIZE_MAX 4096
#define FEWEST_CYLINDERS 35

struct track0 {
	const struct shugart_track_data *data;
	const struct shugart_track_layout *layout;
	u32 size; /* of a sector */
};

/* NULL unless that sector has been read. */
const u8 *shugart_sector_data(const struct shugart_track_data *from, u32 number, u8 size_code)
{
	u32 slot;

	shugart_for_each_sector(slot, from->good) {
		const struct shugart_sector *sector = &from->track->sector[slot];

		if (sector->id.number == number && sector->id.size_code == size_code &&
		    sector->size)
			return from->data + sector->offset;
	}
	return NULL;
}

/* The bytes from @offset on the disk to the end of their sector, or NULL. */
static const u8 *bytes_at(const struct track0 *track0, u32 offset)
{
	const u8 *sector =
		shugart_sector_data(track0->data,
				    shugart_layout_first(track0->layout) + offset / track0->size,
				    track0->layout->sector->size_code);

	return sector ? sector + offset % track0->size : NULL;
}

static bool fits_a_disk(u32 total, u32 sectors, u32 heads)
{
	return sectors && sectors <= SHUGART_MAX_SECTORS && heads >= 1 && heads <= 2 &&
	       total <= SHUGART_MAX_CYLINDERS * sectors * heads;
}

static bool read_boot_sector(const struct track0 *track0, struct shugart_claim *claim)
{
	const u8 *boot = bytes_at(track0, 0);
	struct shugart_fat fat;
	u32 sectors, heads;

	if (!boot || get_unaligned_le16(boot + BPB_SECTOR_SIZE) != track0->size)
		return false;
	fat = (struct shugart_fat){
		.reserved = get_unaligned_le16(boot + BPB_RESERVED),
		.copies = boot[BPB_FATS],
		.size = get_unaligned_le16(boot + BPB_FAT_SIZE),
		.root_size =
			DIV_ROUND_UP(get_unaligned_le16(boot + BPB_ROOT_ENTRIES) * FAT_ENTRY_BYTES,
				     track0->size),
		.cluster_size = boot[BPB_CLUSTER_SIZE],
	};
	if (hweight16(fat.cluster_size) != 1 || !fat.reserved || fat.copies < 1 || fat.copies > 2 ||
	    !fat.size || !fat.root_size)
		return false;

	claim->total = get_unaligned_le16(boot + BPB_TOTAL);
	claim->fat = fat;
	sectors = get_unaligned_le16(boot + BPB_SECTORS);
	heads = get_unaligned_le16(boot + BPB_HEADS);
	/* The total is the field to trust, as it is the one that every system needs. */
	if (heads == 1 && !fits_a_disk(claim->total, sectors, 1))
		heads = 2;
	if (claim->total && fits_a_disk(claim->total, sectors, heads)) {
		claim->sectors = sectors;
		claim->heads = heads;
	}
	return claim->total;
}

/* DOS 1 and MSX-DOS 1 go by the first byte of the FAT, and need no boot sector. */
static bool read_media_byte(const struct track0 *track0, struct shugart_claim *claim)
{
	static const struct shugart_claim by_media[] = {
		{ 720, 9, 1, { 1, 2, 2, 7, 2 } }, { 1440, 9, 2, { 1, 2, 3, 7, 2 } },
		{ 640, 8, 1, { 1, 2, 1, 7, 2 } }, { 1280, 8, 2, { 1, 2, 2, 7, 2 } },
		{ 360, 9, 1, { 1, 2, 2, 4, 1 } }, { 720, 9, 2, { 1, 2, 2, 7, 2 } },
		{ 320, 8, 1, { 1, 2, 1, 4, 1 } }, { 640, 8, 2, { 1, 2, 1, 7, 2 } },
	};
	const u8 *fat = bytes_at(track0, 512), *copy;
	struct shugart_claim known;

	if (track0->size != 512 || shugart_mode_is_high(track0->layout->mode) || !fat ||
	    fat[0] < FAT_FIRST_MEDIA || get_unaligned_le16(fat + 1) != U16_MAX ||
	    !memchr_inv(fat, fat[0], 512))
		return false;
	known = by_media[fat[0] - FAT_FIRST_MEDIA];
	copy = bytes_at(track0, 512 * (1 + known.fat.size));
	/* It may be an Atari's disk that has lost its boot sector. */
	if ((!copy || memcmp(fat, copy, 512) != 0) && !bytes_at(track0, 0) &&
	    known.sectors == track0->layout->sectors) {
		known.fat.size = ATARI_FAT_SIZE;
		copy = bytes_at(track0, 512 * (1 + known.fat.size));
	}
	if (!copy || memcmp(fat, copy, 512) != 0)
		return false;
	*claim = known;
	return true;
}

/* Each side of a DFS disk is a filesystem of its own. */
static bool read_dfs(const struct track0 *track0, struct shugart_claim *claim)
{
	const u8 *catalogue = bytes_at(track0, DFS_CATALOGUE);
	u32 total;

	if (track0->layout->mode.encoding != SHUGART_FM || track0->size != 256 || !catalogue ||
	    catalogue[DFS_FILES] % 8 || catalogue[DFS_TOTAL_HIGH] & DFS_UNUSED_BITS)
		return false;
	total = (catalogue[DFS_TOTAL_HIGH] & 3) << 8 | catalogue[DFS_TOTAL_LOW];
	if (total % DFS_SECTORS || total < FEWEST_CYLINDERS * DFS_SECTORS ||
	    !fits_a_disk(total, DFS_SECTORS, 1))
		return false;
	*claim = (struct shugart_claim){ .total = total, .sectors = DFS_SECTORS };
	return true;
}

/* Formats S, M, L and D have a size in their map of free space, and a root with a name. */
static bool read_old_adfs(const struct track0 *track0, struct shugart_claim *claim)
{
	const bool small = track0->size == 256;
	const u8 *root = bytes_at(track0, small ? ADFS_SMALL_ROOT : ADFS_LARGE_ROOT);
	const u8 *size = bytes_at(track0, ADFS_OLD_TOTAL);
	u32 sectors = small ? 16 : 5, total, heads;

	if ((!small && track0->size != 1024) || !root || !size ||
	    (memcmp(root + 1, "Hugo", 4) != 0 && memcmp(root + 1, "Nick", 4) != 0))
		return false;
	total = get_unaligned_le24(size) / (track0->size / 256);
	heads = fits_a_disk(total, sectors, 1) ? 1 : 2;
	if (total < FEWEST_CYLINDERS * sectors || !fits_a_disk(total, sectors, heads))
		return false;
	*claim = (struct shugart_claim){ .total = total, .sectors = sectors, .heads = heads };
	return true;
}

/* Formats E and F describe the disk in a disc record. */
static bool read_disc_record(const struct track0 *track0, u32 offset, struct shugart_claim *claim)
{
	const u8 *record = track0->size == 1024 ? bytes_at(track0, offset) : NULL;
	u32 total;

	if (!record || record[RECORD_LOG2_SIZE] != 10)
		return false;
	total = get_unaligned_le32(record + RECORD_BYTES) / track0->size;
	if (total < FEWEST_CYLINDERS * record[RECORD_SECTORS] ||
	    !fits_a_disk(total, record[RECORD_SECTORS], record[RECORD_HEADS]))
		return false;
	*claim = (struct shugart_claim){ total, record[RECORD_SECTORS], record[RECORD_HEADS] };
	return true;
}

/* @layout is the one that the disk's tracks have, and so numbers the sectors of @data. */
struct shugart_claim shugart_filesystem_claim(const struct shugart_track_data *data,
					      const struct shugart_track_layout *layout)
{
	const struct track0 track0 = { data, layout,
				       shugart_sector_bytes(layout->sector->size_code) };
	struct shugart_claim claim = {};

	if (read_boot_sector(&track0, &claim) || read_media_byte(&track0, &claim))
		return claim;
	if (!shugart_layout_first(layout) &&
	    (read_dfs(&track0, &claim) || read_old_adfs(&track0, &claim) ||
	     read_disc_record(&track0, ADFS_E_RECORD, &claim) ||
	     read_disc_record(&track0, ADFS_F_RECORD, &claim)))
		return claim;
	return (struct shugart_claim){};
}

/* How much a Macintosh volume has for files, going by the disk's first track. 0 if it has none. */
u32 shugart_mac_volume_bytes(const struct shugart_track_data *data)
{
	const u8 *mdb = shugart_sector_data(data, MDB_SECTOR, 2);

	if (!mdb || (get_unaligned_be16(mdb) != MDB_MFS && get_unaligned_be16(mdb) != MDB_HFS) ||
	    get_unaligned_be32(mdb + MDB_BLOCK_SIZE) > MDB_BLOCK_SIZE_MAX)
		return 0;
	return get_unaligned_be16(mdb + MDB_BLOCKS) * get_unaligned_be32(mdb + MDB_BLOCK_SIZE);
}
