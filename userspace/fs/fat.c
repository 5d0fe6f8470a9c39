// SPDX-License-Identifier: GPL-2.0
/* FAT, with a boot sector or, as DOS 1 and MSX-DOS 1 have it, without. */
#include "fs/fs.h"

/* An Atari ST needs few of the fields. So the size in bytes is given only if all make sense. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 size = get_unaligned_le16(block + BPB_SECTOR_SIZE);

	volume->sectors = get_unaligned_le16(block + BPB_SECTORS);
	volume->heads = get_unaligned_le16(block + BPB_HEADS);
	volume->sector_size = size;
	if (!volume->sectors || volume->sectors > SHUGART_MAX_SECTORS)
		return false;
	if (hweight16(size) == 1 && size >= 128 && size <= 1024 && volume->heads &&
	    volume->heads <= 2)
		volume->bytes = size * get_unaligned_le16(block + BPB_TOTAL);
	return true;
}

/* With no boot sector, the first byte of the FAT names the format. */
static bool recognise_dos1(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const struct shugart_claim claim = fs_claim(disk, "pc-720");

	volume->sectors = claim.sectors;
	volume->heads = claim.heads;
	volume->sector_size = FS_BLOCK;
	volume->bytes = claim.total * FS_BLOCK;
	return claim.total;
}

const struct filesystem fat_fs = { 0, recognise };
const struct filesystem dos1_fs = { 0, recognise_dos1 };
