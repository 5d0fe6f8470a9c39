// SPDX-License-Identifier: GPL-2.0
/* Geometries: as text, as offsets, and as found from IDs. */
#include "unit.h"

#include "codec/census.h"
#include "common/spec.h"

static struct shugart_geometry parse(const char *text)
{
	struct shugart_geometry geometry;

	assert_null(spec_parse(text, &geometry));
	return geometry;
}

static void text_comes_back(void **state)
{
	static const char *const texts[] = {
		"pc-1440",
		"pc-360,double-step",
		"pc-720,zero-head",
		"dfs-400",
		"77x2x26x256,rate=500,track0=26x128",
		"40x1x9x512,rate=300,first=65",
		"77x1x26x128,fm,rate=250",
		"atari-800,swap-sides",
	};
	char text[SPEC_SIZE];

	for (u32 i = 0; i < ARRAY_SIZE(texts); i++) {
		struct shugart_geometry geometry = parse(texts[i]);

		spec_print(&geometry, text);
		assert_string_equal(text, texts[i]);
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
	};
	struct shugart_geometry geometry;

	for (u32 i = 0; i < ARRAY_SIZE(texts); i++)
		assert_string_equal(spec_parse(texts[i], &geometry) ? texts[i] : "accepted",
				    texts[i]);
}

/* Whatever passes validation fits every buffer that the driver has. */
static void valid_geometries_are_safe(void **state)
{
	u32 valid = 0;

	while (valid < 300) {
		struct shugart_geometry geometry = parse("pc-1440");
		u32 offset = 0;

		for (u32 i = 0; i < 3; i++)
			((u8 *)&geometry)[random_below(sizeof(geometry))] =
				random_below(2) ? random_below(256) : random_below(5);
		if (shugart_geometry_check(&geometry))
			continue;
		valid++;
		for (u32 number = 0; number < shugart_geometry_tracks(&geometry); number++) {
			u32 bytes =
				shugart_layout_bytes(shugart_geometry_layout(&geometry, number));
			struct shugart_track track;

			shugart_geometry_track(&geometry, number, &track);
			assert_null(shugart_track_check(&track));
			assert_in_range(bytes, 128, SHUGART_MAX_TRACK_BYTES);
			assert_int_equal(shugart_geometry_offset(&geometry, number), offset);
			assert_int_equal(shugart_geometry_find(&geometry, offset), number);
			offset += bytes;
			assert_int_equal(shugart_geometry_find(&geometry, offset - 1), number);
		}
		assert_int_equal(shugart_geometry_bytes(&geometry), offset);
	}
}

static struct shugart_census census[3];

static void see(u32 which, const struct shugart_geometry *geometry, u32 number, int missed)
{
	struct shugart_track track;

	memset(&census[which], 0, sizeof(*census));
	shugart_geometry_track(geometry, number, &track);
	for (int slot = 0; slot < track.sectors; slot++)
		if (slot != missed)
			shugart_census_add(&census[which], track.mode, track.id[slot]);
}

static void expect_found(struct shugart_geometry truth)
{
	struct shugart_geometry found = { truth.cylinders };

	assert_true(shugart_census_geometry(&census[0], &census[1], &census[2], &found));
	assert_memory_equal(&found, &truth, sizeof(truth));
}

static void missed_and_stray_ids_are_outvoted(void **state)
{
	struct shugart_geometry geometry = parse("pc-1440");

	see(0, &geometry, 0, 0);
	see(1, &geometry, 4, 17);
	see(2, &geometry, 1, 17);
	shugart_census_add(&census[1], MFM(500), (struct shugart_id){ 2, 0, 0xf7, 2 });
	shugart_census_add(&census[1], MFM(500), (struct shugart_id){ 9, 9, 19, 1 });
	expect_found(geometry);
}

static void sides_may_differ(void **state)
{
	struct shugart_geometry geometry = parse("40x2x10x512,first=0,zero-head,track0=16x128");

	/* As on a Kaypro. */
	geometry.side[1].first = 10;
	see(0, &geometry, 0, -1);
	see(1, &geometry, 4, -1);
	see(2, &geometry, 1, -1);
	expect_found(geometry);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(text_comes_back),		 TEST(nonsense_is_refused),
		TEST(valid_geometries_are_safe), TEST(missed_and_stray_ids_are_outvoted),
		TEST(sides_may_differ),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
