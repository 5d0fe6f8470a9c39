// SPDX-License-Identifier: GPL-2.0
/* The Apple II's ProDOS. Its directory starts in block 2, and links to block 3. */
#include "fs/fs.h"

#define FIRST_ENTRY 4
#define VOLUME_HEADER 0xf0 /* the type of that entry, in its high bits */

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	return !memcmp(block, "\0\0\3\0", 4) && block[FIRST_ENTRY] >= VOLUME_HEADER;
}

const struct filesystem prodos_fs = { 2, recognise };
