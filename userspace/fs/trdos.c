// SPDX-License-Identifier: GPL-2.0
/* TR-DOS, of the Spectrum's Beta Disk. Its ninth sector describes the disk. */
#include "fs/private.h"

#define FREE_SECTOR 0xe1
#define FREE_TRACK 0xe2
#define TYPE 0xe3
#define FIRST_TYPE 0x16 /* 80 cylinders and two sides; the next are 40x2, 80x1 and 40x1 */
#define ID 0xe7
#define SECTORS 16

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 type = block[TYPE] - FIRST_TYPE;

	volume->cylinders = type % 2 ? 40 : 80;
	volume->heads = type < 2 ? 2 : 1;
	volume->used = (block[FREE_TRACK] * SECTORS + block[FREE_SECTOR]) * 256;
	return type < 4 && block[ID] == 0x10 && block[FREE_SECTOR] < SECTORS;
}

const struct filesystem trdos_fs = { NULL, 4, recognise };
