// SPDX-License-Identifier: GPL-2.0
/* Whole tracks of flux from files. */
#include "format/named.h"
#include "image/kinds/scp.h"
#include "unit.h"

#define SECTORS 15

static u16 flux[SHUGART_MAX_FLUX];
static u8 data[SECTORS * 512];

/* A 1.2M track in which each sector is filled with its number. */
static u32 encode(void)
{
	struct shugart_encoder encoder = { MFM(500), 0, flux, ARRAY_SIZE(flux) };
	struct shugart_disk_map map;
	struct shugart_track_map plan;

	shugart_named_map(shugart_named_find("pc-1200"), &map);
	shugart_map_track(&map, 0, &plan);
	for (u32 i = 0; i < sizeof(data); i++)
		data[i] = i / 512 + 1;
	shugart_ibm_lay_out(&plan, SHUGART_PERIOD_360_NS);
	return shugart_ibm_encode_track(&encoder, &plan, data, SHUGART_PERIOD_360_NS);
}

/* Through an SCP file with one revolution. Returns the good sectors, which must be right. */
static u32 decode(struct shugart_flux turn, bool indexed)
{
	struct turn only = { turn, shugart_flux_ns(turn.ns, turn.count) };
	FILE *file = tmpfile();
	struct scp_writer writer;
	struct flux_source *source;
	static struct input input;
	struct image image = {};
	u32 good;

	scp_create(&writer, file, 1, 0);
	if (!indexed)
		writer.header.flags &= ~SCP_INDEXED;
	assert_int_equal(scp_write_turn(&writer, 0, 0, &only), 0);
	assert_int_equal(scp_finish(&writer), 0);
	assert_int_equal(input_begin(&input, file, "a.scp"), 0);
	source = scp_kind.open_flux(&input, &image);
	assert_non_null(source);
	assert_int_equal(flux_to_image(source, &image, NULL, NULL), 0);
	flux_source_free(source);
	fclose(file);

	for (u32 i = 0; i < image.track[0][0]->count; i++) {
		const struct sector *sector = &image.track[0][0]->sector[i];

		if (sector_is_good(sector))
			assert_int_equal(sector->data[0], sector->id.number);
	}
	good = image_count_good(&image);
	image_free(&image);
	return good;
}

static void a_capture_at_the_other_speed_is_read(void **state)
{
	static const double factors[] = { 360.0 / 300, 300.0 / 360 };

	for (u32 i = 0; i < ARRAY_SIZE(factors); i++) {
		u32 count = encode();

		for (u32 j = 0; j < count; j++)
			flux[j] *= factors[i];
		assert_int_equal(decode((struct shugart_flux){ flux, count }, true), SECTORS);
	}
}

/* The middle of the gap between the ID and the data of sector @number. */
static u32 gap_of(struct shugart_flux all, u8 number)
{
	static struct shugart_decoder decoder;
	struct shugart_header header;
	u32 cursor = 0;

	do {
		assert_true(shugart_ibm_find_id(&decoder, MFM(500), all, &cursor, &header));
	} while (header.id.number != number);
	return cursor + 60;
}

/* It begins just before the data of sector 3, and ends just after the ID of sector 9. */
static void ends_that_do_not_meet_are_not_joined(void **state)
{
	struct shugart_flux all = { flux, encode() };
	u32 from = gap_of(all, 3), to = gap_of(all, 9);

	assert_int_equal(decode((struct shugart_flux){ flux + from, to - from }, false), 5);
}

static void a_sector_may_have_the_index_in_its_gap(void **state)
{
	static u16 turned[SHUGART_MAX_FLUX];
	struct shugart_flux all = { flux, encode() };
	u32 index = gap_of(all, 3);

	for (u32 i = 0; i < all.count; i++)
		turned[i] = flux[(index + i) % all.count];
	assert_int_equal(decode((struct shugart_flux){ turned, all.count }, true), SECTORS);
}

/* Sector 3's ID is gone on the first turn, and among runts on the second. */
static void a_sector_found_in_the_overlap_keeps_its_place(void **state)
{
	static u16 twice[2 * SHUGART_MAX_FLUX];
	static struct image image;
	struct shugart_flux all = { flux, encode() };
	struct scanner *scanner = scanner_create();
	u32 id = gap_of(all, 3) - 60, count = all.count;

	for (u32 i = 0; i < all.count; i++) {
		bool in_id = i < id && i > id - 160;

		twice[i] = in_id ? 3000 : flux[i];
		if (in_id)
			twice[count++] = 200;
		twice[count++] = flux[i] - (in_id ? 200 : 0);
	}
	scanner_begin(scanner, image_track(&image, 0, 0));
	scanner_feed(scanner, (struct shugart_flux){ twice, count }, all.count, true);
	scanner_end(scanner);
	free(scanner);
	for (u32 i = 0; i < SECTORS; i++)
		assert_int_equal(image.track[0][0]->sector[i].id.number, i + 1);
	image_free(&image);
}

/* One track of an Amiga's or a Macintosh's disk, and its ideal flux. */
static struct {
	struct image image;
	struct track *track;
	u16 ns[TURN_FLUX_MAX];
	u32 count;
} truth;

static void encode_truth(u32 cylinder)
{
	struct flux_source *source = flux_of_image(&truth.image);
	struct turn turn;

	assert_int_equal(source->select(source, cylinder, 0), 1);
	assert_int_equal(source->read(source, 0, truth.ns, &turn), 0);
	truth.count = turn.flux.count;
	flux_source_free(source);
}

/* The data repeats itself after @period bytes. */
static void make_truth(const char *name, u32 cylinder, u32 period)
{
	struct shugart_disk_map map;

	image_free(&truth.image);
	shugart_named_map(shugart_named_find(name), &map);
	image_fill(&truth.image, &map, 0);
	truth.track = truth.image.track[cylinder][0];
	for (u32 i = 0; i < truth.track->count; i++) {
		struct sector *sector = &truth.track->sector[i];

		random_fill(sector->label.bytes, shugart_format_for(sector->mode)->label_size);
		random_fill(sector->data, period);
		for (u32 at = period; at < 512; at++)
			sector->data[at] = sector->data[at - period];
	}
	encode_truth(cylinder);
}

/* Put @count intervals of the true flux, from @first on and round the index, at @to in @flux. */
static u32 play(u32 to, u32 first, u32 count, double factor)
{
	for (u32 i = 0; i < count; i++)
		flux[to + i] = truth.ns[(first + i) % truth.count] * factor;
	return to + count;
}

/* Returns the good sectors among the first @count intervals of @flux, which must be right. */
static u32 scan_truth(u32 own, u32 count, bool continuous, const struct shugart_format *preferred)
{
	struct track *track = must_calloc(1, sizeof(*track));
	struct scanner *scanner = scanner_create();
	u32 good;

	scanner_prefer(scanner, preferred);
	scanner_begin(scanner, track);
	scanner_feed(scanner, (struct shugart_flux){ flux, count }, own, continuous);
	scanner_end(scanner);
	free(scanner);
	assert_in_range(track->count, 0, truth.track->count);
	for (const struct sector *at = track->sector; at < track->sector + track->count; at++) {
		const struct sector *real = track_find(truth.track, at->id);

		assert_non_null(real);
		assert_true(shugart_mode_equal(at->mode, real->mode));
		if (!sector_is_good(at))
			continue;
		assert_memory_equal(at->data, real->data, 512);
		assert_memory_equal(&at->label, &real->label, sizeof(at->label));
	}
	good = track_count_good(track);
	track_free(track);
	return good;
}

static const char *const others[] = { "amiga-880", "amiga-1760", "mac-800" };

/* The interval after the header of the track's fourth sector. */
static u32 fourth_header(void)
{
	const struct shugart_mode mode = truth.track->mode;
	static struct shugart_decoder decoder;
	struct shugart_header header;
	u32 cursor = 0;

	for (u32 i = 0; i < 4; i++)
		assert_true(shugart_format_for(mode)->find_header(&decoder, mode,
								  (struct shugart_flux){
									  truth.ns, truth.count },
								  &cursor, &header));
	return cursor;
}

static void the_index_may_be_anywhere_in_a_sector(void **state)
{
	for (u32 i = 0; i < ARRAY_SIZE(others); i++) {
		make_truth(others[i], 0, 512);
		for (int offset = -130; offset < 4000; offset += offset < 10 ? 7 : 900) {
			u32 count = play(0, fourth_header() + offset, truth.count * 5 / 4, 1);

			assert_int_equal(scan_truth(truth.count, count, true, NULL),
					 truth.track->count);
		}
	}
}

/* With data that repeats itself, many a slip leaves the Amiga's parity as it was. */
static void a_slip_between_revolutions_gives_no_wrong_sector(void **state)
{
	for (u32 round = 0; round < 90; round++) {
		const u32 lost = 1 + round % 3;
		u32 first, own, count;

		if (round % 10 == 0)
			make_truth("amiga-880", 0, 4);
		first = fourth_header() + 200 + 31 * round;
		own = play(0, first, truth.count - lost, 1);
		count = play(own, first, truth.count / 4, 1);
		assert_in_range(scan_truth(own, count, true, NULL), 10, 11);
	}
}

static void other_formats_are_not_joined_where_the_flux_jumps(void **state)
{
	for (u32 i = 0; i < ARRAY_SIZE(others); i++) {
		u32 count;

		make_truth(others[i], 0, 512);
		count = play(0, fourth_header() + 1000, truth.count * 5 / 4, 1);
		assert_int_equal(scan_truth(truth.count, count, false, NULL),
				 truth.track->count - 1);
	}
}

static void a_macintosh_disk_is_read_at_any_drives_speed(void **state)
{
	static const u32 own_rpm[] = { 394, 429, 472, 525, 590 };

	for (u32 zone = 0; zone < ARRAY_SIZE(own_rpm); zone++) {
		const u32 rpm[] = { 300, 360, own_rpm[zone] };

		make_truth("mac-400", 16 * zone + 15, 512);
		for (u32 i = 0; i < ARRAY_SIZE(rpm); i++) {
			u32 count = play(0, 9000, truth.count * 5 / 4, 300.0 / rpm[i]);

			assert_int_equal(scan_truth(truth.count, count, true, NULL), 12 - zone);
		}
	}
}

/* Its second half is an Atari's. */
static void a_track_for_two_machines_gives_the_preferred_format(void **state)
{
	u32 half, count;

	make_truth("amiga-880", 0, 512);
	half = play(0, 0, truth.count / 2, 1);
	make_truth("pc-720", 0, 512);
	count = play(half, truth.count / 2, truth.count / 2, 1);
	assert_in_range(scan_truth(count, count, true, NULL), 4, 5);
	random_seed(1);
	make_truth("amiga-880", 0, 512);
	assert_int_equal(scan_truth(count, count, true, &shugart_amiga_format), 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_capture_at_the_other_speed_is_read),
		TEST(a_sector_found_in_the_overlap_keeps_its_place),
		TEST(ends_that_do_not_meet_are_not_joined),
		TEST(a_sector_may_have_the_index_in_its_gap),
		TEST(the_index_may_be_anywhere_in_a_sector),
		TEST(a_slip_between_revolutions_gives_no_wrong_sector),
		TEST(other_formats_are_not_joined_where_the_flux_jumps),
		TEST(a_macintosh_disk_is_read_at_any_drives_speed),
		TEST(a_track_for_two_machines_gives_the_preferred_format),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
