// SPDX-License-Identifier: GPL-2.0
/* What is worked out about raw flux before it is written: its density, and its splice. */
#include "../support/mock-track.h"
#include "image/splice.h"
#include "lib/flux-rate.h"
#include "unit.h"

static struct mock_track mock;
static u16 ns[SHUGART_MAX_FLUX];

static struct shugart_flux make_track(struct shugart_mode mode, u8 sectors)
{
	mock_begin(&mock, mode);
	for (u8 number = 1; number <= sectors; number++)
		mock_sector(&mock, (struct shugart_id){ 0, 0, number, 2 }, IBM_MARK_DATA, NULL);
	return mock_finish(&mock);
}

static void density_shows_in_the_flux(void **state)
{
	struct shugart_flux_rate rate = shugart_flux_rate(make_track(MFM(500), 18));

	assert_int_equal(rate.density, SHUGART_FLUX_HIGH);
	assert_int_equal(rate.cell_ns, 1000);
	assert_int_equal(rate.shortest_ns, 2000);
	assert_int_equal(rate.longest_ns, 4000);
	assert_int_equal(shugart_flux_rate(make_track(MFM(300), 9)).density, SHUGART_FLUX_DOUBLE);
	assert_int_equal(shugart_flux_rate(make_track(FM(250), 9)).density, SHUGART_FLUX_HIGH);
}

static void noise_shows_no_density(void **state)
{
	struct shugart_flux flux = make_track(MFM(500), 18);

	mock_wipe(mock.ns, 0, flux.count);
	assert_int_equal(shugart_flux_rate(flux).density, SHUGART_FLUX_AUTO);
}

/* The interval of @flux at which it is spliced, if the index comes before its interval @first. */
static u32 splice_of(struct shugart_flux flux, u32 first, bool decoded)
{
	const struct turn turn = { { ns, flux.count }, shugart_flux_ns(flux.ns, flux.count) };
	struct scanner *scanner = scanner_create();
	struct image image = {};
	struct track *track = image_track(&image, 0, 0);
	u32 splice_ns;

	for (u32 i = 0; i < flux.count * 5 / 4; i++)
		ns[i] = flux.ns[(first + i) % flux.count];
	scanner_begin(scanner, track);
	if (decoded)
		scanner_feed(scanner, (struct shugart_flux){ ns, flux.count * 5 / 4 }, flux.count,
			     true);
	scanner_end(scanner);
	splice_ns = splice_choose(track, &turn);
	scanner_destroy(scanner);
	image_free(&image);
	return (first + shugart_flux_within(turn.flux, splice_ns)) % flux.count;
}

static void a_splice_is_never_in_a_sector(void **state)
{
	const struct shugart_flux flux = make_track(MFM(250), 9);

	for (u32 trial = 0; trial < 200; trial++) {
		u32 at = splice_of(flux, random_below(flux.count), trial % 2);

		for (u32 i = 0; i < mock.count; i++)
			assert_not_in_range(at, mock.sector[i].start, mock.sector[i].end);
	}
}

static void a_splice_stays_near_an_index_that_is_in_a_gap(void **state)
{
	const struct shugart_flux flux = make_track(MFM(250), 9);

	for (u32 decoded = 0; decoded < 2; decoded++)
		assert_in_range((splice_of(flux, 0, decoded) + 300) % flux.count, 0, 300);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(density_shows_in_the_flux),
		TEST(noise_shows_no_density),
		TEST(a_splice_is_never_in_a_sector),
		TEST(a_splice_stays_near_an_index_that_is_in_a_gap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
