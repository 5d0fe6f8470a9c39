/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files on a disk. Each filesystem is one table of operations, in a file of its own. Nothing
 * here writes, and every byte of a disk may be nonsense. docs/filesystems.md has the rules.
 */
#ifndef SHUGART_FS_H
#define SHUGART_FS_H

#include <iconv.h>
#include <time.h>

#include "common/error.h"
#include "format/disk-map.h"

#define FS_BLOCK 512
#define FS_UNIT 128 /* the smallest sector; damage is a whole number of these */
#define FS_DISK_MAX (4 << 20)
#define FS_FILES_MAX 5000
#define FS_DEPTH_MAX 32
#define FS_NAME_MAX 200 /* bytes of UTF-8 */
#define FS_LABEL_MAX 30
/* Files may share blocks, but all together may not be more than this many times the disk. */
#define FS_COPIES_MAX 16
#define FS_HOLES_MAX (64 << 20) /* bytes of all files together that are not on the disk */

/**
 * struct fs_disk - a drive, a file or memory, with its bytes in the order of /dev/fdN
 * @read: returns false if any of the bytes is bad; @buffer then has the best reading, or zeros.
 *	It is never asked for bytes beyond @size.
 * @context: for @read
 * @size: in bytes
 * @map: NULL if the disk's shape is not known
 */
struct fs_disk {
	bool (*read)(void *context, u32 offset, void *buffer, u32 length);
	void *context;
	u32 size;
	const struct shugart_disk_map *map;
};

/* What a volume says of itself and of its disk. Whatever it does not say is zero. */
struct fs_volume {
	bool sound; /* it passes checks beyond those that it is recognised by */
	u8 label[FS_LABEL_MAX];
	u32 label_length;
	const char *charset; /* of the label and of all names, by iconv's name for it */

	const char *format; /* the name of one whose tracks are like this disk's */
	u32 cylinders, heads, sectors, sector_size;
	u32 bytes;
	u32 used; /* bytes from the start of the volume to the end of its last file */
};

/* The offsets of extents that are not on the disk, and read as zeros. */
#define FS_HOLE U32_MAX /* the file has nothing there */
#define FS_LOST (U32_MAX - 1) /* its place cannot be found out */

struct fs_extent {
	u32 start; /* in the file */
	u32 offset; /* on the disk */
	u32 length;
};

/*
 * A file or a directory. What Linux has no place for, such as a resource fork, is in a second
 * file beside it, its companion.
 */
struct fs_file {
	const char *name; /* printable UTF-8, safe in a path, and the only such in its directory */
	struct fs_file *parent, *next;
	struct fs_file *companion, *companion_of;
	bool is_directory;
	u32 size;
	bool size_is_rough; /* until the file has been located */
	s64 modified; /* by the clock on the wall, in seconds since 1970; 0 if it has no date */
	const char *kind; /* its type or addresses, as its own machine shows them; may be NULL */
	const char *flaw; /* why it may be wrong or incomplete, whatever its own sectors are like */

	/* Its contents: @head, which is made up, and then the extents. */
	const u8 *head;
	u32 head_size;
	struct fs_extent *extents;
	u32 extent_count;
	u32 located; /* bytes; fewer than @size if the rest is lost */

	/* Private to fs/. */
	struct fs_file *children, *last_child;
	bool is_explored;
	u32 number, key, variant;
	const void *entry;
};

/* Bytes that a filesystem keeps for itself. */
struct fs_structure {
	u32 offset, length;
	const char *what; /* such as "the first FAT" */
	const struct fs_file *file; /* that it belongs to; may be NULL */
};

/* How Linux can mount a volume by itself. */
struct fs_mounting {
	const char *type; /* NULL if it cannot */
	const char *options; /* that this disk needs; may be NULL */
	const char *why_not; /* or why only for reading, if there is a @type */
	bool may_drop_options; /* without them, only some names' accents are wrong */
};

/* The order of a disk's tracks. In the last two, all of side 0 comes first. */
enum cpm_sides { CPM_ALTERNATE, CPM_OUT_AND_BACK, CPM_OUT_AND_OUT };

/* A CP/M disk does not describe itself. These are the terms of cpmtools' diskdefs. */
struct cpm_definition {
	char name[32];
	u32 sector_size, tracks, sectors, block_size, entries, boot_tracks, skew;
	u32 offset, boot_sectors, logical_extents;
	enum cpm_sides sides;
	u32 skew_count;
	u8 skew_table[256];
};

struct fs_options {
	u32 codepage; /* of FAT's short names; 0 for the likeliest */
	const struct cpm_definition *cpm; /* NULL unless the user says that it is such a disk */
};

/* An open volume, and as many of its files as have been asked for. */
struct fs_tree {
	const struct filesystem *fs;
	const struct fs_disk *disk;
	struct fs_options options;
	struct fs_volume volume;
	char title[48]; /* such as "AmigaDOS FFS" */
	const char *label; /* as printable UTF-8 */
	struct fs_mounting mounting;
	struct fs_file root;
	struct fs_structure *structures;
	u32 structure_count;

	/* Private to fs/. */
	void *state; /* the filesystem's own */
	struct fs_memory *memory;
	iconv_t converter;
	u32 *owners; /* for each FS_UNIT of the disk, the number of the file that last had it */
	bool *listed; /* for each, whether a directory has had it */
	u32 files, duplicates;
	u64 claimed, holes; /* bytes of all files together: on the disk, and not */
};

/**
 * struct filesystem - the operations of one filesystem
 * @type: as udev's ID_FS_TYPE has it
 * @block: the number of the block that @recognise needs
 * @recognise: given that @block of a raw image, fill in what it says of the disk's shape.
 *	Returns false if it is not of this filesystem. May be NULL.
 * @open: returns false unless the disk has such a volume, which may be damaged. Sets the title,
 *	the label, the charset and the mounting. NULL, as are the rest, if its files are not read.
 * @list: add the entries of @directory
 * @locate: add the extents of @file
 */
struct filesystem {
	const char *type;
	u32 block;
	bool (*recognise)(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume);
	bool (*open)(struct fs_tree *tree);
	void (*list)(struct fs_tree *tree, struct fs_file *directory);
	void (*locate)(struct fs_tree *tree, struct fs_file *file);
};

extern const struct filesystem adfs_fs, amiga_fs, commodore_fs, cpm_fs, dfs_fs, dos1_fs;
extern const struct filesystem ensoniq_fs, fat_fs, hfs_fs, mac_fs, mfs_fs, os9_fs, prodos_fs;
extern const struct filesystem trdos_fs;

/* disk.c */
struct fs_disk fs_disk_in_memory(const void *bytes, u32 size);
bool fs_recognise(const struct filesystem *fs, const struct fs_disk *disk,
		  struct fs_volume *volume);

/* volume.c */
bool fs_open_as(struct fs_tree *tree, const struct filesystem *fs, const struct fs_disk *disk,
		struct fs_options options);
int fs_open(struct fs_tree *tree, const struct fs_disk *disk, struct fs_options options);
void fs_close(struct fs_tree *tree);

#define DEFINE_TREE(name) struct fs_tree name __attribute__((cleanup(fs_close))) = {}

/* tree.c */
struct fs_file *fs_list(struct fs_tree *tree, struct fs_file *directory);
struct fs_file *fs_next(struct fs_tree *tree, struct fs_file *file);
struct fs_file *fs_find(struct fs_tree *tree, const char *path);
char *fs_path(const struct fs_file *file);

/* Each directory comes before its entries. The root is left out. */
#define fs_for_each(tree, file) \
	for (struct fs_file *file = fs_list(tree, &(tree)->root); file; file = fs_next(tree, file))

/* contents.c */
void fs_locate(struct fs_tree *tree, struct fs_file *file);
bool fs_read(struct fs_tree *tree, struct fs_file *file, u32 start, void *buffer, u32 length);
const char *fs_damage(struct fs_tree *tree, struct fs_file *file);

/* dates.c */
bool fs_wall_clock(const struct fs_file *file, struct tm *parts);
time_t fs_time(const struct fs_file *file);

/* names.c */
const char *fs_unused_name(struct fs_tree *tree, const struct fs_file *directory, const char *name);

/* cpm-definitions.c */
int cpm_load_definition(const char *name, struct cpm_definition *definition);

#endif
