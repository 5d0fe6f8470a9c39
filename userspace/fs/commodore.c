// SPDX-License-Identifier: GPL-2.0
/* The Commodore 1581's filesystem. */
#include "fs/fs.h"

#define HEADER_BLOCK 780 /* at the start of track 40 */

/* The header links to track 40 sector 3, and names DOS version D. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	volume->format = "commodore-1581";
	return !memcmp(block, "\50\3D", 3);
}

const struct filesystem commodore_fs = { HEADER_BLOCK, recognise };
