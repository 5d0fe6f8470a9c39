// SPDX-License-Identifier: GPL-2.0
/* The encoder and the plain decoder, against each other and against the standard. */
#include "../support/labelled.h"
#include "format/named.h"
#include "unit.h"

static struct specimen specimen;
static struct shugart_decoder decoder;
static u16 flux[SHUGART_MAX_FLUX];

/* The ID of a PC disk's first sector, whose CRC any sector editor shows. */
static void crc_is_ibms(void **state)
{
	assert_int_equal(shugart_ibm_field_crc(MFM(500), 0xfe, (u8[]){ 0, 0, 1, 2 }, 4), 0xca6f);
	assert_int_equal(crc_itu_t(0xffff, (const u8 *)"123456789", 9), 0x29b1);
}

static const u8 zeros[128];

static void expect_marks(struct shugart_mode mode, u32 skip, const char *cells)
{
	struct shugart_encoder encoder = { mode, 0, flux, ARRAY_SIZE(flux) };

	shugart_ibm_encode_field(&encoder, IBM_MARK_ID, zeros, 4, false);
	shugart_encode_finish(&encoder);
	for (; *cells; cells++)
		if (*cells != ' ')
			assert_int_equal(flux[skip++], (*cells - '0') * shugart_cell_ns(mode));
}

static void marks_lack_their_clocks(void **state)
{
	expect_marks(MFM(500), 94, "22 34343 24343 24343 2222222");
	expect_marks(FM(125), 46, "22 2111 222 11111");
}

static void precompensation_moves_towards_the_near_pulse(void **state)
{
	struct shugart_encoder encoder = { MFM(500), 125, flux, ARRAY_SIZE(flux) };

	shugart_encode_bytes(&encoder, 0x4e, 4);
	shugart_encode_finish(&encoder);
	/* 3 3 3 2 2 3 cells: the pair of short ones is squeezed from both ends. */
	assert_memory_equal(flux + 8, ((u16[]){ 3000, 3125, 1875, 1875, 3125, 3000 }),
			    6 * sizeof(u16));
}

static void a_full_buffer_is_reported(void **state)
{
	u16 small[100];
	struct shugart_encoder encoder = { MFM(500), 0, small, ARRAY_SIZE(small) };

	assert_int_equal(shugart_ibm_encode_data(&encoder, zeros, 128), -ENOSPC);
}

static void every_mode_and_size_comes_back(void **state)
{
	for (u32 i = 0; i < 40 * IBM_MODES; i++) {
		struct shugart_mode mode = shugart_ibm_modes[i % IBM_MODES];
		struct wear wear = {
			.jitter_ns = 0.2 * shugart_cell_ns(mode),
			.speed = 0.06 * random_unit() - 0.03,
			.wow = 0.02,
		};

		specimen_make(&specimen, mode, 128 << random_below(4));
		assert_int_equal(specimen_read(&specimen, &wear, 1, NULL), READ_PLAIN);
	}
}

static void every_constant_byte_comes_back(void **state)
{
	for (u32 i = 0; i < 512; i++) {
		specimen_make(&specimen, i % 2 ? FM(250) : MFM(300), 256);
		memset(specimen.payload, (u8)(i / 2), 256);
		specimen_encode(&specimen);
		assert_int_equal(specimen_read(&specimen, &(struct wear){}, 1, NULL), READ_PLAIN);
	}
}

static void every_ibm_format_is_laid_out_and_found(void **state)
{
	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++) {
		u32 period = format->rpm == 360 ? SHUGART_PERIOD_360_NS : SHUGART_PERIOD_300_NS;
		struct shugart_encoder encoder = { format->mode, 125, flux, ARRAY_SIZE(flux) };
		u8 data[SHUGART_MAX_TRACK_BYTES] = {};
		struct shugart_disk_map map;
		struct shugart_header header;
		struct shugart_track_map track;
		struct shugart_flux turn = { flux };
		struct shugart_mode mode;
		u32 cursor = 0;

		shugart_named_map(format, &map);
		assert_null(shugart_map_check(&map));
		assert_ptr_equal(shugart_named_match(&map), format);
		if (shugart_format_for(format->mode) != &shugart_ibm_format)
			continue;
		shugart_map_new_track(&map, 3, period, &track);
		assert_int_equal(shugart_ibm_lay_out(&track, period), 0);
		turn.count = shugart_ibm_encode_track(&encoder, &track, data, period);
		assert_in_range(shugart_flux_ns(flux, turn.count), period - 100000, period);

		assert_true(shugart_ibm_find_mode(&decoder, turn, &mode));
		assert_true(shugart_mode_equal(mode, format->mode));
		for (u32 slot = 0; slot < track.count; slot++) {
			assert_true(shugart_ibm_find_id(&decoder, mode, turn, &cursor, &header));
			assert_true(shugart_id_equal(header.id, track.sector[slot].id));
		}
		assert_false(shugart_ibm_find_id(&decoder, mode, turn, &cursor, &header));
	}
}

static int read_specimen(struct shugart_flux from, u32 missed_ns, struct shugart_field *field)
{
	u8 payload[1024];

	return shugart_ibm_read_data(&decoder, specimen.mode, from, missed_ns, payload,
				     specimen.length, field);
}

static void a_sync_word_with_its_clock_is_accepted(void **state)
{
	struct shugart_field field;
	u16 *third;

	specimen_make(&specimen, MFM(500), 512);
	/* 4489 becomes 44A9 when its second run of four cells is halved. */
	third = specimen.clean + specimen.first + 96 + 10;
	while (third[-1] != 3000 || third[0] != 4000 || third[1] != 3000 || third[2] != 2000)
		third++;
	memmove(third + 1, third, (specimen.clean + specimen.count++ - third) * sizeof(u16));
	third[0] = 2000;
	third[1] = 2000;
	assert_int_equal(read_specimen((struct shugart_flux){ specimen.clean, specimen.count }, 0,
				       &field),
			 0);
	assert_true(shugart_field_good(&field));
}

/* A data field that has @word, whose clocks are its own, in place of three of its bytes. */
static void make_with_word(struct shugart_mode mode, u16 word)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(mode);
	struct shugart_encoder encoder = { mode, 0, specimen.clean, SPECIMEN_FLUX };
	const u8 *payload = specimen.payload;
	u16 crc;

	specimen_make(&specimen, mode, 256);
	memset(specimen.payload + 99, 0, 5);
	memset(specimen.payload + 100, shugart_gather(word), 3);
	crc = shugart_ibm_field_crc(mode, IBM_MARK_DATA, payload, 256);

	shugart_encode_bytes(&encoder, 0, framing->preamble);
	if (mode.encoding == SHUGART_FM) {
		shugart_encode_words(&encoder, zeros, 0, 1, 0xf56f);
	} else {
		shugart_encode_words(&encoder, zeros, 0, 3, IBM_MFM_SYNC);
		shugart_encode_bytes(&encoder, IBM_MARK_DATA, 1);
	}
	shugart_encode_words(&encoder, payload, 1, 100, 0);
	shugart_encode_words(&encoder, zeros, 0, 3, word);
	shugart_encode_words(&encoder, payload + 103, 1, 153, 0);
	shugart_encode_words(&encoder, (u8[]){ crc >> 8, crc }, 1, 2, 0);
	shugart_encode_bytes(&encoder, framing->filler, 8);
	specimen.count = shugart_encode_finish(&encoder);
}

static enum reading read_once(void)
{
	return specimen_read(&specimen, &(struct wear){ .jitter_ns = 100 }, 1, NULL);
}

static void marks_inside_data_are_no_damage(void **state)
{
	make_with_word(MFM(500), IBM_MFM_SYNC);
	assert_int_equal(read_once(), READ_PLAIN);
	make_with_word(MFM(250), IBM_MFM_INDEX_SYNC);
	assert_int_equal(read_once(), READ_PLAIN);
	make_with_word(FM(125), 0xf57e);
	assert_int_equal(read_once(), READ_PLAIN);
	make_with_word(FM(125), 0xf77a);
	assert_int_equal(read_once(), READ_PLAIN);
}

/* The CRC holds in all of these. */
static void other_missing_clocks_are_damage(void **state)
{
	u32 i = 300;

	make_with_word(MFM(500), 0x5489);
	assert_int_equal(read_once(), READ_LOST);
	make_with_word(FM(125), 0xb56a);
	assert_int_equal(read_once(), READ_LOST);

	/* Nor is a faded clock forgiven as well as marks. Take one from between two ones. */
	make_with_word(FM(125), 0xf57e);
	while (specimen.clean[i] != 8000 ||
	       shugart_flux_ns(specimen.clean + i + 1, 4) != shugart_cell_ns(FM(125)) * 4)
		i++;
	specimen.clean[i + 2] += specimen.clean[i + 3];
	memmove(specimen.clean + i + 3, specimen.clean + i + 4,
		(--specimen.count - i - 3) * sizeof(u16));
	assert_int_equal(read_once(), READ_LOST);
}

static void a_step_in_the_preamble_is_survived(void **state)
{
	for (u32 step = 100; step < 2000; step += 100) {
		specimen_make(&specimen, MFM(500), 512);
		specimen.clean[specimen.first + 50] += step;
		assert_int_equal(specimen_read(&specimen, &(struct wear){}, 1, NULL), READ_PLAIN);
	}
}

static void a_late_mark_is_another_sectors(void **state)
{
	struct shugart_flux all = { specimen.clean };
	struct shugart_field field;

	specimen_make(&specimen, MFM(500), 512);
	all.count = specimen.count;
	assert_int_equal(read_specimen(all, shugart_bytes_ns(MFM(500), 15), &field), 0);
	assert_int_equal(read_specimen(all, shugart_bytes_ns(MFM(500), 30), &field),
			 SHUGART_NO_MARK);
	all.count /= 2;
	assert_int_equal(read_specimen(all, 0, &field), SHUGART_FLUX_ENDS);
}

/*
 * An Atari's 11 sectors leave 2 bytes of gap and 3 of preamble. Encode @payload and such
 * an ID with @sync after it. Returns the interval after the ID.
 */
static u32 encode_squeezed_id(struct shugart_encoder *encoder, const u8 *payload, u16 sync)
{
	static const u8 id[] = { IBM_MARK_ID, 0, 0, 1, 2, 0xca, 0x6f };
	u32 id_end;

	*encoder = (struct shugart_encoder){ MFM(250), 0, flux, ARRAY_SIZE(flux) };
	shugart_ibm_encode_field(encoder, IBM_MARK_DATA, payload, sizeof(zeros), false);
	shugart_encode_bytes(encoder, 0x4e, 2);
	shugart_encode_bytes(encoder, 0, 3);
	shugart_encode_words(encoder, id, 0, 3, sync);
	shugart_encode_words(encoder, id, 1, sizeof(id), 0);
	id_end = encoder->count;
	shugart_encode_bytes(encoder, 0x4e, 22);
	shugart_encode_finish(encoder);
	return id_end;
}

/* The interval after the last of a capture from @at on. */
static u32 capture_end(const struct shugart_encoder *encoder, u32 at, bool eager)
{
	struct shugart_trigger trigger = { .eager = eager };

	shugart_ibm_arm_trigger(&trigger, encoder->mode);
	return watch_from(&shugart_ibm_format, &trigger,
			  (struct shugart_flux){ flux, encoder->count }, at);
}

/* From anywhere in the zeros, the capture must last to the end of the ID, and not much longer. */
static void the_trigger_finds_an_id_after_zeros(void **state)
{
	struct shugart_encoder encoder;
	u32 id_end = encode_squeezed_id(&encoder, zeros, IBM_MFM_SYNC);

	for (u32 start = 150; start < 1120; start += 10) {
		assert_in_range(capture_end(&encoder, start, false), id_end + 5, id_end + 37);
		assert_in_range(capture_end(&encoder, start, true), id_end + 5, id_end + 37);
	}
}

static void no_data_ends_a_capture_before_the_id(void **state)
{
	struct shugart_encoder encoder;
	u8 payload[sizeof(zeros)];

	for (u32 byte = 0; byte < 256; byte++) {
		for (u32 after = 0; after < 24; after++) {
			u32 id_end;

			memset(payload, (int)byte, sizeof(payload));
			memset(payload + sizeof(payload) - after - 6, 0, 6);
			id_end = encode_squeezed_id(&encoder, payload, IBM_MFM_SYNC);
			assert_in_range(capture_end(&encoder, 150, false), id_end + 5, id_end + 37);
		}
	}
}

static void an_eager_trigger_needs_no_sync(void **state)
{
	struct shugart_encoder encoder;
	u8 payload[sizeof(zeros)];
	u32 id_end;

	memset(payload, 0x6d, sizeof(payload));
	/* One pulse of each sync word is a cell late. */
	id_end = encode_squeezed_id(&encoder, payload, 0x4449);
	assert_int_equal(capture_end(&encoder, 150, false), encoder.count);
	assert_in_range(capture_end(&encoder, 150, true), id_end + 5, id_end + 37);
}

static void noise_has_no_ids(void **state)
{
	struct shugart_flux noise = { flux, ARRAY_SIZE(flux) };
	struct shugart_mode mode;

	for (u32 range = 500; range < 65536; range *= 2) {
		for (u32 i = 0; i < noise.count; i++)
			flux[i] = 1500 + random_below(range);
		assert_false(shugart_ibm_find_mode(&decoder, noise, &mode));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(crc_is_ibms),
		TEST(marks_lack_their_clocks),
		TEST(precompensation_moves_towards_the_near_pulse),
		TEST(a_full_buffer_is_reported),
		TEST(every_mode_and_size_comes_back),
		TEST(every_constant_byte_comes_back),
		TEST(every_ibm_format_is_laid_out_and_found),
		TEST(a_sync_word_with_its_clock_is_accepted),
		TEST(a_step_in_the_preamble_is_survived),
		TEST(marks_inside_data_are_no_damage),
		TEST(other_missing_clocks_are_damage),
		TEST(a_late_mark_is_another_sectors),
		TEST(the_trigger_finds_an_id_after_zeros),
		TEST(no_data_ends_a_capture_before_the_id),
		TEST(an_eager_trigger_needs_no_sync),
		TEST(noise_has_no_ids),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
