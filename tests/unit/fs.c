// SPDX-License-Identifier: GPL-2.0
/* Filesystems on a disk that has a block which cannot be read. */
#include "unit.h"
#include "fs/fs.h"

#define BLOCKS 1760
#define ROOT (BLOCKS / 2)
#define NONE BLOCKS

static u8 blocks[BLOCKS][FS_BLOCK];
static struct fs_volume volume;

/* Even a read that fails leaves the right bytes, which must not be believed. */
static bool read_block(const void *bad, u64 number, u8 block[FS_BLOCK])
{
	assert_true(number < BLOCKS);
	memcpy(block, blocks[number], FS_BLOCK);
	return number != *(const u32 *)bad;
}

static bool recognise_without(const struct filesystem *fs, u32 bad)
{
	return fs_recognise(fs, &(struct fs_disk){ read_block, &bad, BLOCKS }, &volume);
}

static void an_amiga_volume_is_sound_only_with_its_root(void **state)
{
	u8 *root = blocks[ROOT];
	u32 sum = 0;

	memset(blocks, 0, sizeof(blocks));
	memcpy(blocks[0], "DOS", 4);
	root[3] = 2;
	root[511] = 1;
	memcpy(root + 432, "\4Work", 6);
	for (u32 at = 0; at < FS_BLOCK; at += 4)
		sum -= get_unaligned_be32(root + at);
	memcpy(root + 20, &(__be32){ htobe32(sum) }, 4);

	assert_true(recognise_without(&amiga_fs, NONE) && volume.sound);
	assert_int_equal(volume.label_length, 4);
	assert_memory_equal(volume.label, "Work", 4);
	assert_true(recognise_without(&amiga_fs, ROOT));
	assert_false(volume.sound || volume.label_length);
	assert_false(recognise_without(&amiga_fs, 0));
}

static void a_fat_with_no_boot_sector_needs_both_copies(void **state)
{
	memset(blocks, 0, sizeof(blocks));
	memcpy(blocks[1], "\xfd\xff\xff", 4);
	memcpy(blocks[3], blocks[1], FS_BLOCK);

	assert_true(recognise_without(&dos1_fs, NONE));
	assert_int_equal(volume.bytes, 360 * 1024);
	assert_int_equal(volume.heads, 2);
	assert_false(recognise_without(&dos1_fs, 3));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(an_amiga_volume_is_sound_only_with_its_root),
		TEST(a_fat_with_no_boot_sector_needs_both_copies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
