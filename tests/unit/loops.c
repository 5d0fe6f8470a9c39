// SPDX-License-Identifier: GPL-2.0
/* The timing loops and the sample conversions, against a virtual clock. */
#include "unit.h"

#include "drive/holes.h"
#include "engine/bits.h"
#include "engine/loop.h"

#define EDGES 6000

/* A Pi 3: a 19.2 MHz counter that is about to wrap, and 60 ns for a read. */
static struct board {
	u64 ns, stall_at;
	u32 stall_ns, width_ns;
	u32 reads, slow_ns[2]; /* every 50th read waits so long before it samples, and after */
	u32 work_ns; /* to read INDEX, which follows each pulse */
	const u16 *flux;
	u32 left;
	u64 pulse_at;
	bool stuck, gate;
	u64 opened_at, closed_at, edge[2][EDGES];
	u32 edges[2];
} board;

static struct shugart_clock counter;
static struct specimen specimen;
static u16 captured[SPECIMEN_FLUX];

static void spend(u32 ns)
{
	board.ns += ns;
	if (board.stall_ns && board.ns >= board.stall_at) {
		board.ns += board.stall_ns;
		board.stall_ns = 0;
	}
}

static u32 ticks(void *lines)
{
	spend(30);
	return board.ns * 192 / 10000 - 1000;
}

static bool read_data(void *lines)
{
	bool level, slow = ++board.reads % 50 == 0;

	spend(60 + slow * board.slow_ns[0]);
	while (board.left && board.ns >= board.pulse_at + board.width_ns) {
		board.pulse_at += *board.flux++;
		board.left--;
	}
	level = board.stuck || board.ns - board.pulse_at < board.width_ns;
	spend(slow * board.slow_ns[1]);
	return level;
}

static bool read_index(void *lines)
{
	spend(board.work_ns);
	return board.ns % 3000000 > 2000000;
}

static void write_data(void *lines, bool asserted)
{
	spend(15);
	assert_true(board.gate);
	board.edge[asserted][board.edges[asserted]++] = board.ns;
}

static void write_gate(void *lines, bool asserted)
{
	spend(200);
	board.gate = asserted;
	*(asserted ? &board.opened_at : &board.closed_at) = board.ns;
}

static const struct shugart_loop_io io = { ticks, read_data, read_index, write_data, write_gate };

static void power_on(void)
{
	specimen_make(&specimen, MFM(500), 512);
	shugart_clock_init(&counter, 384000, 20000000);
	board = (struct board){
		.width_ns = 150, .flux = specimen.clean, .left = specimen.count, .pulse_at = 1000
	};
}

static struct shugart_capture capture_for(u32 ns, u32 size)
{
	struct shugart_capture capture = { captured, size, ns, .want_index = true };

	shugart_capture_loop(&io, NULL, counter, ticks(NULL), &capture);
	return capture;
}

static void capture_sees_every_narrow_pulse(void **state)
{
	struct shugart_capture capture;
	s32 drift = 0;

	power_on();
	capture = capture_for(9000000, ARRAY_SIZE(captured));
	assert_int_equal(capture.stalls, 0);
	assert_in_range(capture.count, 3000, specimen.count);
	for (u32 i = 1; i < capture.count; i++) {
		drift += captured[i] - specimen.clean[i - 1];
		assert_in_range(abs(drift), 0, 150);
	}
	assert_int_equal(capture.edges, 3);
	assert_in_range(capture.edge_ns[1], 5000000 - 100, 5000000 + 4100);
}

/* How far from its true time the worst pulse of a capture lies, beyond what all have in common. */
static u32 worst_shift(u32 ns)
{
	struct shugart_capture capture = capture_for(ns, ARRAY_SIZE(captured));
	s32 time = 0, earliest = 0, latest = 0, mean;
	s64 sum = 0;

	assert_int_equal(capture.stalls, 0);
	assert_in_range(capture.count, 3000, specimen.count);
	for (u32 i = 1; i < capture.count; i++) {
		time += captured[i] - specimen.clean[i - 1];
		sum += time;
		earliest = min(earliest, time);
		latest = max(latest, time);
	}
	mean = sum / capture.count;
	return max(latest - mean, mean - earliest);
}

static void a_slow_read_shifts_a_pulse_by_half_its_length(void **state)
{
	for (u32 after = 0; after <= 1; after++) {
		power_on();
		board.width_ns = 800;
		board.slow_ns[after] = 600;
		assert_in_range(worst_shift(9000000), 0, 600 / 2 + 100);
	}
}

/* At 1 Mbit/s the next pulse can come as soon as the work on the last is done. */
static void work_after_a_pulse_does_not_shift_the_next(void **state)
{
	power_on();
	for (u32 i = 0; i < specimen.count; i++)
		specimen.clean[i] = max(specimen.clean[i] / 2, 1000);
	board.width_ns = 300;
	board.work_ns = 750;
	assert_in_range(worst_shift(4500000), 0, 100);
}

static void capture_notices_a_stall(void **state)
{
	struct shugart_capture capture;

	power_on();
	board.stall_at = 4000000;
	board.stall_ns = 2000;
	capture = capture_for(9000000, ARRAY_SIZE(captured));
	assert_int_equal(capture.stalls, 1);
	assert_true(capture.stalls_placed);
	assert_in_range(shugart_flux_ns(captured, capture.stall_at[0]), 3990000, 4002000);
}

static void capture_ends_whatever_the_line_does(void **state)
{
	for (u32 stuck = 0; stuck <= 1; stuck++) {
		struct shugart_capture capture;

		power_on();
		board.left = 0;
		board.pulse_at = NSEC_PER_SEC;
		board.stuck = stuck;
		capture = capture_for(1000000, ARRAY_SIZE(captured));
		assert_in_range(board.ns, 1000000, 1000300);
		assert_int_equal(capture.count, 1000000 / SHUGART_NO_PULSE);
		assert_null(memchr_inv(captured, 0xff, capture.count * sizeof(u16)));
	}
	power_on();
	assert_int_equal(capture_for(9000000, 100).count, 100);
}

static int emit(s32 start_ns, struct shugart_emission *emission)
{
	*emission = (struct shugart_emission){ specimen.clean, specimen.count, 1000,
					       .slack_ns = 16000 };
	return shugart_emit_loop(&io, NULL, counter, ticks(NULL) + start_ns * 192 / 10000, 100,
				 emission);
}

static void emission_is_on_time(void **state)
{
	struct shugart_emission emission;
	u64 due;

	power_on();
	assert_int_equal(emit(300000, &emission), 0);
	assert_in_range(board.opened_at, 300000, 300500);
	assert_int_equal(board.edges[true], specimen.count);
	due = board.edge[true][0];
	for (u32 i = 1; i < specimen.count; i++) {
		due += specimen.clean[i];
		assert_in_range(board.edge[true][i], due - 130, due + 130);
		assert_in_range(board.edge[false][i] - board.edge[true][i], 150, 400);
	}
	assert_false(board.gate);
	assert_in_range(board.closed_at - due, 0, 1000);
}

static void a_stall_shuts_the_gate_at_once(void **state)
{
	for (u32 i = 0; i < 200; i++) {
		struct shugart_emission emission;

		power_on();
		board.stall_at = 10000 + random_below(8000000);
		board.stall_ns = 5000;
		assert_int_equal(emit(0, &emission), SHUGART_TOO_LATE);
		assert_true(emission.opened);
		assert_false(board.gate);
		assert_in_range(board.closed_at - board.stall_at, 5000, 7000);
	}
}

static void no_pulse_follows_one_that_a_stall_stretched(void **state)
{
	u32 stretched = 0;

	for (u32 i = 0; i < 400; i++) {
		struct shugart_emission emission;
		int err;

		power_on();
		board.stall_at = 10000 + random_below(100000);
		board.stall_ns = 900;
		err = emit(0, &emission);
		for (u32 pulse = 0; pulse < board.edges[true]; pulse++) {
			if (board.edge[false][pulse] - board.edge[true][pulse] <= 1100)
				continue;
			stretched++;
			assert_int_equal(err, SHUGART_TOO_LATE);
			assert_int_equal(board.edges[true], pulse + 1);
		}
	}
	assert_in_range(stretched, 10, 400);
}

static void a_late_start_leaves_the_gate_shut(void **state)
{
	struct shugart_emission emission;

	power_on();
	assert_int_equal(emit(-20000, &emission), SHUGART_TOO_LATE);
	assert_false(emission.opened);
	assert_int_equal(board.opened_at, 0);
}

static void samples_and_flux_agree(void **state)
{
	static __be32 words[4096];

	for (u32 per_cell = 1; per_cell <= 5; per_cell++) {
		struct shugart_capture capture = { captured, ARRAY_SIZE(captured) };
		struct shugart_sampling sampling = { 256000 / per_cell, 8 * 256000 / per_cell };
		struct shugart_grid grid = { 1000, 1, per_cell, 1 };
		u32 last = 0;

		specimen_make(&specimen, MFM(500), 512);
		assert_in_range(shugart_flux_to_bits(specimen.clean, specimen.count, grid,
						     (u8 *)words, sizeof(words)),
				1000 * per_cell, 1200 * per_cell);
		shugart_bits_to_flux(words, ARRAY_SIZE(words), sampling, 0, &last, &capture);
		assert_int_equal(capture.count, specimen.count);
		for (u32 i = 1; i < capture.count; i++)
			assert_in_range(captured[i], specimen.clean[i] - 2, specimen.clean[i] + 2);
	}
	assert_int_equal(shugart_flux_to_bits(specimen.clean, specimen.count,
					      (struct shugart_grid){ 1000, 1, 1, 1 }, (u8 *)words,
					      100),
			 -ENOSPC);
}

/* From any starting angle, the first hole taken for the index is the index. */
static void the_index_is_found_among_sector_holes(void **state)
{
	const s64 turn = 200000000, width = 4000000;

	for (u32 i = 0; i < 300; i++) {
		s64 pitch = turn / (i % 2 ? 10 : 16), now = turn + random_below(turn), last;
		struct shugart_holes holes;
		bool asserted;

		shugart_holes_init(&holes, now);
		do {
			last = now;
			now += 100000 + random_below(50000);
			asserted = now % turn < width || (now + pitch / 2) % pitch < width;
		} while (!shugart_holes_feed(&holes, asserted, last, now) ||
			 !shugart_holes_hard_index(&holes));
		assert_in_range(now % turn, 0, 150000);
		assert_in_range(now, turn, 3 * turn + 150000);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(capture_sees_every_narrow_pulse),
		TEST(capture_notices_a_stall),
		TEST(a_slow_read_shifts_a_pulse_by_half_its_length),
		TEST(work_after_a_pulse_does_not_shift_the_next),
		TEST(capture_ends_whatever_the_line_does),
		TEST(emission_is_on_time),
		TEST(a_stall_shuts_the_gate_at_once),
		TEST(no_pulse_follows_one_that_a_stall_stretched),
		TEST(a_late_start_leaves_the_gate_shut),
		TEST(samples_and_flux_agree),
		TEST(the_index_is_found_among_sector_holes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
