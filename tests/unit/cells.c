// SPDX-License-Identifier: GPL-2.0
/* Cells that are played must give the same flux as a walk through them one by one. */
#include "flux/flux.h"
#include "unit.h"

#define WHOLE(ns) ((u64)(ns) << CELL_SHIFT)

static u8 bits[CELLS_MAX / 8];
static u16 played[TURN_FLUX_MAX], walked[TURN_FLUX_MAX];
static struct cell_player player, walker;

static void begin(void)
{
	player = (struct cell_player){ played };
	walker = (struct cell_player){ walked };
}

/* Go on with the first @count of @bits. */
static void play_and_compare(u32 count, u64 cell)
{
	if (count % 8)
		bits[count / 8] &= BIT(count % 8) - 1;
	player.cell = cell;
	cells_play(&player, bits, count);

	for (u32 i = 0; i < count; i++) {
		walker.now += cell;
		if (!(bits[i / 8] & BIT(i % 8)))
			continue;
		walker.count = flux_append(walked, walker.count,
					   (walker.now >> CELL_SHIFT) - walker.pulse_ns);
		walker.pulse_ns = walker.now >> CELL_SHIFT;
	}
	assert_int_equal(player.now, walker.now);
	assert_int_equal(player.pulse_ns, walker.pulse_ns);
	assert_int_equal(player.count, walker.count);
	assert_memory_equal(played, walked, walker.count * sizeof(*walked));
}

static void pieces_of_any_length_and_rate_follow_each_other(void **state)
{
	static const u64 cells[] = { WHOLE(1), WHOLE(1000), WHOLE(5000) / 3, WHOLE(8191),
				     WHOLE(70000) };

	begin();
	for (u32 piece = 0; piece < 1000; piece++) {
		for (u32 i = 0; i < 32; i++)
			bits[i] = random_below(4) ? random_below(256) : 0;
		play_and_compare(random_below(256), cells[random_below(ARRAY_SIZE(cells))]);
	}
	assert_true(player.count < TURN_FLUX_MAX);
}

/* 255 cells of 257 ns are exactly SHUGART_NO_PULSE. */
static void an_interval_too_long_for_one_entry_is_split(void **state)
{
	for (u32 first = 0; first < 8; first++) {
		for (u32 second = first + 240; second < first + 270; second++) {
			memset(bits, 0, 64);
			bits[0] = BIT(first);
			bits[second / 8] = BIT(second % 8);
			begin();
			play_and_compare(512, WHOLE(257));
			assert_int_equal(player.count, second - first < 255 ? 2 : 3);
		}
	}
}

static void flux_stops_where_its_room_ends(void **state)
{
	for (u32 lead = 0; lead < 8; lead++) {
		memset(bits, 0xff, sizeof(bits));
		bits[0] >>= lead;
		begin();
		play_and_compare(TURN_FLUX_MAX + 100, WHOLE(1000));
		assert_int_equal(player.count, TURN_FLUX_MAX);
	}
}

static void a_revolution_with_no_pulses_has_no_cells(void **state)
{
	static struct shugart_runs runs;
	static struct cells cells;
	const struct track track = { .unknown_format = true };

	cells_separate(&cells, &runs, &(struct flux_source){}, (struct turn){ { played } }, &track,
		       2000);
	assert_int_equal(cells.count, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(pieces_of_any_length_and_rate_follow_each_other),
		TEST(an_interval_too_long_for_one_entry_is_split),
		TEST(flux_stops_where_its_room_ends),
		TEST(a_revolution_with_no_pulses_has_no_cells),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
