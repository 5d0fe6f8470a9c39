// SPDX-License-Identifier: GPL-2.0
/* AmigaDOS. The boot block's fourth byte names the variant, and the root block is mid-disk. */
#include "fs/fs.h"

#define LAST_VARIANT 7
#define BOOT_BLOCKS 2

#define ROOT_TYPE 0
#define ROOT_NAME 432
#define ROOT_SUBTYPE 508
#define ROOT_NAME_MAX 30
#define TYPE_HEADER 2
#define SUBTYPE_ROOT 1

static bool read_root(const struct fs_disk *disk, struct fs_volume *volume)
{
	u8 root[FS_BLOCK];
	u32 sum = 0;

	if (!disk->read(disk->context, (BOOT_BLOCKS + disk->blocks - 1) / 2, root))
		return false;
	for (u32 i = 0; i < FS_BLOCK; i += sizeof(sum))
		sum += get_unaligned_be32(root + i);
	if (sum || get_unaligned_be32(root + ROOT_TYPE) != TYPE_HEADER ||
	    get_unaligned_be32(root + ROOT_SUBTYPE) != SUBTYPE_ROOT)
		return false;
	fs_take_label(volume, root + ROOT_NAME, ROOT_NAME_MAX, "ISO-8859-1");
	return true;
}

/* Many games have the boot block and no filesystem. Only a root block makes a volume sound. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	if (memcmp(block, "DOS", 3) != 0)
		return !memcmp(block, "KICK", 4); /* the Amiga 1000's firmware */
	volume->type = "affs";
	volume->sound = block[3] <= LAST_VARIANT && read_root(disk, volume);
	return true;
}

const struct filesystem amiga_fs = { 0, recognise };
