// SPDX-License-Identifier: GPL-2.0
/* Disks' maps: as text, as offsets, and as the ioctls of <linux/fd.h> see them. */
#include "unit.h"

#include "common/spec.h"
#include "format/geometry.h"

static struct shugart_disk_map parse(const char *text)
{
	struct shugart_disk_map map;

	assert_null(spec_parse(text, &map));
	return map;
}

static void text_comes_back(void **state)
{
	static const char *const texts[] = {
		"pc-1440",
		"pc-360,double-step",
		"pc-720,zero-head",
		"dfs-400",
		"77x2x15x512,rate=500,track0=26x128",
		"42x1x9x512,rate=300,first=65",
		"77x1x15x256,fm,rate=250",
		"pc-720,swap-sides",
		"pc-180,head=1",
		"pc-360,head=32,side1=9x512/33,track1=9x512:mfm/0",
		"40x1x5x1024+1x512,rate=250,first=0",
		"77x2x8x1024,rate=500,track0=26x128,track1=26x256:mfm",
		"80x2x10x512,rate=250,first=0,side1=10x512@10,zero-head",
		"dfs-400,side1=9x512:mfm@1,own-head",
	};
	char text[SHUGART_SPEC_SIZE];

	for (u32 i = 0; i < ARRAY_SIZE(texts); i++) {
		struct shugart_disk_map map = parse(texts[i]);

		spec_print(&map, text);
		assert_string_equal(text, texts[i]);
	}
}

static void names_stand_for_their_numbers(void **state)
{
	static const char *const pairs[][2] = {
		{ "8inch-sssd", "77x1x26x128,fm,rate=250" },
		{ "8inch-dsdd", "77x2x26x256,rate=500,track0=26x128" },
		{ "amstrad-system", "40x1x9x512,rate=300,first=65" },
		{ "commodore-1581", "atari-800,swap-sides" },
		{ "ensoniq-440", "80x1x5x1024+1x512,rate=250,first=0" },
		{ "kaypro-400", "40x2x10x512,rate=250,first=0,side1=10x512@10,zero-head" },
		{ "trdos-640", "80x2x16x256,rate=250,zero-head" },
	};
	char text[SHUGART_SPEC_SIZE];

	for (u32 i = 0; i < ARRAY_SIZE(pairs); i++) {
		struct shugart_disk_map named = parse(pairs[i][0]), map = parse(pairs[i][1]);

		assert_true(shugart_map_equal(&named, &map));
		spec_print(&map, text);
		assert_string_equal(text, pairs[i][0]);
	}
}

static void random_layout(struct shugart_track_layout *layout, u32 class)
{
	static const u8 head_ids[] = { 0, 0, 1, 1, 2, 255 }, firsts[] = { 0, 1, 1, 10, 0xc1 };
	u16 encoding = random_below(2);
	u32 number = firsts[random_below(ARRAY_SIZE(firsts))];

	shugart_layout_init(layout, (struct shugart_mode){ class >> encoding, encoding },
			    head_ids[random_below(ARRAY_SIZE(head_ids))]);
	for (u32 runs = random_below(4) ? 1 : 1 + random_below(30); runs--;) {
		u32 count = 1 + random_below(runs ? 2 : 18);

		shugart_layout_append(layout, number, count, random_below(runs ? 2 : 4));
		number += count;
	}
}

/* The detector gives each side a layout, and perhaps each side of cylinder 0. */
static void whatever_is_printed_can_be_given_back(void **state)
{
	char text[SHUGART_SPEC_SIZE];

	for (u32 tried = 0; tried < 3000;) {
		u32 class = random_below(2) ? 500 : 250 + 50 * random_below(2);
		struct shugart_disk_map map, back;

		shugart_map_init(&map, 40 << random_below(2), 1 + random_below(2));
		map.flags = random_below(4);
		for (u32 side = 0; side < 2; side++) {
			random_layout(&map.layout[side], class);
			if (!random_below(3))
				random_layout(shugart_map_own_layout(&map, side), class);
		}
		if (shugart_map_check(&map))
			continue;
		tried++;
		spec_print(&map, text);
		back = parse(text);
		assert_string_equal(shugart_map_equal(&map, &back) ? text : "another", text);
	}
}

static void nonsense_is_refused(void **state)
{
	static const char *const texts[] = {
		"",
		"pc-1441",
		"80x2x18",
		"80x2x18x512x",
		"0x2x18x512",
		"85x2x18x512",
		"80x0x18x512",
		"80x3x18x512",
		"80x2x0x512",
		"80x2x24x512",
		"80x2x9x500",
		"80x2x2x2048",
		"80x2x18x512,rate=250",
		"80x2x9x512,rate=400",
		"pc-720,fm,rate=500",
		"pc-720,double-step",
		"pc-720,first=250",
		"pc-720,what",
		"-80x2x9x512",
		"80x2x65x128",
		"80x2x40x128+40x128",
		"80x1x5x1024+",
		"80x1x5x1024+2x1024,rate=250",
		"msx-360,side1=9x512",
		"pc-720,track1=9x512:gcr",
		"pc-720,track0=16x128@",
		"pc-720,side1=9x512/256",
	};
	struct shugart_disk_map map;

	for (u32 i = 0; i < ARRAY_SIZE(texts); i++)
		assert_string_equal(spec_parse(texts[i], &map) ? texts[i] : "accepted", texts[i]);
}

static void expect_safe(const struct shugart_disk_map *map)
{
	u32 offset = 0;

	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map track;

		shugart_map_track(map, number, &track);
		assert_null(shugart_check_capacity(track.mode, track.count, track.bytes));
		assert_in_range(track.position, 0, SHUGART_MAX_CYLINDERS - 1);
		for (u32 slot = 0; slot < track.count; slot++) {
			assert_in_range(track.sector[slot].size, 128, 1024);
			assert_int_equal(shugart_track_find(&track, track.sector[slot].id), slot);
		}
		assert_int_equal(shugart_map_offset(map, number), offset);
		assert_int_equal(shugart_map_find(map, offset), number);
		offset += track.bytes;
		assert_int_equal(shugart_map_find(map, offset - 1), number);
	}
	assert_int_equal(shugart_map_bytes(map), offset);
}

static void spoil(void *bytes, u32 size)
{
	for (u32 i = 0; i < 3; i++)
		((u8 *)bytes)[random_below(size)] = random_below(2) ? random_below(256) :
								      random_below(5);
}

/* Whatever passes validation fits every buffer that the driver has. */
static void valid_maps_are_safe(void **state)
{
	for (u32 valid = 0; valid < 300;) {
		struct shugart_disk_map map = parse("pc-1440");

		spoil(&map, offsetof(struct shugart_disk_map, layout[2]));
		if (shugart_map_check(&map))
			continue;
		valid++;
		expect_safe(&map);
	}
}

static void valid_geometries_are_safe_and_come_back(void **state)
{
	for (u32 valid = 0; valid < 300;) {
		struct shugart_disk_map map = parse("pc-1440"), again;
		struct shugart_geometry geometry;

		shugart_geometry_of_map(&map, &geometry);
		spoil(&geometry, sizeof(geometry));
		if (shugart_geometry_to_map(&geometry, &map))
			continue;
		valid++;
		expect_safe(&map);
		shugart_geometry_of_map(&map, &geometry);
		assert_null(shugart_geometry_to_map(&geometry, &again));
		assert_true(shugart_map_equal(&map, &again));
	}
}

static void an_irregular_map_has_a_geometry_of_its_size(void **state)
{
	struct shugart_disk_map map = parse("80x1x5x1024+1x512,first=0"), viewed;
	struct shugart_geometry geometry;

	shugart_geometry_of_map(&map, &geometry);
	assert_null(shugart_geometry_to_map(&geometry, &viewed));
	assert_int_equal(shugart_map_bytes(&viewed), shugart_map_bytes(&map));
}

/* Built programs have these numbers in them, and each includes the size of its structure. */
static void released_ioctls_keep_their_numbers(void **state)
{
	static const u32 numbers[][2] = {
		{ SHUGART_GET_STATUS, 0x804002c0 },
		{ SHUGART_IDENTIFY, 0x804002c1 },
		{ SHUGART_MEASURE, 0x804002c2 },
		{ SHUGART_GET_PROFILE, 0x808002c3 },
		{ SHUGART_SET_PROFILE, 0x408002c4 },
		{ SHUGART_RECALIBRATE, 0x2c6 },
		{ SHUGART_SEEK, 0x400402c7 },
		{ SHUGART_FORMAT_TRACK, 0x415002c8 },
		{ SHUGART_GET_BAD_SECTORS, 0xc01002ca },
		{ SHUGART_GET_RESCUED, 0xc41802cb },
		{ SHUGART_GET_SHAPE, 0x899002cc },
		{ SHUGART_SET_MAP, 0x470c02cd },
		{ SHUGART_CAPTURE_FLUX, 0xc13002ce },
		{ SHUGART_WRITE_FLUX, 0x402002cf },
		{ SHUGART_ERASE_TRACK, 0x400c02d0 },
		{ SHUGART_OPERATE, 0xc01002d1 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(numbers); i++)
		assert_int_equal(numbers[i][0], numbers[i][1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(text_comes_back),
		TEST(names_stand_for_their_numbers),
		TEST(whatever_is_printed_can_be_given_back),
		TEST(nonsense_is_refused),
		TEST(valid_maps_are_safe),
		TEST(valid_geometries_are_safe_and_come_back),
		TEST(an_irregular_map_has_a_geometry_of_its_size),
		TEST(released_ioctls_keep_their_numbers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
