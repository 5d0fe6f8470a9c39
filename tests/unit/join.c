// SPDX-License-Identifier: GPL-2.0
/* Captures with holes in them are joined into a stream that has every pulse of the track. */
#include "../support/mock-track.h"
#include "lib/units.h"
#include "unit.h"

#define PERIOD_NS SHUGART_PERIOD_300_NS
#define MS NSEC_PER_MSEC
#define TRIALS 8

/* How a drive is captured. */
struct habit {
	u32 capture_ns, break_ns;
	u32 seam_every_ns; /* 0 if there are no seams */
	bool no_index;
};

static const struct habit gpio = { 248 * MS, 2 * MS };
static const struct habit spi = { 228 * MS, 3 * MS, PERIOD_NS / 7 * 2 };

static struct mock_track mock;
static struct shugart_flux whole;
static u32 turn_ns;

static void make_track(const u8 *data)
{
	mock_begin(&mock, MFM(250));
	for (u8 number = 1; number <= 10; number++)
		mock_sector(&mock, (struct shugart_id){ 0, 0, number, 2 }, IBM_MARK_DATA, data);
	whole = mock_finish(&mock);
	turn_ns = shugart_flux_ns(whole.ns, whole.count);
}

/* Each pulse is up to 150 ns from its place, and a seam loses 100 us of them. */
static void add_capture(struct joiner *joiner, const struct habit *habit, s64 start_ns)
{
	static u16 ns[SHUGART_MAX_FLUX];
	struct shugart_capture_flux capture = { .start_ns = start_ns + random_below(200000),
						.period_ns = habit->no_index ? 0 : turn_ns };
	s64 at = -(start_ns % turn_ns), last = 0;
	s64 seam = habit->seam_every_ns ? habit->seam_every_ns - start_ns % habit->seam_every_ns :
					  INT32_MAX;

	for (u32 i = 0; at < habit->capture_ns; i = (i + 1) % whole.count) {
		s64 seen;

		if (!i && at > 0 && !habit->no_index)
			capture.edge_ns[capture.edges++] = at;
		at += whole.ns[i];
		seen = at + random_below(300) - 150;
		if (seen <= 0 || (at > seam && at < seam + 100000))
			continue;
		if (at > seam) {
			capture.hole_at[capture.holes++] = capture.count;
			seam += habit->seam_every_ns;
		}
		for (; seen - last >= SHUGART_NO_PULSE; last += SHUGART_NO_PULSE)
			ns[capture.count++] = SHUGART_NO_PULSE;
		ns[capture.count++] = seen - last;
		last = seen;
	}
	joiner_add(joiner, &capture, ns);
}

static void record(struct joiner *joiner, const struct habit *habit, u32 turns)
{
	s64 now = random_below(PERIOD_NS);

	for (u32 i = 0; joiner->stream.length_ns < (s64)turns * PERIOD_NS; i++) {
		assert_in_range(i, 0, turns + 4);
		add_capture(joiner, habit, now);
		now += habit->capture_ns + habit->break_ns + random_below(MS);
	}
}

/* Is the stream the track over and over, from its interval @first on? */
static bool follows_track(const struct stream *stream, u32 first)
{
	for (u32 i = 0; i < stream->count; i++)
		if (abs(stream->ns[i] - whole.ns[(first + i) % whole.count]) > 600)
			return false;
	return true;
}

static void expect_whole(const struct habit *habit, u32 turns)
{
	for (u32 trial = 0; trial < TRIALS; trial++) {
		DEFINE_JOINER(joiner);
		const struct stream *stream = &joiner.stream;
		u32 first = 0;

		record(&joiner, habit, turns);
		while (first < whole.count && !follows_track(stream, first))
			first++;
		assert_in_range(first, 0, whole.count - 1);
		assert_int_equal(stream->holes + stream->rough_joins, 0);
		assert_in_range(joiner.period_ns, turn_ns - MS / 2, turn_ns + MS / 2);
		assert_in_range(stream->edges, habit->no_index ? 0 : turns, turns + 4);
		for (u32 i = 1; i < stream->edges; i++)
			assert_in_range(stream->edge_ns[i] - stream->edge_ns[i - 1],
					turn_ns - 10000, turn_ns + 10000);
		/* Memory does not grow with the length. */
		assert_in_range(joiner.count, 1, 24);
	}
}

static void breaks_between_captures_are_filled(void **state)
{
	make_track(NULL);
	expect_whole(&gpio, 12);
}

static void seams_are_filled(void **state)
{
	make_track(NULL);
	expect_whole(&spi, 12);
}

/* Seams recur every other revolution, and a slow CPU's break may hide the one between. */
static void seams_are_filled_despite_any_break(void **state)
{
	make_track(NULL);
	for (u32 break_ms = 10; break_ms <= 50; break_ms += 20)
		expect_whole(&(struct habit){ 222 * MS, break_ms * MS, spi.seam_every_ns }, 1);
}

static void long_breaks_are_filled(void **state)
{
	make_track(NULL);
	expect_whole(&(struct habit){ 248 * MS, 670 * MS }, 3);
}

static void no_index_is_needed(void **state)
{
	make_track(NULL);
	/* The disk turns 1.2% fast, so that a guess would not do. */
	for (u32 i = 0; i < whole.count; i++)
		mock.ns[i] -= mock.ns[i] / 80;
	turn_ns = shugart_flux_ns(whole.ns, whole.count);
	expect_whole(&(struct habit){ 205 * MS, 9 * MS, .no_index = true }, 3);
	expect_whole(&(struct habit){ 205 * MS, 30 * MS, .no_index = true }, 3);
}

static void sectors_of_one_byte_keep_their_length(void **state)
{
	static const u8 zeros[512];

	make_track(zeros);
	expect_whole(&gpio, 4);
}

/* Of 8K at 500 kbit/s, so longer than two transfers. All but its first @random bytes are @fill. */
static void make_long_sector(u8 fill, u32 random)
{
	static u8 data[8192];

	memset(data, fill, sizeof(data));
	random_fill(data, random);
	mock_begin(&mock, MFM(500));
	mock_sector(&mock, (struct shugart_id){ 0, 0, 1, 6 }, IBM_MARK_DATA, data);
	for (u8 number = 2; number <= 4; number++)
		mock_sector(&mock, (struct shugart_id){ 0, 0, number, 3 }, IBM_MARK_DATA, NULL);
	whole = mock_finish(&mock);
	turn_ns = shugart_flux_ns(whole.ns, whole.count);
}

static void expect_sectors(const struct stream *stream, u32 turn)
{
	struct scanner *scanner __auto_free = scanner_create();
	const struct shugart_flux all = { stream->ns, stream->count };
	const u32 first = shugart_flux_within(all, stream->edge_ns[turn]);
	const u32 count = shugart_flux_within(all, stream->edge_ns[turn + 1]) - first;
	DEFINE_IMAGE(image);
	struct track *track = image_track(&image, 0, 0);

	assert_in_range(stream->edge_ns[turn + 1] - stream->edge_ns[turn], turn_ns - MS / 20,
			turn_ns + MS / 20);
	scanner_begin(scanner, track);
	scanner_feed(scanner, (struct shugart_flux){ all.ns + first, count }, count, false);
	scanner_end(scanner);
	assert_int_equal(track_count_good(track), mock.count);
	assert_memory_equal(track->sector->data, mock.sector->data, sizeof(mock.sector->data));
}

static void a_long_run_in_a_sector_gets_its_length_back(void **state)
{
	static const u8 fills[] = { 0x00, 0xf6, 0xe5, 0xaa, 0x4e, 0xff };

	for (u32 trial = 0; trial < 4 * ARRAY_SIZE(fills); trial++) {
		DEFINE_JOINER(joiner);

		make_long_sector(fills[trial / 4], trial % 2 * random_below(2000));
		record(&joiner, &spi, 3);
		assert_int_not_equal(joiner.stream.tones, 0);
		scan_mend_tones(&joiner.stream);
		expect_sectors(&joiner.stream, 0);
		expect_sectors(&joiner.stream, 1);
	}
}

/* Such a track never shows the same flux twice. */
static void noise_is_joined_by_the_clock(void **state)
{
	DEFINE_JOINER(joiner);

	make_track(NULL);
	for (u32 i = 0; i < 4; i++) {
		mock_wipe(mock.ns, 0, whole.count);
		add_capture(&joiner, &gpio, i * 250LL * MS);
	}
	assert_in_range(joiner.stream.length_ns, 996 * MS, 1000 * MS);
	assert_int_equal(joiner.stream.holes, 0);
	assert_int_not_equal(joiner.stream.rough_joins, 0);
}

/* Here the same 60 ms are missed on every turn. */
static void a_hole_that_no_turn_fills_is_counted(void **state)
{
	DEFINE_JOINER(joiner);

	make_track(NULL);
	for (u32 i = 0; i < 6; i++)
		add_capture(&joiner, &(struct habit){ 140 * MS }, (s64)i * turn_ns + MS);
	assert_in_range(joiner.stream.holes, 1, 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(breaks_between_captures_are_filled),
		TEST(seams_are_filled),
		TEST(seams_are_filled_despite_any_break),
		TEST(long_breaks_are_filled),
		TEST(no_index_is_needed),
		TEST(sectors_of_one_byte_keep_their_length),
		TEST(a_long_run_in_a_sector_gets_its_length_back),
		TEST(noise_is_joined_by_the_clock),
		TEST(a_hole_that_no_turn_fills_is_counted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
