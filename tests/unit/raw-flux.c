// SPDX-License-Identifier: GPL-2.0
/* What is worked out about raw flux before it is written: its density, length and splice. */
#include "../support/mock-track.h"
#include "scan/scan.h"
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

/* A file's revolutions, as intervals of @ns, and each one's stated length. */
static struct turn revolutions[3];
static struct loop loop;

static int read_revolution(struct flux_source *source, u32 number, u16 *to, struct turn *turn)
{
	*turn = revolutions[number];
	memcpy(to, turn->flux.ns, turn->flux.count * sizeof(*to));
	turn->flux.ns = to;
	return 0;
}

/* Fill @ns with @flux over and over, from its interval @first. */
static void play(struct shugart_flux flux, u32 first)
{
	for (u32 i = 0; i < ARRAY_SIZE(ns); i++)
		ns[i] = flux.ns[(first + i) % flux.count];
}

static struct turn cut(u32 first, u32 count)
{
	return (struct turn){ { ns + first, count }, shugart_flux_ns(ns + first, count) };
}

static void read_loop(bool indexed, u32 turns)
{
	struct flux_source source = { .read = read_revolution, .indexed = indexed };

	assert_int_equal(loop_read(&source, 0, turns, &loop), 0);
}

static void a_lone_revolution_is_closed_where_its_flux_repeats(void **state)
{
	const struct shugart_flux flux = make_track(MFM(250), 9);

	for (u32 trial = 0; trial < 20; trial++) {
		play(flux, mock.sector[trial % 9].data_start + random_below(2000));
		revolutions[0] = cut(0, flux.count * 5 / 4);
		revolutions[0].period_ns =
			cut(0, flux.count).period_ns + random_below(200000) - 100000;
		read_loop(true, 1);
		assert_int_equal(loop.turn.flux.count, flux.count);
		assert_memory_equal(loop.ns, ns, 2 * flux.count * sizeof(*ns));
	}
}

static void part_of_a_revolution_is_not_taken_for_one(void **state)
{
	const struct shugart_flux flux = make_track(MFM(250), 9);

	play(flux, 5000);
	for (u32 part = 100; part < flux.count; part += 4000) {
		revolutions[0] = cut(0, part);
		revolutions[1] = cut(part, flux.count);
		revolutions[2] = cut(part + flux.count, flux.count);
		for (u32 turns = 2; turns <= 3; turns++) {
			read_loop(false, turns);
			assert_int_equal(loop.turn.flux.count, flux.count);
		}
	}
}

/* The interval of @flux at which it is spliced, if the index comes before its interval @first. */
static u32 splice_of(struct shugart_flux flux, u32 first, bool decoded)
{
	u32 splice_ns;

	play(flux, first);
	revolutions[0] = cut(0, flux.count);
	read_loop(true, 1);
	splice_ns = scan_for_splice(&loop, decoded ? shugart_format_for(MFM(250)) : NULL);
	return (first + shugart_flux_within(loop.turn.flux, splice_ns)) % flux.count;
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
		TEST(a_lone_revolution_is_closed_where_its_flux_repeats),
		TEST(part_of_a_revolution_is_not_taken_for_one),
		TEST(a_splice_is_never_in_a_sector),
		TEST(a_splice_stays_near_an_index_that_is_in_a_gap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
