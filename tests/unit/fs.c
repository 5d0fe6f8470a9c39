// SPDX-License-Identifier: GPL-2.0
/* What all filesystems share: names, and the limits that end loops and absurd sizes. */
#include "unit.h"
#include "fs/private.h"

#define DISK 65536

static u8 bytes[DISK];
static struct fs_disk disk;
static struct fs_tree tree;
static u32 width; /* of the made-up tree, in which every entry is a directory */

static bool open_any(struct fs_tree *opened)
{
	opened->volume.charset = "ISO-8859-1";
	return true;
}

static void list_endless(struct fs_tree *opened, struct fs_file *directory)
{
	for (u32 i = 0; i < width; i++)
		fs_add(opened, directory, "same")->is_directory = true;
}

static void locate_nothing(struct fs_tree *opened, struct fs_file *file)
{
}

static void open_with_width(u32 entries)
{
	static const struct filesystem made_up = { .open = open_any, list_endless, locate_nothing };

	fs_close(&tree);
	width = entries;
	disk = fs_disk_in_memory(bytes, DISK);
	assert_true(fs_open_as(&tree, &made_up, &disk, (struct fs_options){}));
}

#define name_for(text) fs_add(&tree, &tree.root, fs_text(&tree, text, sizeof(text) - 1))->name

static struct fs_file *add_file(u32 size)
{
	struct fs_file *file = fs_add(&tree, &tree.root, "file");

	file->size = size;
	return file;
}

static void a_name_stays_a_name(void **state)
{
	u8 accents[300];

	open_with_width(0);
	assert_string_equal(name_for("../a\033[2J\x9b\0\xe9"), "..%2Fa%1B[2J%9B%00é");
	assert_string_equal(name_for(".."), "%2E%2E");
	assert_string_equal(name_for("%2e%2e"), "%2e%2e~1");
	assert_string_equal(name_for("."), "%2E");
	assert_string_equal(name_for(""), "unnamed");
	assert_string_equal(fs_text_from(&tree, "UTF-16LE", "a\0\x2e\x20\0\xd8", 6),
			    "a%2E%20%00%D8");
	assert_string_equal(fs_text_from(&tree, "CP932", "\x95\x5c\x95", 3), "表%95");
	memset(accents, 0xe9, sizeof(accents));
	assert_int_equal(strlen(fs_text(&tree, accents, sizeof(accents))), FS_NAME_MAX);
}

static void an_endless_tree_ends(void **state)
{
	for (u32 entries = 1; entries <= 3; entries += 2) {
		u32 count = 0, flawed = 0;

		open_with_width(entries);
		fs_for_each(&tree, file) {
			flawed += !!fs_damage(&tree, file);
			count++;
		}
		assert_int_equal(count, entries == 1 ? FS_DEPTH_MAX : FS_FILES_MAX);
		assert_true(flawed);
	}
}

static void a_circle_costs_only_its_own_file(void **state)
{
	struct fs_file *circle, *other;

	open_with_width(0);
	circle = add_file(U32_MAX);
	other = add_file(FS_BLOCK);
	while (fs_extend(&tree, circle, circle->located % 2048, FS_BLOCK))
		continue;
	assert_int_equal(circle->located, 2048);
	assert_non_null(strstr(fs_damage(&tree, circle), "circle"));
	fs_extend(&tree, other, 0, FS_BLOCK);
	assert_null(fs_damage(&tree, other));
}

static void files_together_have_a_limit(void **state)
{
	u64 total = 0;

	open_with_width(0);
	for (u32 i = 0; i < 100; i++) {
		struct fs_file *copy = add_file(DISK), *hollow = add_file(16 << 20);

		fs_extend(&tree, copy, 0, DISK);
		fs_extend(&tree, hollow, FS_HOLE, U32_MAX);
		total += copy->located + hollow->located;
	}
	assert_int_equal(total, FS_COPIES_MAX * DISK + FS_HOLES_MAX);
}

static bool read_but_for_block_3(void *context, u32 offset, void *buffer, u32 length)
{
	memcpy(buffer, bytes + offset, length);
	return offset >= 4 * FS_BLOCK || offset + length <= 3 * FS_BLOCK;
}

static void a_fat_with_no_boot_sector_gives_a_shape_only_with_both_copies(void **state)
{
	struct fs_volume volume;

	memcpy(bytes + FS_BLOCK, "\xfd\xff\xff", 4);
	memcpy(bytes + 3L * FS_BLOCK, bytes + FS_BLOCK, FS_BLOCK);
	disk = fs_disk_in_memory(bytes, DISK);
	assert_true(fs_recognise(&dos1_fs, &disk, &volume));
	assert_int_equal(volume.bytes, 360 * 1024);
	assert_int_equal(volume.heads, 2);
	disk.read = read_but_for_block_3;
	assert_false(fs_recognise(&dos1_fs, &disk, &volume));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_name_stays_a_name),
		TEST(an_endless_tree_ends),
		TEST(a_circle_costs_only_its_own_file),
		TEST(files_together_have_a_limit),
		TEST(a_fat_with_no_boot_sector_gives_a_shape_only_with_both_copies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
