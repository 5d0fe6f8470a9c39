// SPDX-License-Identifier: GPL-2.0
/* The scanner loses no sector of an odd track, and makes none up. */
#include "../support/mock-track.h"
#include "unit.h"

#define ID(number) ((struct shugart_id){ 5, 0, number, 2 })

static struct mock_track mock;
static struct shugart_flux whole;
static struct image image;
static struct track *track;
static struct scanner *scanner;
/* Some turns of @mock, for a test to damage. */
static u16 ns[3 * SHUGART_MAX_FLUX];

static int begin(void **state)
{
	track = image_track(&image, 0, 0);
	scanner = scanner_create();
	scanner_begin(scanner, track);
	return seed(state);
}

static int end(void **state)
{
	free(scanner);
	image_free(&image);
	return 0;
}

#define SCAN_TEST(name) cmocka_unit_test_setup_teardown(name, begin, end)

static void play(void)
{
	for (u32 i = 0; i < 3 * whole.count; i++)
		ns[i] = whole.ns[i % whole.count];
}

static void finish(void)
{
	whole = mock_finish(&mock);
	play();
}

/* A double-density track with a sector for each digit of @numbers, all with @data if any. */
static void format(const char *numbers, const u8 *data)
{
	mock_begin(&mock, MFM(250));
	for (; *numbers; numbers++)
		mock_sector(&mock, ID(*numbers - '0'), IBM_MARK_DATA, data);
	finish();
}

/* Feed @own intervals from @first on, with an overlap, and then undo any damage. */
static void feed_from(u32 first, u32 own)
{
	scanner_feed(scanner, (struct shugart_flux){ ns + first, own + whole.count / 4 }, own,
		     true);
	play();
}

static void feed(void)
{
	feed_from(0, whole.count);
}

static void lose_id(u32 slot)
{
	for (u32 turn = 0; turn < 2 * whole.count; turn += whole.count)
		mock_wipe(ns + turn, mock.sector[slot].start, mock.sector[slot].id_end);
}

static void lose_data(u32 slot)
{
	mock_wipe(ns, mock.sector[slot].end - 900, mock.sector[slot].end - 800);
}

static void lose_sync(u32 slot)
{
	mock_wipe(ns, mock.sector[slot].start, mock.sector[slot].id_mark - 1);
}

/* The track has just the mock's sectors, from slot @first on. */
static void expect_from(u32 first)
{
	scanner_end(scanner);
	assert_int_equal(track->count, mock.count);
	for (u32 i = 0; i < track->count; i++) {
		const struct mock_sector *truth = &mock.sector[(first + i) % mock.count];
		const struct sector *sector = &track->sector[i];

		assert_memory_equal(&sector->id, &truth->id, sizeof(truth->id));
		assert_true(sector_is_good(sector));
		assert_memory_equal(sector->data, truth->data, sector_bytes(sector));
	}
}

/* As if the track had been saved and loaded again. */
static void resume(void)
{
	scanner_end(scanner);
	for (u32 i = 0; i < track->count; i++)
		track->sector[i].at_ns = 0;
	scanner_begin(scanner, track);
}

static const u8 zeros[512];

static void twins_are_both_kept(void **state)
{
	format("123415678", NULL);
	feed();
	assert_true(scanner_content(scanner));
	feed();
	expect_from(0);
}

static void twins_may_be_first_and_last(void **state)
{
	format("1234567891", NULL);
	feed();
	expect_from(0);
}

static void far_twins_may_have_the_same_data(void **state)
{
	mock_begin(&mock, MFM(500));
	for (u32 i = 0; i < 20; i++)
		mock_sector(&mock, ID(i == 18 ? 0 : i), IBM_MARK_DATA, zeros);
	finish();
	feed();
	expect_from(0);
}

static void every_sector_may_have_one_id(void **state)
{
	format("111111111", NULL);
	lose_data(2);
	lose_id(5);
	feed();
	lose_id(0);
	feed();
	feed();
	expect_from(0);
}

/* The second turn is of another capture, 3 ms later and 2% slower. */
static void twins_are_told_apart_in_another_capture(void **state)
{
	u32 good, bad;

	format("123115678", NULL);
	lose_data(3);
	lose_data(4);
	feed();
	lose_id(3);
	for (u32 i = 0; i < 3 * whole.count; i++)
		ns[i] += ns[i] / 50;
	feed_from(550, whole.count);
	good = image_count_good(&image);
	bad = image_count_bad(&image);
	assert_int_equal(good, 8);
	assert_int_equal(bad, 1);
	feed();
	expect_from(0);
}

static void twins_that_were_seen_apart_keep_their_data(void **state)
{
	format("123415678", NULL);
	lose_data(0);
	lose_id(4);
	feed();
	lose_id(0);
	feed();
	assert_int_equal(track->count, 8);
	feed();
	expect_from(0);
}

/* Flux of more than a turn shows the second twin, and in its next lap the first. */
static void twins_that_were_seen_in_two_laps_keep_their_data(void **state)
{
	format("123456783", NULL);
	mock_wipe(ns, mock.sector[2].start, mock.sector[2].id_end);
	feed_from(0, whole.count + mock.sector[4].start);
	feed();
	expect_from(0);
}

static void twins_with_the_same_data_keep_their_places(void **state)
{
	format("525856789", zeros);
	lose_data(2);
	lose_id(4);
	feed();
	lose_data(0);
	feed();
	feed();
	expect_from(0);
}

static void the_first_sector_stays_first_at_another_speed(void **state)
{
	format("123456789", NULL);
	lose_id(0);
	feed_from(200, whole.count);
	for (u32 i = 0; i < 3 * whole.count; i++)
		ns[i] += ns[i] / 40;
	feed();
	expect_from(0);
}

/* Each piece is longer than a turn, and starts anywhere. */
static void no_twin_comes_of_a_false_index(void **state)
{
	format("123456789", zeros);
	for (u32 i = 0; i < 40; i++) {
		u32 first = i ? random_below(whole.count / 2) : mock.sector[3].start - 20;

		if (i % 2)
			lose_id(random_below(9));
		feed_from(first, whole.count + random_below(whole.count * 5 / 4));
	}
	expect_from(3);
}

static void twins_are_found_with_a_false_index(void **state)
{
	format("123415678", NULL);
	lose_data(4);
	feed_from(mock.sector[2].start - 20, whole.count * 9 / 8);
	feed_from(mock.sector[7].start - 900, whole.count * 9 / 8);
	expect_from(2);
}

/* The flux after a splice is from the start of the file. */
static void no_twin_comes_of_a_splice(void **state)
{
	u32 own;

	format("123456789", NULL);
	own = mock.sector[5].start - 20;
	memcpy(ns + own, whole.ns + mock.sector[2].start, 9000 * sizeof(*ns));
	scanner_feed(scanner, (struct shugart_flux){ ns, own + 9000 }, own, false);
	assert_int_equal(track->count, 5);
}

static void twins_are_resumed(void **state)
{
	format("123415678", NULL);
	lose_data(4);
	lose_id(7);
	feed();
	resume();
	/* Which of the two this is, nothing says. */
	lose_id(4);
	lose_data(0);
	feed();
	assert_int_equal(track->sector[4].at_ns, 0);
	feed();
	expect_from(0);
}

static void a_twin_is_added_on_resuming(void **state)
{
	format("123415678", NULL);
	lose_id(0);
	feed();
	resume();
	feed();
	expect_from(0);
}

/* One sector in @odd, and then six in @usual, of which the first has the same ID. */
static void reads_both_encodings(struct shugart_mode odd, struct shugart_mode usual)
{
	mock_begin(&mock, odd);
	mock_sector(&mock, (struct shugart_id){ 0, 0, 1, 1 }, IBM_MARK_DATA, NULL);
	mock.encoder.mode = usual;
	mock_gap(&mock, 30);
	for (u8 number = 1; number <= 6; number++)
		mock_sector(&mock, (struct shugart_id){ 0, 0, number, 1 }, IBM_MARK_DATA, NULL);
	finish();
	lose_data(0);
	feed();
	assert_false(scanner_content(scanner));
	feed();
	assert_true(scanner_content(scanner));
	expect_from(0);
	assert_true(shugart_mode_equal(track->mode, usual));
	for (u32 i = 0; i < track->count; i++)
		assert_true(shugart_mode_equal(track->sector[i].mode, i ? usual : odd));
}

static void an_mfm_track_may_have_an_fm_sector(void **state)
{
	reads_both_encodings(FM(125), MFM(250));
}

static void an_fm_track_may_have_an_mfm_sector(void **state)
{
	reads_both_encodings(MFM(500), FM(250));
}

static void noise_gives_no_sector(void **state)
{
	format("12", NULL);
	for (u32 i = 0; i < 30; i++) {
		mock_wipe(ns, mock.sector[1].end + 40, whole.count);
		feed();
	}
	expect_from(0);
}

static void every_data_mark_is_kept(void **state)
{
	mock_begin(&mock, FM(125));
	for (u8 i = 0; i < 4; i++)
		mock_sector(&mock, ID(i), IBM_MARK_DELETED + i, NULL);
	finish();
	feed();
	expect_from(0);
	assert_int_equal(track->sector[0].flags, SHUGART_SECTOR_DELETED);
	assert_int_equal(track->sector[1].flags,
			 SHUGART_SECTOR_DELETED | SHUGART_SECTOR_OTHER_MARK);
	assert_int_equal(track->sector[2].flags, SHUGART_SECTOR_OTHER_MARK);
	assert_int_equal(track->sector[3].flags, 0);
}

/* Write the bytes that a field reads as, when it lies inside another. */
static u8 *put_field(u8 *to, u8 mark, const void *payload, u32 length)
{
	u16 crc = shugart_ibm_field_crc(MFM(250), mark, payload, length);

	to = (u8 *)memset(to, 0, 12) + 12;
	to = mempcpy(to, (u8[]){ 0xa1, 0xa1, 0xa1, mark }, 4);
	to = mempcpy(to, payload, length);
	return mempcpy(to, (u8[]){ crc >> 8, crc }, 2);
}

static void a_sector_may_lie_inside_another(void **state)
{
	const struct shugart_id id = { 5, 0, 2, 0 };
	struct mock_sector *inner = &mock.sector[1];
	u8 data[512], inner_data[128];
	u32 count = 0;

	random_fill(inner_data, sizeof(inner_data));
	memset(data, 0x4e, sizeof(data));
	put_field(put_field(data + 50, IBM_MARK_ID, &id, 4) + 22, IBM_MARK_DATA, inner_data, 128);
	format("1", data);
	for (u32 i = 0; i < whole.count; i++) {
		/* Three A1 with their clocks, of which each is to lose one. */
		static const u16 plain[] = { 8, 6, 4, 4, 6, 4, 8, 6, 4, 4, 6, 4, 8, 6, 4, 4, 6 };
		u32 same = 0;

		while (same < ARRAY_SIZE(plain) && ns[i + same] == plain[same] * 1000)
			same++;
		for (u32 j = 2; same == ARRAY_SIZE(plain) && j < same; j += 6) {
			ns[i + j] += ns[i + j + 1];
			ns[i + j + 1] = 0;
		}
		if (ns[i])
			mock.ns[count++] = ns[i];
	}
	whole.count = count;
	play();
	mock.count++;
	inner->id = id;
	memcpy(inner->data, inner_data, sizeof(inner_data));

	feed();
	assert_true(scanner_content(scanner));
	expect_from(0);
}

static void a_spoiled_id_is_found_by_the_interleave(void **state)
{
	format("162738495", NULL);
	lose_sync(2);
	lose_sync(3);
	lose_sync(4);
	feed();
	expect_from(0);
}

static void a_known_sector_is_found_by_its_place(void **state)
{
	format("184273965", NULL);
	lose_data(4);
	feed();
	lose_sync(4);
	feed();
	expect_from(0);
}

static void a_place_alone_names_no_sector(void **state)
{
	format("123456789", NULL);
	lose_id(4);
	feed();
	assert_int_equal(track->count, 8);
}

static void no_sector_is_misplaced(void **state)
{
	struct header_score score = {};

	for (u32 i = 0; i < 100; i++)
		mock_header_trial(&score);
	assert_int_equal(score.misplaced, 0);
	assert_in_range(score.read, score.spoiled * 3 / 10, score.spoiled);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCAN_TEST(twins_are_both_kept),
		SCAN_TEST(twins_may_be_first_and_last),
		SCAN_TEST(far_twins_may_have_the_same_data),
		SCAN_TEST(every_sector_may_have_one_id),
		SCAN_TEST(twins_are_told_apart_in_another_capture),
		SCAN_TEST(twins_that_were_seen_apart_keep_their_data),
		SCAN_TEST(twins_that_were_seen_in_two_laps_keep_their_data),
		SCAN_TEST(twins_with_the_same_data_keep_their_places),
		SCAN_TEST(the_first_sector_stays_first_at_another_speed),
		SCAN_TEST(no_twin_comes_of_a_false_index),
		SCAN_TEST(twins_are_found_with_a_false_index),
		SCAN_TEST(no_twin_comes_of_a_splice),
		SCAN_TEST(twins_are_resumed),
		SCAN_TEST(a_twin_is_added_on_resuming),
		SCAN_TEST(an_mfm_track_may_have_an_fm_sector),
		SCAN_TEST(an_fm_track_may_have_an_mfm_sector),
		SCAN_TEST(noise_gives_no_sector),
		SCAN_TEST(every_data_mark_is_kept),
		SCAN_TEST(a_sector_may_lie_inside_another),
		SCAN_TEST(a_spoiled_id_is_found_by_the_interleave),
		SCAN_TEST(a_known_sector_is_found_by_its_place),
		SCAN_TEST(a_place_alone_names_no_sector),
		TEST(no_sector_is_misplaced),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
