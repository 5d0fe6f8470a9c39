// SPDX-License-Identifier: GPL-2.0
/* Turns cells into flux, and flux into cells. */
#include "flux/flux.h"

#define BIN_NS 50
#define BINS 200
#define SHORTEST_NS 1300 /* of any recording; less is noise */
#define PEAK_SHARE 40 /* the shortest intervals are at least one in this many */
#define SAMPLE_STEP 11 /* intervals; a prime, so as not to keep step with the data */
#define PULL_IN_CELLS 8000
#define GAIN 40
#define IDEAL_GAIN 255

/* The pulses of eight cells. */
struct pattern {
	u16 cells[8]; /* from the pulse before, or from the start */
	u16 pulses;
	u16 rest; /* cells after the last pulse */
};

/* The pattern of each value of a byte. */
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
 * Play whole bytes quickly, given cells of whole nanoseconds, which need no rounding. It stops
 * before an interval that may be too long for one entry, and when the room for flux runs out.
 * Returns how many of the @size bytes it has played.
 */
static u32 play_bytes(struct cell_player *player, const u8 *bits, u32 size)
{
	const struct pattern *patterns = all_patterns();
	const u64 cell_ns = player->cell >> CELL_SHIFT;
	u64 gap_ns = (player->now >> CELL_SHIFT) - player->pulse_ns;
	u32 count = player->count, at;

	for (at = 0; at < size; at++) {
		const struct pattern *pattern = &patterns[bits[at]];
		u16 ns[8];

		if (gap_ns + 8 * cell_ns >= SHUGART_NO_PULSE || count + 8 > TURN_FLUX_MAX)
			break;
		/* Scaling all eight is quicker than scaling only those that are pulses. */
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
	while (count >= 8 && !(player->cell % BIT(CELL_SHIFT))) {
		const u32 quick = play_bytes(player, bits, count / 8);
		/* Go the slow way only as far as the pulse that ends a long silence. */
		const u8 *pulse = memchr_inv(bits + quick, 0, count / 8 - quick);
		const u32 played = pulse ? pulse + 1 - bits : count / 8;

		play_pulses(player, bits + quick, 8 * (played - quick));
		bits += played;
		count -= 8 * played;
	}
	play_pulses(player, bits, count);
}

/* End the revolution. A track is a circle, so the cells after the last pulse join the first. */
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

/* May two neighbouring cells of the encoding's own both have a pulse? */
static bool is_doubled(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_FM || mode.encoding == SHUGART_MAC;
}

/* The length of a cell of struct cells, on a track in @mode. */
u32 cells_length_ns(struct shugart_mode mode)
{
	return shugart_cell_ns(mode) >> is_doubled(mode);
}

/* The mean of the shortest intervals that are common; 0 if there are none. */
static u32 shortest_ns(struct shugart_flux flux)
{
	u32 histogram[BINS] = {};

	for (u32 i = 0; i < flux.count; i += SAMPLE_STEP)
		histogram[min(flux.ns[i] / BIN_NS, BINS - 1)] += SAMPLE_STEP;
	for (u32 low = SHORTEST_NS / BIN_NS; low < BINS * 2 / 3; low++) {
		u64 count = 0, sum = 0;

		if (histogram[low] * PEAK_SHARE * 4 < flux.count)
			continue;
		for (u32 bin = low; bin <= low + low / 4; bin++) {
			count += histogram[bin];
			sum += (u64)histogram[bin] * (bin * BIN_NS + BIN_NS / 2);
		}
		if (count && count * PEAK_SHARE >= flux.count)
			return sum / count;
	}
	return 0;
}

/* A capture may be at 300 rpm of a disk for 360, or the reverse. Pick the length that fits. */
static u32 nearest_cell_ns(u32 nominal_ns, u32 measured_ns)
{
	if (measured_ns * 11 < nominal_ns * 10)
		return nominal_ns * 300 / 360;
	return measured_ns * 10 > nominal_ns * 11 ? nominal_ns * 360 / 300 : nominal_ns;
}

/* Is every pulse from @first on legal, and within a quarter of a cell of its place? */
static bool is_flawless(const struct shugart_runs *runs, u32 first, u32 scale)
{
	u8 shortest = U8_MAX, longest = 0, worst = 0;

	for (size_t i = first; i < runs->count; i++) {
		shortest = min(shortest, runs->cells[i]);
		longest = max(longest, runs->cells[i]);
		worst = max_t(u8, worst, abs(runs->error[i]));
	}
	return shortest * scale >= 2 && longest * scale <= 4 && worst <= 64;
}

/* Each cell of the PLL's makes @scale of ours. Returns true if the flux is flawless. */
static bool separate(struct shugart_runs *runs, struct shugart_flux flux, struct shugart_pll pll,
		     u32 scale, struct cells *cells)
{
	struct shugart_pll trial = pll;
	u32 count = 0, earliest = 1;
	bool flawless = true;

	/* A first pass lets the PLL find the speed. */
	shugart_separate(&trial, flux, PULL_IN_CELLS, runs);
	pll.freq = trial.freq;
	memset(cells->bits, 0, DIV_ROUND_UP(cells->count, 8));
	for (; flux.count; flux = shugart_flux_from(flux, runs->count)) {
		shugart_separate(&pll, flux, U32_MAX, runs);
		/* The index may have cut the first interval. */
		flawless &= is_flawless(runs, !count, scale);
		for (u32 i = 0, end = runs->count; i < end; i++) {
			count = min(count + runs->cells[i] * scale, (u32)CELLS_MAX);
			if (unlikely(count < earliest || flux.ns[i] == SHUGART_NO_PULSE))
				continue;
			cells->bits[(count - 1) / 8] |= BIT((count - 1) % 8);
			earliest = count + 2;
		}
	}
	cells->count = count;
	return flawless;
}

static bool is_all_doubled(const struct track *track)
{
	track_for_each(track, sector)
		if (!is_doubled(sector->mode))
			return false;
	return track->count;
}

/*
 * Make @cells of a @turn from @source, in which @track was found. @runs is scratch space. @cells
 * must be all zeros, or as the last call left it. Returns true if every pulse was legal, and
 * near the middle of its cell.
 */
bool cells_separate(struct cells *cells, struct shugart_runs *runs,
		    const struct flux_source *source, struct turn turn, const struct track *track,
		    u32 usual_cell_ns)
{
	const u32 scale = is_all_doubled(track) ? 2 : 1;
	u32 pll_ns = usual_cell_ns, length_ns;
	bool flawless;

	length_ns = shugart_flux_ns(turn.flux.ns, turn.flux.count);
	if (source->indexed && turn.period_ns &&
	    length_ns > turn.period_ns + turn.period_ns / 1000) {
		turn.flux.count = shugart_flux_within(turn.flux, turn.period_ns);
		length_ns = turn.period_ns;
	}

	cells->recorded = track->count || track->unknown_format;
	cells->cell_ns = track->count ? cells_length_ns(track->mode) : pll_ns;
	if (source->ideal)
		pll_ns = cells->cell_ns;
	else if (track->count && track->mode.encoding == SHUGART_MAC)
		pll_ns = shortest_ns(turn.flux) / 2 ?: cells->cell_ns; /* its speed varies */
	else if (track->count)
		pll_ns = nearest_cell_ns(cells->cell_ns, shortest_ns(turn.flux) / 2);
	else if (track->unknown_format)
		pll_ns = shortest_ns(turn.flux) / 2 ?: pll_ns;
	flawless = separate(runs, turn.flux,
			    (struct shugart_pll){ U32_MAX / (pll_ns * scale), 0,
						  source->ideal ? IDEAL_GAIN : GAIN },
			    scale, cells);
	if (track->unknown_format && cells->count)
		cells->cell_ns = clamp(length_ns / cells->count, pll_ns / 2, 2 * pll_ns);
	return flawless;
}
