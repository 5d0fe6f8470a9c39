// SPDX-License-Identifier: GPL-2.0
/* FAT, with a boot sector or, as DOS 1 and MSX-DOS 1 have it, without. */
#include "fs/private.h"

#define TIME 22
#define DATE 24

#define NO_SUCH_ATTRIBUTES 0xc0

#define ATARI_BOOTS 0x1234 /* the sum of its boot sector's words */

/* An Atari ST needs few of the fields. So the size in bytes is given only if all make sense. */
static bool recognise(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const u32 size = get_unaligned_le16(block + BPB_SECTOR_SIZE);

	volume->sectors = get_unaligned_le16(block + BPB_SECTORS);
	volume->heads = get_unaligned_le16(block + BPB_HEADS);
	volume->sector_size = size;
	if (!volume->sectors || volume->sectors > SHUGART_MAX_SECTORS)
		return false;
	if (hweight16(size) == 1 && size >= 128 && size <= 1024 && volume->heads &&
	    volume->heads <= 2)
		volume->bytes = size * get_unaligned_le16(block + BPB_TOTAL);
	return true;
}

/* With no boot sector, the first byte of the FAT names the format. */
static bool recognise_dos1(const struct fs_disk *disk, const u8 *block, struct fs_volume *volume)
{
	const struct shugart_claim claim = fs_claim(disk, "pc-720");

	volume->sectors = claim.sectors;
	volume->heads = claim.heads;
	volume->sector_size = FS_BLOCK;
	volume->bytes = claim.total * FS_BLOCK;
	return claim.total;
}

static u32 first_sector(const struct fat *fat, u32 cluster)
{
	return fat->data + (cluster - FAT_FIRST_CLUSTER) * fat->cluster_size;
}

static void locate(struct fs_tree *tree, struct fs_file *file)
{
	const struct fat *fat = tree->state;
	const u32 needed = fat_clusters_for(fat, file->size);
	const u32 copy = fat_chain_length(tree, 0, file->key) != needed &&
			 fat_chain_length(tree, 1, file->key) == needed;

	if (fat->is_doubtful)
		fs_spoil(file,
			 "the volume's layout is in doubt, and so are the places of its blocks");
	for (u32 cluster = file->key, next; fat_has_cluster(fat, cluster); cluster = next) {
		bool more = true;

		for (u32 i = 0; more && i < fat->cluster_size; i++)
			more = fs_extend(tree, file,
					 fat_offset(tree, fat, first_sector(fat, cluster) + i),
					 fat->sector_size);
		if (!more)
			break;
		next = fat_next(tree, copy, cluster);
		if (next == FAT_UNREADABLE) {
			fs_spoil(file, FS_BLOCKS_GUESSED);
			next = cluster + 1;
		}
	}
	/* Some systems give a file one cluster to spare. A longer chain may be another file's. */
	if (!fs_wants_more(file) && fat_chain_length(tree, copy, file->key) > needed + 1)
		fs_spoil(file, "it has more blocks than its size needs");
}

/* A game's disk may have anything where the directory should be. */
static bool is_nonsense(const struct fs_tree *tree, const u8 *entry)
{
	const u32 cluster = get_unaligned_le16(entry + FAT_CLUSTER);
	bool odd = entry[FAT_ATTRIBUTES] & NO_SUCH_ATTRIBUTES;

	for (u32 i = 1; i < FAT_NAME_BYTES; i++)
		odd |= entry[i] < ' ';
	return odd && (get_unaligned_le32(entry + FAT_SIZE) > tree->disk->size ||
		       (cluster && !fat_has_cluster(tree->state, cluster)));
}

static bool is_dot_or_dots(const u8 *entry)
{
	return !memcmp(entry, ".          ", FAT_NAME_BYTES) ||
	       !memcmp(entry, "..         ", FAT_NAME_BYTES);
}

static void add_entry(struct fs_tree *tree, struct fs_file *directory, const char *name,
		      const u8 *entry)
{
	const u32 date = get_unaligned_le16(entry + DATE), time = get_unaligned_le16(entry + TIME);
	struct fs_file *file = fs_add(tree, directory, name);

	file->is_directory = entry[FAT_ATTRIBUTES] & FAT_IS_DIRECTORY;
	file->size = file->is_directory ? 0 : get_unaligned_le32(entry + FAT_SIZE);
	file->key = get_unaligned_le16(entry + FAT_CLUSTER);
	file->modified = fs_date(1980 + (date >> 9), date >> 5 & 15, date & 31, time >> 11,
				 time >> 5 & 63, (time & 31) * 2);
}

struct listing {
	struct fs_file *directory;
	struct fat_long_name name;
	bool ended;
};

static void take_entry(struct fs_tree *tree, struct listing *listing, const u8 *entry)
{
	struct fs_volume *volume = &tree->volume;

	listing->ended = !entry[0];
	/* A sector that has only been formatted is one byte over and over. */
	if (!entry[0] || entry[0] == FAT_UNUSED || !memchr_inv(entry, entry[0], FAT_ENTRY) ||
	    is_dot_or_dots(entry)) {
		listing->name.parts = 0;
		return;
	}
	if (entry[FAT_ATTRIBUTES] == FAT_IS_LONG_PART) {
		fat_take_long_part(&listing->name, entry);
		return;
	}
	if (is_nonsense(tree, entry))
		fs_spoil(listing->directory, FS_ENTRIES_ODD);
	else if (!(entry[FAT_ATTRIBUTES] & FAT_IS_LABEL))
		add_entry(tree, listing->directory, fat_name(tree, &listing->name, entry), entry);
	else if (listing->directory == &tree->root && !volume->label_length)
		fs_set_label(volume, entry, fs_trim(entry, fs_trim(entry, FAT_NAME_BYTES, 0), ' '));
	listing->name.parts = 0;
}

/* Returns false if the sectors cannot be this directory's. */
static bool list_sectors(struct fs_tree *tree, struct listing *listing, u32 first, u32 count)
{
	const struct fat *fat = tree->state;

	for (u32 sector = first; sector < first + count; sector++) {
		const u64 offset = fat_offset(tree, fat, sector);

		if (!fs_enter(tree, listing->directory, offset, fat->sector_size))
			return false;
		for (u32 at = 0; at < fat->sector_size && !listing->ended; at += FAT_ENTRY) {
			u8 entry[FAT_ENTRY];

			if (fs_get(tree->disk, offset + at, entry, sizeof(entry)))
				take_entry(tree, listing, entry);
			else
				fs_spoil(listing->directory, FS_ENTRIES_LOST);
		}
	}
	return true;
}

static void list(struct fs_tree *tree, struct fs_file *directory)
{
	const struct fat *fat = tree->state;
	struct listing listing = { directory };
	u32 cluster = directory->key, copy;

	if (directory == &tree->root) {
		list_sectors(tree, &listing, fat->root, fat->data - fat->root);
		return;
	}
	copy = !fat_chain_length(tree, 0, cluster) && fat_chain_length(tree, 1, cluster);
	while (!listing.ended && fat_has_cluster(fat, cluster) &&
	       list_sectors(tree, &listing, first_sector(fat, cluster), fat->cluster_size))
		cluster = fat_next(tree, copy, cluster);
	if (!listing.ended && (cluster < FAT_END_OF_CHAIN || cluster == FAT_UNREADABLE))
		fs_spoil(directory, FS_BLOCKS_LOST);
}

/* Returns false if the first FAT has a bad sector where the volume needs it. */
static bool note_fats(struct fs_tree *tree, const struct fat *fat)
{
	const u32 needed = (FAT_FIRST_CLUSTER + fat->clusters) * 3 / 2 / fat->sector_size + 1;
	bool readable = true;

	fs_note(tree, "the boot sector", NULL, 0, fat->reserved * fat->sector_size);
	for (u32 i = 0; i < fat->copies * fat->size; i++) {
		const u64 offset = fat_offset(tree, fat, fat->reserved + i);
		u8 byte;

		fs_note(tree, i < fat->size ? "the first FAT" : "the second FAT", NULL, offset,
			fat->sector_size);
		if (i < min(needed, fat->size))
			readable &= fs_get(tree->disk, offset, &byte, 1);
	}
	return readable;
}

/* While a volume is mounted for writing, Linux sets a bit in its boot sector, at byte 37. */
static bool has_code_for_linux_to_spoil(const u8 boot[FS_BLOCK])
{
	const bool is_msx = boot[0] == 0xeb && boot[1] == 0xfe;
	u16 sum = 0;

	for (u32 at = 0; at < FS_BLOCK; at += 2)
		sum += get_unaligned_be16(boot + at);
	return is_msx || sum == ATARI_BOOTS;
}

static bool open_with(struct fs_tree *tree, bool (*find)(struct fs_tree *tree, struct fat *fat))
{
	struct fat *fat = fs_alloc(tree, sizeof(*fat));
	struct fs_mounting *mounting = &tree->mounting;
	const bool guessed = find == fat_guess_layout;
	u8 boot[FS_BLOCK];
	u32 codepage;

	tree->state = fat;
	if (!find(tree, fat))
		return false;
	/* Only Japanese machines have such sectors. */
	codepage = tree->options.codepage ?: fat->sector_size == 1024 ? 932 : 437;
	tree->volume.charset = fs_print(tree, "CP%u", codepage);
	snprintf(tree->title, sizeof(tree->title), "FAT");
	fs_list(tree, &tree->root);

	if (!note_fats(tree, fat) || !fs_get(tree->disk, 0, boot, sizeof(boot)) ||
	    tree->root.flaw) {
		mounting->why_not = "its boot sector, its first FAT or its root is damaged";
	} else if (fat->by_track || fat->is_doubtful) {
		mounting->why_not = "its sectors may not be in the order that Linux expects";
	} else {
		mounting->type = "vfat";
		mounting->options = fs_print(tree, "utf8,codepage=%u%s", codepage,
					     guessed ? ",dos1xfloppy" : "");
		if (guessed || has_code_for_linux_to_spoil(boot))
			mounting->why_not = "Linux would change the program in its boot sector";
	}
	return true;
}

static bool open_by_boot_sector(struct fs_tree *tree)
{
	return open_with(tree, fat_read_layout);
}

static bool open_by_custom(struct fs_tree *tree)
{
	return open_with(tree, fat_guess_layout);
}

const struct filesystem fat_fs = { "vfat", 0, recognise, open_by_boot_sector, list, locate };
const struct filesystem dos1_fs = { "vfat", 0, recognise_dos1, open_by_custom, list, locate };
