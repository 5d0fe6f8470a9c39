// SPDX-License-Identifier: GPL-2.0
/* Acorn's ADFS. Formats S, M, L and D start with an old map of free space, and E and F with a new. */
#include "format/named.h"
#include "fs/fs.h"

#define UNIT 256
#define FREE_LENGTHS 0x100 /* the starts are at 0 */
#define FREE_END 0x1fe
#define FREE_MAX 0xf6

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

const struct filesystem adfs_fs = { 0, recognise };
