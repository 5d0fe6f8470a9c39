// SPDX-License-Identifier: GPL-2.0
/* OS-9, as the Tandy Color Computer and the Dragon have it: 18 sectors of 256 bytes. */
#include "fs/private.h"

#define SECTORS 3
#define FORMAT 0x10
#define SECTORS_AGAIN 0x11

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	volume->sectors = block[SECTORS];
	volume->heads = 1 + block[FORMAT] % 2;
	volume->sector_size = 256;
	volume->bytes = (get_unaligned_be32(block) >> 8) * volume->sector_size;
	return volume->sectors == 18 && get_unaligned_be16(block + SECTORS_AGAIN) == 18;
}

const struct filesystem os9_fs = { NULL, 0, recognise };
