// SPDX-License-Identifier: GPL-2.0
/* Turns cells into flux. */
#include "flux/cells.h"

/* The pulses of eight cells. */
struct pattern {
	u16 cells[8]; /* from the pulse before, or from the start */
	u16 pulses;
	u16 rest; /* cells after the last pulse */
};

/* One for each value of a byte. */
static const struct pattern *all_patterns(void)
{
	static struct pattern patterns[U8_MAX + 1];

	if (patterns[U8_MAX].pulses)
		return patterns;
	for (u32 byte = 0; byte <= U8_MAX; byte++) {
		struct pattern *pattern = &patterns[byte];

		for (u32 bit = 0; bit < 8; bit++) {
			pattern->rest++;
			if (byte & BIT(bit)) {
				pattern->cells[pattern->pulses++] = pattern->rest;
				pattern->rest = 0;
			}
		}
	}
	return patterns;
}

/*
 * The quick way, for cells of whole nanoseconds, which need no rounding. It stops short of
 * an interval that may be too long for one entry, and of the end of the room for flux.
 * Returns how many of the @size bytes it has played.
 */
static u32 play_bytes(struct cell_player *player, const u8 *bits, u32 size)
{
	const struct pattern *patterns = all_patterns();
	const u64 cell_ns = player->cell >> CELL_SHIFT;
	u64 gap_ns = (player->now >> CELL_SHIFT) - player->pulse_ns;
	u32 count = player->count, at;

	if (player->cell % BIT(CELL_SHIFT))
		return 0;
	for (at = 0; at < size; at++) {
		const struct pattern *pattern = &patterns[bits[at]];
		u16 ns[8];

		if (gap_ns + 8 * cell_ns >= SHUGART_NO_PULSE || count + 8 > TURN_FLUX_MAX)
			break;
		/* All eight at once cost less than only those that count. */
		for (u32 i = 0; i < 8; i++)
			ns[i] = pattern->cells[i] * (u16)cell_ns;
		memcpy(player->ns + count, ns, sizeof(ns));
		player->ns[count] = ns[0] + gap_ns;
		count += pattern->pulses;
		gap_ns = (pattern->pulses ? 0 : gap_ns) + pattern->rest * cell_ns;
	}
	player->count = count;
	player->now += 8 * player->cell * at;
	player->pulse_ns = (player->now >> CELL_SHIFT) - gap_ns;
	return at;
}

static void play_pulses(struct cell_player *to, const u8 *bits, u32 count)
{
	struct cell_player player = *to; /* a copy can live in registers */

	for (u32 at = 0; at < count; at += 64) {
		__le64 stored = 0;

		memcpy(&stored, bits + at / 8,
		       likely(count - at >= 64) ? 8 : DIV_ROUND_UP(count - at, 8));
		for (u64 word = le64toh(stored); word; word &= word - 1) {
			u64 ns = (player.now + (at + __ffs64(word) + 1) * player.cell) >>
				 CELL_SHIFT;

			player.count = flux_append(player.ns, player.count, ns - player.pulse_ns);
			player.pulse_ns = ns;
		}
	}
	player.now += count * player.cell;
	*to = player;
}

/* @bits has @count cells, the first as its lowest bit, and then zeros. A pulse ends its cell. */
void cells_play(struct cell_player *player, const u8 *bits, u32 count)
{
	const u32 played = play_bytes(player, bits, count / 8);

	play_pulses(player, bits + played, count - 8 * played);
}

/* The cells after the last pulse belong to the first interval. */
int cells_close_circle(struct cell_player *player, struct turn *turn)
{
	const u64 period_ns = player->now >> CELL_SHIFT, rest_ns = period_ns - player->pulse_ns;

	if (period_ns > TURN_NS_MAX)
		return fail("a track is longer than one second");
	if (player->count && player->ns[0] + rest_ns < SHUGART_NO_PULSE)
		player->ns[0] += rest_ns;
	else
		player->count = flux_append(player->ns, player->count,
					    rest_ns / SHUGART_NO_PULSE * SHUGART_NO_PULSE) -
				1;
	*turn = (struct turn){ { player->ns, player->count }, period_ns };
	return 0;
}
