// SPDX-License-Identifier: GPL-2.0
/* The Macintosh's MFS and HFS, whose master directory blocks start alike. */
#include "fs/fs.h"

#define MDB_NAME 36
#define MDB_NAME_MAX 27
#define MDB_EMBEDDED_SIGNATURE 124 /* in HFS alone */
#define MDB_HFS_PLUS 0x482b

static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 signature = get_unaligned_be16(block);
	const u32 allocation_size = get_unaligned_be32(block + MDB_BLOCK_SIZE);
	/* Such an HFS only wraps an HFS Plus volume. */
	const bool is_wrapper = signature == MDB_HFS &&
				get_unaligned_be16(block + MDB_EMBEDDED_SIGNATURE) == MDB_HFS_PLUS;

	if (signature != MDB_MFS && signature != MDB_HFS)
		return false;
	volume->type = signature == MDB_HFS ? "hfs" : "mfs";
	volume->sound = allocation_size && !(allocation_size % FS_BLOCK) && !is_wrapper;
	fs_take_label(volume, block + MDB_NAME, MDB_NAME_MAX, "MACINTOSH");
	return true;
}

const struct filesystem mac_fs = { MDB_SECTOR, recognise };
