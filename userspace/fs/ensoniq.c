// SPDX-License-Identifier: GPL-2.0
/* The filesystem of Ensoniq's samplers. Its second block describes the disk. */
#include "fs/private.h"

#define SECTORS 0x04
#define ID 0x26

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 sectors = get_unaligned_be16(block + SECTORS);

	volume->format = sectors == 10 ? "ensoniq-800" : "ensoniq-1600";
	return !memcmp(block + ID, "ID", 2) && (sectors == 10 || sectors == 20);
}

const struct filesystem ensoniq_fs = { NULL, 1, recognise };
