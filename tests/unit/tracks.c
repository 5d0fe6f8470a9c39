// SPDX-License-Identifier: GPL-2.0
/* Placing sectors on a track, and telling a recording from noise. */
#include "unit.h"

#include "format/named.h"
#include "format/place.h"
#include "codec/density.h"

#define SECTORS 9
#define TOTAL 6250
#define BYTE_NS 32000

static u16 flux[SHUGART_MAX_FLUX];
static struct shugart_decoder decoder;

static struct shugart_places places_at(const u32 at[SECTORS])
{
	struct shugart_track_map track;
	struct shugart_places places;
	struct shugart_disk_map map;

	shugart_named_map(shugart_named_find("pc-720"), &map);
	shugart_map_track(&map, 0, &track);
	shugart_places_init(&places, &track, TOTAL * BYTE_NS);
	for (u32 slot = SECTORS; slot--;)
		shugart_places_add(&places, &track, slot, at[slot] * BYTE_NS, 0);
	shugart_places_add_index_mark(&places);
	return places;
}

/* Encode the sectors at @at from slot @first on; @found gets where each then is. */
static int lay(const u32 at[SECTORS], u32 first, u32 gap, u32 found[SECTORS])
{
	static const u8 data[SECTORS * 512];
	struct shugart_encoder encoder = { MFM(250), 0, flux, ARRAY_SIZE(flux) };
	struct shugart_places places = places_at(at);
	struct shugart_track_map track;
	struct shugart_header header;
	u32 cursor = 0, origin;
	int count;

	count = shugart_places_arrange(&places, (struct shugart_run){ first, SECTORS },
				       (TOTAL - gap) * BYTE_NS, 20 * BYTE_NS, &track);
	if (count < 0)
		return count;
	count = shugart_ibm_encode_track(&encoder, &track, data, (TOTAL + 40) * BYTE_NS);
	origin = shugart_places_start(&places, first) / BYTE_NS + TOTAL - 20 -
		 shugart_ibm_field_bytes(MFM(250), IBM_ID_BYTES);
	for (u32 i = 0; i < SECTORS; i++) {
		assert_true(shugart_ibm_find_id(&decoder, MFM(250),
						(struct shugart_flux){ flux, count }, &cursor,
						&header));
		found[header.id.number - 1] =
			(origin + (shugart_flux_ns(flux, cursor) + BYTE_NS / 2) / BYTE_NS) % TOTAL;
	}
	return 0;
}

static void sectors_stay_in_place_from_any_gap(void **state)
{
	static const u32 at[] = { 150, 800, 1440, 2200, 2830, 3460, 4100, 4800, 5500 };
	u32 found[SECTORS] = {};

	for (u32 first = 0; first < SECTORS; first++) {
		assert_int_equal(lay(at, first, 50, found), 0);
		for (u32 slot = 0; slot < SECTORS; slot++)
			assert_in_range(found[slot], at[slot], at[slot] + 1);
	}
}

/* Sectors take 574 bytes and a gap 8. The second overlaps the first. */
static void sectors_move_only_to_make_room(void **state)
{
	static const u32 at[] = { 30, 600, 1300, 2000, 2700, 3400, 4100, 4800, 5680 };
	static const u32 expected[] = { 30, 612, 1300, 2000, 2700, 3400, 4100, 4800, 5606 };
	u32 found[SECTORS] = {};

	assert_int_equal(lay(at, 0, 100, found), 0);
	for (u32 slot = 0; slot < SECTORS; slot++)
		assert_in_range(found[slot], expected[slot], expected[slot] + 1);
	assert_int_equal(lay(at, 0, 1100, found), -ENOSPC);
}

static void a_long_gap_is_not_the_usual_one(void **state)
{
	static const u32 at[] = { 30, 624, 1218, 2406, 3000, 3594, 4188, 4782, 5376 };
	struct shugart_places places = places_at(at);

	assert_int_equal(shugart_places_gap(&places, 3), 614 * BYTE_NS);
	assert_int_equal(shugart_places_usual_gap(&places), 20 * BYTE_NS);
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
		TEST(a_long_gap_is_not_the_usual_one),
		TEST(recordings_show_their_density),
		TEST(noise_has_no_density),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
