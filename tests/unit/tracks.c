// SPDX-License-Identifier: GPL-2.0
/* Placing sectors on a track, and telling a recording from noise. */
#include "unit.h"

#include "codec/formats.h"
#include "codec/place.h"
#include "codec/regular.h"

#define SECTORS 9
#define TOTAL 6250

static u16 flux[SHUGART_MAX_FLUX];
static struct shugart_decoder decoder;

/* Encode @places from slot @first on; @found gets where each sector then is. */
static int lay(const struct shugart_places *places, u32 first, u32 gap, u32 found[SECTORS])
{
	static const u8 data[SECTORS * 512];
	struct shugart_encoder encoder = { MFM(250), 0, flux, ARRAY_SIZE(flux) };
	struct shugart_splice splice = { first, gap, 20, TOTAL + 40 };
	struct shugart_geometry geometry;
	struct shugart_header header;
	struct shugart_track track;
	u32 cursor = 0, origin;
	int count;

	shugart_format_geometry(shugart_format_by_name("pc-720"), &geometry);
	shugart_geometry_track(&geometry, 0, &track);
	count = shugart_encode_placed(&encoder, &track, data, places, &splice);
	origin = shugart_place_start(&track, places, first) + TOTAL - splice.lead -
		 shugart_field_bytes(MFM(250), IBM_ID_BYTES);
	for (u32 i = 0; count > 0 && i < SECTORS; i++) {
		assert_true(shugart_find_id(&decoder, MFM(250),
					    (struct shugart_flux){ flux, count }, &cursor,
					    &header));
		found[header.id.number - 1] =
			(origin + (shugart_flux_ns(flux, cursor) + 16000) / 32000) % TOTAL;
	}
	return min(count, 0);
}

static void sectors_stay_in_place_from_any_gap(void **state)
{
	const struct shugart_places places = {
		TOTAL, { 150, 800, 1440, 2200, 2830, 3460, 4100, 4800, 5500 }
	};
	u32 found[SECTORS] = {};

	for (u32 first = 0; first < SECTORS; first++) {
		assert_int_equal(lay(&places, first, 50, found), 0);
		for (u32 slot = 0; slot < SECTORS; slot++)
			assert_in_range(found[slot], places.at[slot], places.at[slot] + 1);
	}
}

/* Sectors take 574 bytes and a gap 8. The second overlaps the first. */
static void sectors_move_only_to_make_room(void **state)
{
	const struct shugart_places places = {
		TOTAL, { 30, 600, 1300, 2000, 2700, 3400, 4100, 4800, 5680 }
	};
	static const u32 expected[] = { 30, 612, 1300, 2000, 2700, 3400, 4100, 4800, 5606 };
	u32 found[SECTORS] = {};

	assert_int_equal(lay(&places, 0, 100, found), 0);
	for (u32 slot = 0; slot < SECTORS; slot++)
		assert_in_range(found[slot], expected[slot], expected[slot] + 1);
	assert_int_equal(lay(&places, 0, 1100, found), -ENOSPC);
}

/* 4000 intervals of @shortest to @longest cells, each pulse displaced by up to @jitter. */
static enum shugart_density density_of(u32 cell_ns, u32 shortest, u32 longest, u32 jitter,
				       u32 period_ns)
{
	u32 before = 0;

	for (u32 i = 0; i < 4000; i++) {
		u32 shift = random_below(2 * jitter + 1);

		flux[i] = cell_ns * (shortest + random_below(longest - shortest + 1)) + shift -
			  before;
		before = shift;
	}
	return shugart_flux_density((struct shugart_flux){ flux, 4000 }, period_ns);
}

static void recordings_show_their_density(void **state)
{
	assert_int_equal(density_of(1000, 2, 4, 180, SHUGART_PERIOD_300_NS), SHUGART_DENSITY_HIGH);
	assert_int_equal(density_of(1000, 2, 4, 180, SHUGART_PERIOD_360_NS), SHUGART_DENSITY_HIGH);
	assert_int_equal(density_of(2000, 2, 4, 350, SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_DOUBLE);
	assert_int_equal(density_of(1667, 2, 4, 300, SHUGART_PERIOD_360_NS),
			 SHUGART_DENSITY_DOUBLE);
	/* The GCR of an Apple II, and of a Commodore's and a Macintosh's outer tracks. */
	assert_int_equal(density_of(4000, 1, 3, 300, SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_DOUBLE);
	assert_int_equal(density_of(2708, 1, 3, 300, SHUGART_PERIOD_360_NS),
			 SHUGART_DENSITY_DOUBLE);
	assert_int_equal(density_of(2680, 1, 3, 300, SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_DOUBLE);
}

static void noise_has_no_density(void **state)
{
	assert_int_equal(density_of(1, 1500, 10500, 0, SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_NONE);
	/* Noise that a filter has narrowed, and noise that is sampled coarsely. */
	assert_int_equal(density_of(1, 3000, 5000, 400, SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_NONE);
	assert_int_equal(density_of(500, 3, 16, 0, SHUGART_PERIOD_300_NS), SHUGART_DENSITY_NONE);
	assert_int_equal(shugart_flux_density((struct shugart_flux){ flux, 0 },
					      SHUGART_PERIOD_300_NS),
			 SHUGART_DENSITY_NONE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(sectors_stay_in_place_from_any_gap),
		TEST(sectors_move_only_to_make_room),
		TEST(recordings_show_their_density),
		TEST(noise_has_no_density),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
