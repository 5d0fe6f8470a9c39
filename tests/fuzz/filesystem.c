// SPDX-License-Identifier: GPL-2.0
/*
 * Spoils the sound image in FUZZ_FILE, and reads all its files. The input is a list of changes,
 * most of which land in what the filesystem keeps for itself. If they only make sectors bad, a file
 * that is not called damaged must be exact, and none may vanish without a word.
 */
#include "fuzz.h"

#define CHANGE 4 /* bytes: three for a place, and a value */
#define PLACES_MAX 100000
#define FILE_MAX (1 << 20)

static struct source source;
static struct image_disk original;
static struct fs_tree sound;
static u32 places[PLACES_MAX], place_count;
static u8 *bytes, *pristine;
static bool *is_bad; /* for each FS_UNIT */

static bool read_spoiled(void *context, u32 offset, void *buffer, u32 length)
{
	assert(offset + length <= original.disk.size);
	memcpy(buffer, bytes + offset, length);
	return !length || !memchr(is_bad + offset / FS_UNIT, true,
				  (offset + length - 1) / FS_UNIT - offset / FS_UNIT + 1);
}

static void add_places(u32 offset, u32 length)
{
	for (u32 i = 0; i < length && offset + i < original.disk.size && place_count < PLACES_MAX;
	     i++)
		places[place_count++] = offset + i;
}

static void set_up(void)
{
	const int err = source_load(&source, getenv("FUZZ_FILE"), (struct input_options){});

	assert(!err);
	image_disk_init(&original, &source.image, &source.image.map);
	assert(!fs_open(&sound, &original.disk, (struct fs_options){}));
	/* Some filesystems have a link or a header just before each block's data. */
	fs_for_each(&sound, file) {
		assert(!fs_damage(&sound, file));
		for (u32 i = 0; i < file->extent_count; i++)
			if (file->extents[i].offset < FS_LOST)
				add_places(file->extents[i].offset / FS_UNIT * FS_UNIT, 4);
	}
	/* The start of a structure is the part that is in use. */
	for (u32 i = 0; i < sound.structure_count; i++) {
		add_places(sound.structures[i].offset, min(sound.structures[i].length, 1024U));
		add_places(sound.structures[i].offset, 128);
	}
	pristine = must_calloc(original.disk.size, 1);
	bytes = must_calloc(original.disk.size, 1);
	is_bad = must_calloc(original.disk.size / FS_UNIT, sizeof(*is_bad));
	original.disk.read(&original, 0, pristine, original.disk.size);
}

/* What a bad sector gives is noise. */
static void spoil_sector(u32 offset, u8 seed)
{
	const u32 size =
		shugart_sector_bytes(shugart_map_usual(&original.map, 0)->sector->size_code);

	for (u32 at = offset - offset % size, end = at + size; at < end; at++) {
		seed = seed * 37 + 11;
		bytes[at] = seed;
		is_bad[at / FS_UNIT] = true;
	}
}

static void check_name(const char *name)
{
	assert(*name && strlen(name) <= NAME_MAX && strcmp(name, ".") != 0 &&
	       strcmp(name, "..") != 0);
	for (; *name; name++)
		assert((u8)*name >= ' ' && *name != '/' && *name != 0x7f);
}

/* With its long name lost, a file may have another name, so go by its size and its place. */
static bool has_twin(const struct fs_file *file, const u8 *contents)
{
	static u8 expected[FILE_MAX];

	fs_for_each(&sound, twin)
		if (twin->size == file->size && fs_read(&sound, twin, 0, expected, twin->size) &&
		    !memcmp(expected, contents, twin->size))
			return true;
	return false;
}

static void read_all(struct fs_tree *tree, bool only_bad_sectors)
{
	static u8 contents[FILE_MAX];
	bool has_flaw = false;
	u32 files = 0;

	fs_for_each(tree, file) {
		const char *damage = fs_damage(tree, file);
		const bool good =
			fs_read(tree, file, 0, contents, min_t(u32, file->size, FILE_MAX));
		char *path __auto_free = fs_path(file);

		check_name(file->name);
		assert(fs_find(tree, path) == file);
		assert(good || damage);
		assert(!only_bad_sectors || damage || file->is_directory ||
		       has_twin(file, contents));
		has_flaw |= !!damage;
		files++;
	}
	assert(!only_bad_sectors || has_flaw || tree->root.flaw || files == sound.files);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const bool only_bad_sectors = size && data[0] % 2;
	struct fs_disk disk;
	DEFINE_TREE(tree);

	if (!pristine)
		set_up();
	disk = (struct fs_disk){ read_spoiled, NULL, original.disk.size, &original.map };
	memcpy(bytes, pristine, disk.size);
	memset(is_bad, 0, disk.size / FS_UNIT);
	for (size_t at = 1; at + CHANGE <= size; at += CHANGE) {
		const u32 offset =
			places[get_unaligned_le24(data + at) * 2654435761U % place_count];

		if (only_bad_sectors || data[at + 3] == 0xba)
			spoil_sector(offset, data[at + 3]);
		else
			bytes[offset] = data[at + 3];
	}
	if (!fs_open(&tree, &disk, (struct fs_options){}))
		read_all(&tree, only_bad_sectors);
	return 0;
}
