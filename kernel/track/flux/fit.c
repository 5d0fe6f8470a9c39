// SPDX-License-Identifier: GPL-2.0
/* A track of raw flux that is to be written, and how it is fitted to an engine. */
#include <linux/prandom.h>
#include <linux/random.h>

#include "engine/engine.h"
#include "track/flux/fit.h"

/* Drives want a pulse this soon after WRITE GATE opens, and before it shuts. */
#define EDGE_HIGH_NS 4000
#define EDGE_DOUBLE_NS 8000

/* Once the intervals are in place. Returns NULL, or what is wrong with them. */
const char *shugart_raw_check(struct shugart_raw_track *raw)
{
	struct shugart_flux flux = { shugart_raw_intervals(raw), raw->request.count };

	if (flux.ns[flux.count - 1] == SHUGART_NO_PULSE)
		return "not writing: the flux does not end with a pulse";
	raw->rate = shugart_flux_rate(flux);
	if (raw->rate.shortest_ns < SHUGART_MIN_INTERVAL_NS)
		return "not writing: the flux has an interval of less than a microsecond";
	return NULL;
}

/*
 * What an erasure writes. The datasheets allow no open gate without pulses, and only
 * pulses show that the engine is still at work. So these are of the usual lengths, two
 * to four cells of @cell_ns, but keep to no clock, and read as an unformatted track does.
 */
void shugart_raw_make_noise(struct shugart_raw_track *raw, u32 cell_ns, u32 length_ns)
{
	u16 *ns = shugart_raw_intervals(raw);
	struct rnd_state random;
	u32 count = 0, total = 0;

	prandom_seed_state(&random, get_random_u64());
	do {
		ns[count] = 2 * cell_ns + prandom_u32_state(&random) % (cell_ns * 15 / 8);
		total += ns[count++];
	} while (total < length_ns && count < SHUGART_MAX_WRITE_FLUX);
	raw->request.count = count;
	raw->rate = (struct shugart_flux_rate){ total, 2 * cell_ns, 4 * cell_ns };
}

/* End with the last pulse within @length_ns, or else with the first after it. */
void shugart_raw_cut(struct shugart_raw_track *raw, u32 length_ns)
{
	const u16 *ns = shugart_raw_intervals(raw);
	u32 count = shugart_flux_within((struct shugart_flux){ ns, raw->request.count }, length_ns);

	while (count && ns[count - 1] == SHUGART_NO_PULSE)
		count--;
	while (!count || ns[count - 1] == SHUGART_NO_PULSE)
		count++;
	raw->request.count = count;
	raw->rate.length_ns = shugart_flux_ns(ns, count);
}

/* Have WRITE GATE open @first_ns before the first pulse, however long the silence before that. */
static void start_at_first_pulse(struct shugart_raw_track *raw, u32 first_ns)
{
	u32 skipped = 0;

	raw->first = SHUGART_RAW_MARGIN;
	raw->count = raw->request.count;
	for (; raw->room[raw->first] == SHUGART_NO_PULSE; raw->first++, raw->count--)
		skipped += SHUGART_NO_PULSE;
	raw->start_ns = (s32)(raw->request.start_ns + skipped + raw->room[raw->first] - first_ns);
	raw->gate_ns = raw->rate.length_ns - skipped - raw->room[raw->first] + first_ns;
	raw->room[raw->first] = first_ns;
}

/* For an engine that places each pulse where it is asked to, within a part of @cell_ns. */
void shugart_raw_fit_exactly(struct shugart_raw_track *raw, u32 cell_ns)
{
	start_at_first_pulse(raw, 2 * cell_ns);
	raw->cell_ns = cell_ns;
}

/* Move each pulse to the nearest of the engine's cells, so that the errors do not add up. */
static void round_to_grid(struct shugart_raw_track *raw, s32 error_ppm)
{
	/* In 1024ths of a nanosecond. */
	const s32 grain = (s32)div_s64(1024LL * raw->cell_ns * (1000000 + error_ppm), 1000000);
	const s32 most = (SHUGART_NO_PULSE - 1) / (s32)raw->cell_ns;
	u16 *ns = raw->room + raw->first;
	s32 rest = 0;
	u32 i;

	for (i = 0; i < raw->count; i++) {
		s32 cells;

		rest += 1024 * ns[i];
		cells = max(rest + grain / 2, 0) / grain;
		if (ns[i] == SHUGART_NO_PULSE) {
			cells = DIV_ROUND_CLOSEST(SHUGART_NO_PULSE, (s32)raw->cell_ns);
		} else {
			cells = min(cells, most);
			ns[i] = cells * raw->cell_ns;
		}
		rest -= cells * grain;
	}
}

/* WRITE GATE may shut anywhere in the last @doubt_ns, so end before any long interval there. */
static u32 cut_long_ending(struct shugart_raw_track *raw, u32 doubt_ns, u32 longest_ns)
{
	const u16 *ns = raw->room + raw->first;
	u32 back = 0, cut = 0, i;

	for (i = raw->count - 1; i && (back < doubt_ns || ns[i] == SHUGART_NO_PULSE); i--) {
		back += ns[i];
		if (ns[i] > longest_ns) {
			raw->count = i;
			cut = back;
		}
	}
	return cut;
}

/**
 * shugart_raw_fit_cells() - fit the flux to an engine that sends whole cells, and starts late
 * @raw: the track
 * @can: the engine's abilities
 * @cell_ns: the flux's own cell if it has one, and otherwise the engine's grain
 * @error_ppm: by which the engine's cells of that length come out too long
 *
 * Filler goes before and after the flux, as pulses must flow for as long as WRITE GATE is open.
 */
void shugart_raw_fit_cells(struct shugart_raw_track *raw, const struct shugart_abilities *can,
			   u32 cell_ns, s32 error_ppm)
{
	const bool high = raw->rate.shortest_ns < EDGE_HIGH_NS * 5 / 8;
	const u32 longest_ns = high ? EDGE_HIGH_NS : EDGE_DOUBLE_NS;
	const u32 filler_ns = DIV_ROUND_CLOSEST(longest_ns / 2, cell_ns) * cell_ns;
	u32 before, after, cut;

	start_at_first_pulse(raw, filler_ns);
	raw->cell_ns = cell_ns;
	if (!raw->rate.cell_ns)
		round_to_grid(raw, error_ppm);
	cut = cut_long_ending(raw, can->start_error_ns, longest_ns + longest_ns / 16);

	before = min_t(u32, can->start_error_ns / filler_ns, SHUGART_RAW_MARGIN);
	after = min_t(u32, (cut + can->start_limit_ns) / filler_ns, SHUGART_RAW_MARGIN);
	memset16(raw->room + raw->first + raw->count, filler_ns, after);
	raw->first -= before;
	memset16(raw->room + raw->first, filler_ns, before);
	raw->count += before + after;

	raw->lead_ns = before * filler_ns;
	raw->start_ns -= (s32)can->start_delay_ns;
	raw->gate_ns += can->start_delay_ns;
	/* The filler may not make up for a long silence that was cut. */
	raw->gate_ns -= cut - min(cut, after * filler_ns - can->start_limit_ns * 7 / 8);
}
