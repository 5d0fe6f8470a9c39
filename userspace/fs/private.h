/* SPDX-License-Identifier: GPL-2.0 */
/* What the filesystems are built from. Private to fs/. */
#ifndef SHUGART_FS_PRIVATE_H
#define SHUGART_FS_PRIVATE_H

#include "format/detect/filesystem.h"
#include "fs/fs.h"

/* Flaws that several filesystems can find. */
#define FS_ENTRIES_LOST "some of its entries cannot be read"
#define FS_ENTRIES_ODD "some of its entries make no sense"
#define FS_BLOCKS_LOST "the list of its blocks cannot be read"
#define FS_BLOCKS_GUESSED "the list of its blocks cannot be read, so they were guessed"
#define FS_BLOCKS_TOO_FEW "it has fewer blocks than its size needs"
#define FS_BLOCKS_BEYOND "it has blocks beyond the end of the disk"

/* disk.c */
bool fs_get(const struct fs_disk *disk, u64 offset, void *buffer, u32 length);
bool fs_has_tracks(const struct fs_disk *disk, u32 sectors, u32 size);
u32 fs_track_offset(const struct fs_disk *disk, u32 cylinder, u32 side);
struct shugart_claim fs_claim(const struct fs_disk *disk, const char *format);

/* memory.c: what is allocated lasts until the tree is closed. */
void *fs_alloc(struct fs_tree *tree, size_t size);
void *fs_keep(struct fs_tree *tree, const void *bytes, size_t size);
void *fs_make_room(struct fs_tree *tree, void *array, u32 count, size_t size);
__printf(2, 3) char *fs_print(struct fs_tree *tree, const char *format, ...);
void fs_free_all(struct fs_tree *tree);

/* names.c */
const char *fs_text(struct fs_tree *tree, const void *bytes, u32 length);
const char *fs_text_from(struct fs_tree *tree, const char *charset, const void *bytes, u32 length);
const char *fs_safe_name(struct fs_tree *tree, const struct fs_file *directory, const char *text);
u32 fs_trim(const u8 *field, u32 length, u8 padding);
void fs_set_label(struct fs_volume *volume, const u8 *bytes, u32 length);

/* dates.c */
s64 fs_date(u32 year, u32 month, u32 day, u32 hour, u32 minute, u32 second);

/* tree.c */
struct fs_file *fs_add(struct fs_tree *tree, struct fs_file *directory, const char *text);
struct fs_file *fs_add_companion(struct fs_tree *tree, struct fs_file *file, const char *name,
				 const void *head, u32 head_size);

/* contents.c */
bool fs_extend(struct fs_tree *tree, struct fs_file *file, u64 offset, u32 length);
u32 fs_offset_of(const struct fs_file *file, u32 start);
void fs_note(struct fs_tree *tree, const char *what, const struct fs_file *file, u64 offset,
	     u32 length);
bool fs_enter(struct fs_tree *tree, struct fs_file *directory, u64 offset, u32 length);

/* A file keeps its first flaw, as the others may follow from that. */
static inline void fs_spoil(struct fs_file *file, const char *flaw)
{
	file->flaw = file->flaw ?: flaw;
}

static inline bool fs_wants_more(const struct fs_file *file)
{
	return file->located < file->size;
}

/* mac.c: what MFS, HFS and ProDOS share. */
#define FINDER_INFO 32

/* The part of a master directory block that MFS and HFS agree on. */
struct mac_volume {
	u8 mdb[FS_BLOCK];
	bool is_spare; /* the first cannot be read, so this is the copy at the end of the disk */
	u32 blocks, block_size, first_block; /* the last is an offset */
};

bool mac_open(struct fs_tree *tree, u32 signature, struct mac_volume *volume);
struct fs_file *mac_add(struct fs_tree *tree, struct fs_file *directory, const u8 *name, u32 room,
			u32 date);
void mac_show_type(struct fs_tree *tree, struct fs_file *file, const u8 *finder_info);
struct fs_file *mac_add_fork(struct fs_tree *tree, struct fs_file *file,
			     const u8 finder_info[FINDER_INFO], u32 size);

/* acorn.c: what DFS and ADFS share. */
struct acorn_entry {
	const char *name; /* as its own machine has it */
	u32 load, execute;
	u8 access; /* as OSFILE has it */
};

#define ACORN_READ 0x01
#define ACORN_WRITE 0x02
#define ACORN_LOCKED 0x08

void acorn_describe(struct fs_tree *tree, struct fs_file *file, const struct acorn_entry *entry);

/* adfs-map.c */
#define ADFS_SMALL_DIRECTORY 1280
#define ADFS_FIRST_ENTRY 5
#define ADFS_ENTRY 26
#define ADFS_ADDRESS 22

struct adfs_map {
	bool is_new, has_big_directories;
	bool by_side; /* all of side 0 comes before side 1 */
	u32 root, root_size; /* the root directory's address, and its size in bytes */

	/* Of a new map alone. */
	u32 offset, zones, zone_bits, id_bits, unit, share, disk_bytes;
};

bool adfs_is_directory(const u8 *start);
bool adfs_open_map(struct fs_tree *tree, struct adfs_map *map);
void adfs_locate(struct fs_tree *tree, const struct adfs_map *map, struct fs_file *file);

/* amiga-blocks.c */
#define AMIGA_TYPE 0
#define AMIGA_OWNER 4 /* a header's own number, or for a data block its file's header */
#define AMIGA_TABLE 24
#define AMIGA_TABLE_SIZE 72
#define AMIGA_PARENT 500
#define AMIGA_HEADER 2 /* a type */

struct amiga {
	u32 blocks, root;
	u32 bitmap; /* the block that maps the free space; 0 if that is not known */
	u32 searches; /* of the whole disk, so far */
	int variant; /* the boot block's fourth byte; -1 if that cannot be read */
};

enum amiga_reading { AMIGA_LOST, AMIGA_DOUBTFUL, AMIGA_SOUND };

enum amiga_reading amiga_read(struct fs_tree *tree, u32 number, u32 type, u8 block[FS_BLOCK]);
u32 amiga_find_size(struct fs_tree *tree, u32 header);
void amiga_locate(struct fs_tree *tree, struct fs_file *file);

/* cpm-definitions.c */
bool cpm_guess_definition(const struct fs_disk *disk, u32 *index,
			  struct cpm_definition *definition);

/* An entry of a FAT directory. */
#define FAT_ENTRY 32
#define FAT_NAME_BYTES 11
#define FAT_ATTRIBUTES 11
#define FAT_CLUSTER 26
#define FAT_SIZE 28
#define FAT_IS_LABEL 0x08
#define FAT_IS_DIRECTORY 0x10
#define FAT_IS_LONG_PART 0x0f /* all the attributes of such an entry */
#define FAT_UNUSED 0xe5 /* as its first byte */

#define FAT_FIRST_CLUSTER 2
#define FAT_END_OF_CHAIN 0xff8 /* and above */
#define FAT_UNREADABLE U32_MAX

/* Counts are in sectors, unless they say otherwise. This is a FAT tree's state. */
struct fat {
	u32 sector_size; /* in bytes */
	u32 reserved, copies, size, root_entries, cluster_size, total, sectors, heads;
	u32 root, data, clusters;
	bool by_track; /* the disk has more sectors or sides than the volume uses */
	bool is_doubtful; /* it is a guess, and the disk speaks against it */
};

/* fat-chains.c */
u64 fat_offset(const struct fs_tree *tree, const struct fat *fat, u32 sector);
u32 fat_clusters_for(const struct fat *fat, u32 bytes);
bool fat_has_cluster(const struct fat *fat, u32 cluster);
u32 fat_next(struct fs_tree *tree, u32 copy, u32 cluster);
u32 fat_chain_length(struct fs_tree *tree, u32 copy, u32 cluster);

/* fat-layout.c */
bool fat_read_layout(struct fs_tree *tree, struct fat *fat);
bool fat_guess_layout(struct fs_tree *tree, struct fat *fat);

/* fat-names.c */
#define FAT_LONG_PARTS 20
#define FAT_PART_BYTES 26

/* A long name that is being put together from the entries before its file's. */
struct fat_long_name {
	u8 text[FAT_LONG_PARTS * FAT_PART_BYTES];
	u32 parts; /* 0 if there is none */
	u32 missing;
	u8 checksum;
};

void fat_take_long_part(struct fat_long_name *name, const u8 *entry);
const char *fat_name(struct fs_tree *tree, const struct fat_long_name *name, const u8 *entry);

#endif
