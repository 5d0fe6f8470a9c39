/* SPDX-License-Identifier: GPL-2.0 */
/* Filesystems. Each is one table, in a file of its own. Every byte of a disk may be nonsense. */
#ifndef SHUGART_FS_H
#define SHUGART_FS_H

#include "format/detect/filesystem.h"

#define FS_BLOCK 512
#define FS_LABEL_MAX 30

/* A drive, a file or memory. Blocks are numbered as in /dev/fdN, whatever the sectors' size. */
struct fs_disk {
	bool (*read)(const void *context, u64 number, u8 block[FS_BLOCK]); /* false if it cannot */
	const void *context;
	u64 blocks;
};

/* What a volume says of itself and of its disk. Whatever it does not say is zero. */
struct fs_volume {
	const char *type; /* as udev's ID_FS_TYPE has it */
	bool sound; /* it passes checks beyond those that it is recognised by */
	u8 label[FS_LABEL_MAX];
	u32 label_length;
	const char *charset; /* of the label, by iconv's name for it */

	const char *format; /* the name of one whose tracks are like this disk's */
	u32 cylinders, heads, sectors, sector_size;
	u32 bytes;
	u32 used; /* bytes from the start of the volume to the end of its last file */
};

/**
 * struct filesystem - the operations of one filesystem
 * @block: the number of the block that it is recognised by
 * @recognise: given that @block, fill in the zeroed @volume. Returns false if there is none.
 */
struct filesystem {
	u32 block;
	bool (*recognise)(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume);
};

extern const struct filesystem adfs_fs, amiga_fs, commodore_fs, dfs_fs, dos1_fs, ensoniq_fs;
extern const struct filesystem fat_fs, mac_fs, os9_fs, prodos_fs, trdos_fs;

bool fs_recognise(const struct filesystem *fs, const struct fs_disk *disk,
		  struct fs_volume *volume);

/* For the filesystems' own files. */
void fs_take_label(struct fs_volume *volume, const u8 *field, u32 room, const char *charset);
struct shugart_claim fs_claim(const struct fs_disk *disk, const char *format);

#endif
