// SPDX-License-Identifier: GPL-2.0
/* Recovery gets what the plain decoder cannot, and never guesses. */
#include "unit.h"

#define SAMPLES 40

static struct specimen specimen;
static struct shugart_attempt attempt;

/* The plain decoder must lose most of them, and recovery at most @allowed. */
static void recovers(struct shugart_mode mode, struct wear wear, u32 revolutions, u32 allowed)
{
	u32 count[4] = {};

	for (u32 i = 0; i < SAMPLES; i++) {
		specimen_make(&specimen, mode, 512);
		count[specimen_read(&specimen, &wear, revolutions, NULL)]++;
	}
	assert_int_equal(count[READ_WRONG], 0);
	assert_in_range(count[READ_PLAIN], 0, SAMPLES / 2);
	assert_in_range(count[READ_LOST], 0, allowed);
}

static void noise_that_wanders(void **state)
{
	recovers(MFM(500), (struct wear){ .noise_ns = 220, .memory = 0.9 }, 1, 0);
}

static void jitter_at_the_edge(void **state)
{
	recovers(MFM(500), (struct wear){ .jitter_ns = 385, .wow = 0.01 }, 1, 8);
}

static void too_much_precompensation(void **state)
{
	recovers(MFM(500), (struct wear){ .peak_shift_ns = -240, .noise_ns = 100 }, 1, 1);
	recovers(MFM(250), (struct wear){ .peak_shift_ns = -480, .noise_ns = 200 }, 1, 1);
}

static void runts(void **state)
{
	recovers(MFM(500), (struct wear){ .runts = 0.005, .noise_ns = 40 }, 1, 2);
}

static void several_revolutions(void **state)
{
	recovers(MFM(500), (struct wear){ .noise_ns = 165 }, 5, 2);
}

static void datasheet_limits(void **state)
{
	for (u32 i = 0; i < 400; i++) {
		u32 scale = 1 + i % 2;
		struct wear wear = {
			350.0 * scale,
			.speed = i % 4 < 2 ? 0.015 : -0.015,
			.wow = 0.03,
		};

		specimen_make(&specimen, MFM(500 / scale), 512);
		assert_in_range(specimen_read(&specimen, &wear, 1, NULL), READ_PLAIN,
				READ_RECOVERED);
	}
}

/* One wrong bit would be easy to find from the CRC. */
static void no_bit_is_taken_from_the_crc(void **state)
{
	struct shugart_encoder encoder = { MFM(500), 0, specimen.clean, SPECIMEN_FLUX };
	u16 crc;

	specimen_make(&specimen, MFM(500), 512);
	crc = shugart_ibm_field_crc(MFM(500), IBM_MARK_DATA, specimen.payload, 512);
	specimen.payload[100] ^= 4;
	shugart_encode_bytes(&encoder, 0x4e, 22);
	/* The true CRC goes in as the last two bytes of a longer field. */
	specimen.payload[512] = crc >> 8;
	specimen.payload[513] = crc;
	specimen.payload[514] = 0x4e;
	shugart_ibm_encode_field(&encoder, IBM_MARK_DATA, specimen.payload, 540, false);
	specimen.count = shugart_encode_finish(&encoder);
	specimen.payload[100] ^= 4;

	assert_int_equal(specimen_read(&specimen, &(struct wear){}, 8, &attempt), READ_LOST);
	assert_int_equal(attempt.candidates, 1);
}

static void a_lucky_crc_is_not_enough(void **state)
{
	struct shugart_field field = { .crc_ok = true, .in_step = true };

	assert_true(shugart_field_good(&field));
	field.violations = 1;
	assert_true(shugart_field_good(&field));
	field.strained = 1;
	assert_false(shugart_field_good(&field));
	field = (struct shugart_field){ .crc_ok = true, .in_step = true, .violations = 2 };
	assert_false(shugart_field_good(&field));
	field = (struct shugart_field){ .crc_ok = true, .strained = 4 };
	assert_false(shugart_field_good(&field));
}

/* The benchmark's sectors from these seeds have wrong readings that pass the CRC. */
static void peak_shift_does_not_pass_for_clean_flux(void **state)
{
	random_seed(17372842663479352816ULL);
	assert_int_not_equal(specimen_trial(&specimen, NULL), READ_WRONG);
}

static void a_slipped_clock_does_not_win_the_vote(void **state)
{
	random_seed(16345673748833901374ULL);
	assert_int_not_equal(specimen_trial(&specimen, NULL), READ_WRONG);
}

/* One pulse of each sync word strays into the next cell. */
static void a_distorted_sync_is_mended(void **state)
{
	specimen_make(&specimen, MFM(500), 512);
	for (u32 i = specimen.first + 98; i < specimen.first + 112; i += 5) {
		specimen.clean[i] -= 750;
		specimen.clean[i + 1] += 750;
	}
	assert_int_equal(specimen_read(&specimen, &(struct wear){}, 1, NULL), READ_RECOVERED);
}

/* How many of @tries IDs, each with jitter and with @bits changed, pass for the one expected. */
static u32 count_matches(struct shugart_mode mode, u32 jitter_ns, u32 bits, u32 tries)
{
	u32 matches = 0;

	while (tries--) {
		struct shugart_encoder encoder = { mode, 0, specimen.clean, SPECIMEN_FLUX };
		struct shugart_id id = { random_below(80), random_below(2), random_below(27), 2 };
		struct shugart_id recorded = id;
		struct shugart_flux flux;

		((u8 *)&recorded)[random_below(3)] ^= bits << random_below(8);
		shugart_ibm_encode_field(&encoder, IBM_MARK_ID, (u8 *)&recorded, 4, false);
		shugart_encode_bytes(&encoder, shugart_ibm_framing(mode)->filler, 11);
		specimen.mode = mode;
		specimen.count = shugart_encode_finish(&encoder);
		flux = specimen_wear(&specimen, &(struct wear){ jitter_ns, .speed = 0.02 }).flux;
		matches += !!shugart_ibm_match_id(mode, id, flux, flux.count);
	}
	return matches;
}

static void an_expected_id_is_told_from_its_neighbours(void **state)
{
	assert_in_range(count_matches(MFM(500), 500, 0, 40), 30, 40);
	assert_in_range(count_matches(FM(125), 1000, 0, 40), 30, 40);
	assert_int_equal(count_matches(MFM(500), 300, 1, 8000), 0);
	assert_int_equal(count_matches(FM(125), 600, 1, 500), 0);
}

static void candidates_are_bounded(void **state)
{
	static struct shugart_recovery recovery;
	struct shugart_field field;
	struct shugart_take take;
	u8 payload[512];

	specimen_make(&specimen, MFM(500), 512);
	take = specimen_wear(&specimen, &(struct wear){});
	attempt = (struct shugart_attempt){ .candidates = SHUGART_CANDIDATES };
	assert_int_equal(shugart_ibm_recover(&recovery, &attempt, &take, payload, &field),
			 SHUGART_STEP_NONE);
	attempt.candidates--;
	assert_int_equal(shugart_ibm_recover(&recovery, &attempt, &take, payload, &field),
			 SHUGART_STEP_GAIN);
}

/* Only a dropout that falls in the preamble or the gap can be survived. */
static void lost_data_stays_lost(void **state)
{
	struct wear wear = { .dropout_ns = 200000 };
	u32 count[4] = {};

	for (u32 i = 0; i < SAMPLES; i++) {
		specimen_make(&specimen, MFM(500), 512);
		count[specimen_read(&specimen, &wear, 4, NULL)]++;
	}
	assert_int_equal(count[READ_WRONG], 0);
	assert_in_range(count[READ_LOST], SAMPLES * 9 / 10, SAMPLES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(noise_that_wanders),
		TEST(jitter_at_the_edge),
		TEST(too_much_precompensation),
		TEST(runts),
		TEST(several_revolutions),
		TEST(datasheet_limits),
		TEST(no_bit_is_taken_from_the_crc),
		TEST(a_lucky_crc_is_not_enough),
		TEST(candidates_are_bounded),
		TEST(lost_data_stays_lost),
		TEST(peak_shift_does_not_pass_for_clean_flux),
		TEST(a_slipped_clock_does_not_win_the_vote),
		TEST(a_distorted_sync_is_mended),
		TEST(an_expected_id_is_told_from_its_neighbours),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
