// SPDX-License-Identifier: GPL-2.0
/*
 * The detector, on disks that are lists of sectors. Each is shown to it both ways: whole,
 * as a file is, and only as far as it asks, as in a drive.
 */
#include "unit.h"

#include "../support/listed-disk.h"
#include "common/spec.h"

#define END SHUGART_MAX_CYLINDERS
#define FOUND(finding) BIT(SHUGART_FOUND_##finding)

static const struct shugart_reach unknown_drive = { 40, 82, 82 };

static struct shugart_detector detector;
static u32 turns, furthest; /* of the last time in a drive */

/* Take sector @number, or all if that is negative, off positions from @from up to @to. */
static void scratch(u32 from, u32 to, u32 heads, int number)
{
	image_for_each(&disk, position, head) {
		struct track *track = disk.track[position][head];

		for (u32 i = track->count;
		     position >= from && position < to && head < heads && i--;) {
			if (number >= 0 && track->sector[i].id.number != number)
				continue;
			free(track->sector[i].data);
			track->sector[i] = track->sector[--track->count];
		}
	}
}

static void add_stray(u32 from, u32 to, u32 heads, u8 number, u8 size_code)
{
	image_for_each(&disk, position, head)
		if (position >= from && position < to && head < heads &&
		    disk.track[position][head]->count)
			track_add(disk.track[position][head],
				  (struct shugart_id){ position, head, number, size_code },
				  size_code);
}

static void show_and_count(void)
{
	show(&detector);
	turns += detector.need.look != SHUGART_LOOK_GLANCE;
	furthest = max_t(u32, furthest, detector.need.position);
}

static void expect_result(const struct shugart_detected *result, const char *spec, u32 findings,
			  bool conflict)
{
	struct shugart_disk_map wanted = parse(spec);
	char got[SHUGART_SPEC_SIZE], text[SHUGART_SPEC_SIZE];

	assert_true(result->map.cylinders);
	spec_print(&result->map, got);
	spec_print(&wanted, text);
	assert_string_equal(got, text);
	assert_true(shugart_map_equal(&result->map, &wanted));
	assert_int_equal(result->findings & findings, findings);
	assert_int_equal(result->conflict, conflict);
}

static void expect_in(struct shugart_reach drive, const char *spec, u32 findings, bool conflict)
{
	turns = 0;
	furthest = 0;
	shugart_evidence_init(&detector.evidence, drive);
	while (!shugart_detect(&detector))
		show_and_count();
	expect_result(&detector.result, spec, findings, conflict);
}

static void expect(const char *spec, u32 findings, bool conflict)
{
	struct shugart_detected found;

	assert_int_equal(image_detect(&disk, &found), 0);
	expect_result(&found, spec, findings, conflict);
	expect_in(micro, spec, findings, conflict);
}

static void plain_disks_are_found_without_a_word(void **state)
{
	static const char *const others[] = {
		"35x1x18x256",
		"42x2x9x512",
		"77x2x15x512",
		"77x1x10x512",
		"82x2x18x512",
		"82x2x21x512",
		"81x2x10x512",
		"80x2x11x512",
		"80x2x8x512",
		"80x2x20x512",
		"35x2x16x256,double-step",
		"41x1x10x256,fm,double-step",
		"80x1x5x1024+1x512,first=0",
		"80x2x1x256+2x1024+3x512",
		"77x2x26x256,track0=26x128",
		"77x2x8x1024,track0=26x128,track1=26x256:mfm",
		"80x2x5x1024,track1=16x256:mfm",
		"80x2x16x256,track0=16x128,track1=16x128",
		"40x2x10x512,first=0,side1=10x512@10,zero-head",
		"40x1x9x512,first=0x41",
		"pc-1440,swap-sides",
	};
	const struct shugart_named_format *named = shugart_named_formats;

	for (u32 i = 0; i < ARRAY_SIZE(others) || named->name; i++) {
		const char *spec = i < ARRAY_SIZE(others) ? others[i] : named++->name;

		new_disk();
		record(spec);
		expect(spec, 0, false);
		assert_int_equal(detector.result.findings, 0);
	}
}

static void a_tidy_fat_disk_takes_three_tracks(void **state)
{
	new_disk();
	boot_sector(80, 2, 18, 9);
	record("pc-1440");
	expect("pc-1440", 0, false);
	assert_int_equal(turns, 3);
	assert_int_equal(furthest, 2);
	assert_true(detector.result.end_unchecked);
}

static void strays_do_not_change_the_shape(void **state)
{
	for (u32 with_fat = 0; with_fat < 2; with_fat++) {
		for (u32 cylinders = 1; cylinders < 30; cylinders += 7) {
			new_disk();
			if (with_fat)
				boot_sector(80, 2, 9, 3);
			record("pc-720");
			add_stray(0, cylinders, 1 + cylinders % 2, cylinders < 10 ? 10 : 12, 2);
			expect("pc-720", FOUND(STRAYS), false);
		}
	}
	new_disk();
	record("pc-720");
	add_stray(0, END, 2, 66, 2);
	expect("pc-720", FOUND(STRAYS), false);
}

static void a_sector_on_every_track_needs_the_filesystem_to_disown_it(void **state)
{
	new_disk();
	fat(80, 2, 9, 5, 0xf9);
	record("pc-720");
	add_stray(0, END, 2, 10, 2);
	expect("pc-720", FOUND(SECTORS_DISOWNED), false);

	fat(80, 2, 9, 5, 0xf9);
	record("atari-800");
	expect("atari-800", FOUND(COPIED_IMAGE), false);
}

static void a_sector_0_on_every_track_does_not_hide_the_boot_sector(void **state)
{
	for (u32 heads = 1; heads <= 2; heads++) {
		for (u32 size_code = 0; size_code <= 2; size_code += 2) {
			new_disk();
			fat(80, 2, 9, 3, 0xf9);
			record("pc-720");
			add_stray(0, END, heads, 0, size_code);
			expect("pc-720", FOUND(STRAYS), false);
		}
	}
	scratch(0, END, 1, 0);
	expect("pc-720", FOUND(STRAYS), false);

	fat(80, 2, 9, 3, 0xf9);
	record("80x2x10x512,first=0");
	expect("80x2x10x512,first=0", FOUND(COPIED_IMAGE), false);
}

static void lost_sectors_keep_their_places(void **state)
{
	for (u32 number = 1; number <= 9; number += 4) {
		for (u32 heads = 1; heads <= 2; heads++) {
			new_disk();
			record("pc-720");
			scratch(0, 25, heads, number);
			expect("pc-720", 0, false);
			scratch(0, END, heads, number);
			if (number < 9)
				expect("pc-720", FOUND(SECTORS_MISSING), false);
		}
	}
}

static void a_last_sector_that_is_lost_everywhere_is_a_conflict(void **state)
{
	new_disk();
	boot_sector(80, 1, 9, 5);
	record("msx-360");
	scratch(0, END, 1, 9);
	expect("msx-360", FOUND(SECTORS_MISSING), true);

	new_disk();
	record("pc-1440");
	scratch(0, END, 2, 18);
	expect("pc-1440", FOUND(SECTORS_MISSING), true);

	/* So is one that only the inner half has, where all the tracks are seen. */
	new_disk();
	record("pc-720");
	scratch(0, 40, 2, 9);
	assert_int_equal(image_detect(&disk, &detector.result), 0);
	assert_true(detector.result.conflict);
}

static void a_scratch_across_most_tracks_is_no_stray(void **state)
{
	static const struct {
		const char *spec;
		u32 number, cylinders;
	} cases[] = {
		{ "msx-360", 9, 45 },
		{ "pc-720", 9, 45 },
		{ "adfs-320", 0, 45 },
		{ "80x1x5x1024+1x512,first=0", 5, 45 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		new_disk();
		record(cases[i].spec);
		scratch(0, cases[i].cylinders, 2, cases[i].number);
		expect(cases[i].spec, FOUND(TRACKS_DISAGREE), true);
	}

	new_disk();
	record("pc-720");
	add_stray(76, END, 2, 10, 2);
	expect("pc-720", FOUND(STRAYS), false);
}

static void a_cylinder_0_of_its_own_keeps_a_lost_sector(void **state)
{
	static const struct {
		const char *spec;
		u32 number;
	} cases[] = {
		{ "40x1x18x256,track0=10x256", 10 },
		{ "40x1x18x256,first=0,track0=10x256", 0 },
		{ "40x2x5x1024,track0=16x128,track1=16x256:mfm", 16 },
		{ "77x2x8x1024,track0=26x128,track1=26x256:mfm", 1 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		new_disk();
		record(cases[i].spec);
		scratch(0, 1, 2, cases[i].number);
		expect(cases[i].spec, FOUND(SECTORS_MISSING), true);
	}
}

static void a_dead_last_cylinder_is_counted_in(void **state)
{
	new_disk();
	record("35x1x18x256");
	scratch(34, END, 2, -1);
	expect("35x1x18x256", FOUND(DEAD_END), false);

	record("77x1x26x128,fm,rate=250");
	scratch(76, END, 2, -1);
	expect("77x1x26x128,fm,rate=250", FOUND(DEAD_END), false);
}

static void dead_rings_do_not_end_the_disk(void **state)
{
	static const char *const specs[] = { "pc-720", "pc-1440", "adfs-320", "82x2x10x512" };

	for (u32 i = 0; i < ARRAY_SIZE(specs); i++) {
		for (u32 from = 0; from < 75; from += 2) {
			new_disk();
			record(specs[i]);
			scratch(from, from + 5, 2, -1);
			expect(specs[i], 0, false);
		}
	}
	record("pc-720");
	scratch(78, 84, 2, -1);
	expect("pc-720", FOUND(DEAD_END), false);

	boot_sector(80, 2, 9, 3);
	record("pc-720");
	scratch(40, 84, 2, -1);
	expect("pc-720", 0, false);
}

static void ids_beyond_the_filesystem_are_kept(void **state)
{
	new_disk();
	boot_sector(80, 2, 10, 3);
	record("atari-820");
	expect("atari-820", 0, false);

	new_disk();
	boot_sector(40, 2, 9, 2);
	record("pc-720");
	expect("pc-720", 0, false);
}

static void older_formats_are_left_out(void **state)
{
	static const struct {
		const char *spec;
		u32 findings;
	} cases[] = {
		{ "dfs-200", FOUND(SIDE_LEFTOVER) },
		{ "dfs-100", FOUND(SIDE_LEFTOVER) },
		{ "adfs-320", FOUND(SIDE_LEFTOVER) },
		{ "35x1x18x256", FOUND(SIDE_LEFTOVER) | FOUND(TRACKS_LEFTOVER) },
		{ "35x2x16x256,double-step", FOUND(TRACKS_LEFTOVER) },
		{ "77x2x5x1024", FOUND(TRACKS_LEFTOVER) },
		{ "80x1x5x1024+1x512,first=0", FOUND(SIDE_LEFTOVER) },
		{ "80x1x9x512,first=0xc1", FOUND(SIDE_LEFTOVER) },
		{ "pc-360,double-step" },
		{ "pc-180,double-step", FOUND(SIDE_LEFTOVER) },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		new_disk();
		record("pc-720");
		record(cases[i].spec);
		expect(cases[i].spec, cases[i].findings, false);
	}
}

static void a_similar_older_format_needs_the_filesystem(void **state)
{
	new_disk();
	record("atari-820");
	boot_sector(80, 2, 9, 3);
	record("pc-720");
	expect("pc-720", FOUND(TRACKS_LEFTOVER), false);
	scratch(81, END, 2, 4);
	expect("pc-720", FOUND(TRACKS_LEFTOVER), false);
	scratch(81, END, 2, -1);
	expect("pc-720", FOUND(TRACKS_LEFTOVER), false);

	new_disk();
	record("pc-720");
	record("atari-400");
	expect("atari-400", FOUND(SIDE_LEFTOVER), true);
	boot_sector(80, 1, 10, 5);
	record("atari-400");
	expect("atari-400", FOUND(SIDE_LEFTOVER), false);
}

static void a_disowned_side_is_told_from_a_copied_image(void **state)
{
	for (u32 fat_size = 2; fat_size <= 5; fat_size += 3) {
		new_disk();
		fat(80, 2, 9, 3, 0xf9);
		record("pc-720");
		fat(80, 1, 9, fat_size, 0xf8);
		record("msx-360");
		expect("msx-360", FOUND(SIDE_DISOWNED), false);

		fat(80, 1, 9, fat_size, 0xf8);
		record("pc-720");
		expect("pc-720", FOUND(COPIED_IMAGE), false);
	}
	boot_sector(80, 1, 9, 5);
	record("msx-360");
	expect("msx-360", FOUND(SIDE_DISOWNED), true);
}

/* Its FATs and root fill the first track, so they are in the same place either way. */
static void a_copied_180k_image_is_told_by_its_last_cluster(void **state)
{
	u8 *root = bytes + 5 * BLOCK;

	new_disk();
	memset(bytes, 0, 9 * BLOCK);
	memset(bytes + 49 * BLOCK, 0xf6, 700 * BLOCK);
	boot_sector(40, 1, 9, 2);
	bytes[13] = 1;
	put16(17, 64);
	memset(bytes + BLOCK, 0xff, 42 * 3 / 2);
	memset(bytes + 3 * BLOCK, 0xff, 42 * 3 / 2);
	memcpy(root, "README  TXT", 12);
	put16(root + 26 - bytes, 2);
	put16(root + 28 - bytes, BLOCK);
	record("pc-360");
	expect("pc-360", FOUND(COPIED_IMAGE), false);
}

static void the_media_byte_serves_where_there_is_no_boot_sector(void **state)
{
	new_disk();
	record("pc-720");
	fat(80, 1, 9, 2, 0xf8);
	memset(bytes, 0, BLOCK);
	record("msx-360");
	expect("msx-360", FOUND(SIDE_DISOWNED), false);

	fat(80, 1, 9, 5, 0xf8);
	record("msx-360");
	scratch(0, 1, 1, 1);
	expect("msx-360", FOUND(SIDE_DISOWNED), false);
}

static void a_dead_side_keeps_its_place(void **state)
{
	new_disk();
	boot_sector(80, 2, 9, 3);
	record("msx-360");
	expect("pc-720", FOUND(SIDE_MISSING), true);

	/* This one fits, so it is a 360K image. */
	boot_sector(40, 2, 9, 2);
	record("msx-360");
	expect("msx-360", 0, false);
}

static void acorn_filesystems_give_the_size(void **state)
{
	new_disk();
	memcpy(bytes + 0x105, (u8[]){ 8, 0x03, 0x20 }, 3);
	record("dfs-200");
	scratch(60, 84, 2, -1);
	expect("dfs-200", 0, false);
	scratch(0, END, 1, 0);
	expect("dfs-200", FOUND(SECTORS_MISSING), false);

	new_disk();
	record("adfs-640");
	memcpy(bytes + 0xfc, (u8[]){ 0, 5, 0 }, 3);
	memcpy(bytes + 0x201, "Hugo", 5);
	record("adfs-320");
	expect("adfs-320", FOUND(SIDE_DISOWNED), true);

	memcpy(bytes + 4, (u8[]){ 10, 5, 2 }, 3);
	memcpy(bytes + 20, (u8[]){ 0, 0x80, 0x0c, 0 }, 4);
	record("adfs-800");
	scratch(0, END, 2, 4);
	expect("adfs-800", FOUND(SECTORS_MISSING), true);
}

static void an_unknown_drive_is_not_driven_far_into_its_stop(void **state)
{
	new_disk();
	record("pc-360");
	expect_in(unknown_drive, "pc-360", FOUND(END_NOT_TRIED), false);
	assert_int_equal(furthest, 41);

	new_disk();
	boot_sector(40, 1, 9, 2);
	record("pc-180");
	expect_in(unknown_drive, "pc-180", 0, false);
	assert_in_range(furthest, 0, 39);

	new_disk();
	record("adfs-640");
	expect_in(unknown_drive, "adfs-640", 0, false);
	assert_int_equal(furthest, 79);
}

/* Whatever IDs and boot sector a disk has, the answer is a valid map or none. */
static void amiga_and_macintosh_disks_keep_their_shape_when_damaged(void **state)
{
	static const char *const names[] = { "amiga-880", "amiga-1760", "mac-400", "mac-800" };

	for (u32 i = 0; i < ARRAY_SIZE(names); i++) {
		new_disk();
		record("pc-720");
		record(names[i]);
		expect(names[i], 0, false);
		assert_in_range(turns, 3, 4);
		scratch(0, END, 2, 3);
		scratch(70, END, 2, -1);
		scratch(0, 1, 2, -1);
		expect(names[i], 0, false);
	}
}

/* Of blocks of 512 bytes. */
static void hfs(u16 blocks)
{
	put16(2 * BLOCK, 'B' | 'D' << 8);
	memcpy(bytes + 2 * BLOCK + 18, (u8[]){ blocks >> 8, blocks, 0, 0, 2, 0 }, 6);
}

static void lose_side1(void)
{
	for (u32 position = 0; position < micro.limit; position++)
		wipe(position, 1);
}

static void a_macintosh_disk_has_the_sides_that_it_was_formatted_with(void **state)
{
	new_disk();
	record("mac-800");
	record("mac-400");
	expect("mac-400", FOUND(SIDE_LEFTOVER), false);

	hfs(1594);
	record("mac-800");
	lose_side1();
	expect("mac-800", FOUND(SIDE_MISSING), false);
	hfs(794);
	record("mac-800");
	expect("mac-800", 0, false);
	lose_side1();
	expect("mac-400", 0, false);
	record("mac-800");
	lose_side1();
	expect("mac-800", FOUND(SIDE_MISSING), true);
}

static void what_is_left_of_an_amiga_format_does_not_count(void **state)
{
	new_disk();
	record("amiga-880");
	record("msx-360");
	expect("msx-360", 0, false);
	record("amiga-880");
	record("pc-360");
	expect("pc-360", 0, false);
}

static void nonsense_ends_in_a_valid_map(void **state)
{
	for (u32 round = 0; round < 150; round++) {
		char note[SHUGART_NOTE_SIZE];

		new_disk();
		boot_sector(30 + random_below(60), 1 + random_below(2), 1 + random_below(12),
			    random_below(12));
		record(round % 2 ? "pc-720" : "40x2x3x256+6x512,first=0");
		for (u32 i = random_below(12); i--;) {
			u32 from = random_below(2) * random_below(84), to = from + random_below(84);

			if (random_below(2))
				add_stray(from, to, 1 + random_below(2),
					  random_below(2) ? random_below(14) : 255,
					  random_below(5));
			else
				scratch(from, to, 1 + random_below(2), (int)random_below(11) - 1);
		}
		shugart_evidence_init(&detector.evidence, micro);
		for (turns = 0; !shugart_detect(&detector); show_and_count())
			assert_in_range(turns, 0, 30);
		assert_true(!detector.result.map.cylinders ||
			    !shugart_map_check(&detector.result.map));
		shugart_detect_describe(&detector.result, "--format", note);
		assert_null(strchr(note, '\n'));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(plain_disks_are_found_without_a_word),
		TEST(a_tidy_fat_disk_takes_three_tracks),
		TEST(strays_do_not_change_the_shape),
		TEST(a_sector_on_every_track_needs_the_filesystem_to_disown_it),
		TEST(a_sector_0_on_every_track_does_not_hide_the_boot_sector),
		TEST(lost_sectors_keep_their_places),
		TEST(a_last_sector_that_is_lost_everywhere_is_a_conflict),
		TEST(a_scratch_across_most_tracks_is_no_stray),
		TEST(a_cylinder_0_of_its_own_keeps_a_lost_sector),
		TEST(a_dead_last_cylinder_is_counted_in),
		TEST(dead_rings_do_not_end_the_disk),
		TEST(ids_beyond_the_filesystem_are_kept),
		TEST(older_formats_are_left_out),
		TEST(a_similar_older_format_needs_the_filesystem),
		TEST(a_disowned_side_is_told_from_a_copied_image),
		TEST(a_copied_180k_image_is_told_by_its_last_cluster),
		TEST(the_media_byte_serves_where_there_is_no_boot_sector),
		TEST(a_dead_side_keeps_its_place),
		TEST(acorn_filesystems_give_the_size),
		TEST(an_unknown_drive_is_not_driven_far_into_its_stop),
		TEST(amiga_and_macintosh_disks_keep_their_shape_when_damaged),
		TEST(a_macintosh_disk_has_the_sides_that_it_was_formatted_with),
		TEST(what_is_left_of_an_amiga_format_does_not_count),
		TEST(nonsense_ends_in_a_valid_map),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
