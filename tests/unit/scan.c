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
	u32 good, bad;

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
	image_count(&image, &good, &bad);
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
	scanner_destroy(scanner);
	for (u32 i = 0; i < SECTORS; i++)
		assert_int_equal(image.track[0][0]->sector[i].id.number, i + 1);
	image_free(&image);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_capture_at_the_other_speed_is_read),
		TEST(a_sector_found_in_the_overlap_keeps_its_place),
		TEST(ends_that_do_not_meet_are_not_joined),
		TEST(a_sector_may_have_the_index_in_its_gap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
