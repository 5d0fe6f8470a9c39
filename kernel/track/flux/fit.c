// SPDX-License-Identifier: GPL-2.0
/* Checks the raw flux that is to be written, and fits it to what an engine can send. */
#include <linux/prandom.h>
#include <linux/random.h>

#include "track/flux/flux.h"

/* Drives want a pulse this soon after WRITE GATE opens, and before it shuts. */
#define EDGE_HIGH_NS 4000
#define EDGE_DOUBLE_NS 8000
/* Besides working WRITE DATA, a CPU needs this long for a pulse. */
#define PULSE_NS 400

/* Call once the intervals are in place. Returns NULL, or what is wrong with them. */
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
 * Make the flux that an erasure writes. The datasheets allow no open gate without pulses, and
 * only pulses show that the engine is still at work. So the intervals have the usual lengths, two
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
static void start_at_first_pulse(struct shugart_raw_track *raw, u32 first_ns,
				 struct shugart_fitted_flux *fitted)
{
	u32 skipped = 0;

	fitted->ns = shugart_raw_intervals(raw);
	fitted->count = raw->request.count;
	for (; *fitted->ns == SHUGART_NO_PULSE; fitted->ns++, fitted->count--)
		skipped += SHUGART_NO_PULSE;
	fitted->start_ns = (s32)(raw->request.start_ns + skipped + *fitted->ns - first_ns);
	fitted->gate_ns = raw->rate.length_ns - skipped - *fitted->ns + first_ns;
	*fitted->ns = first_ns;
}

/* Move each pulse to the nearest of the engine's cells, so that the errors do not add up. */
static void round_to_grid(struct shugart_fitted_flux *fitted, s32 error_ppm)
{
	/* In 1024ths of a nanosecond. */
	const s32 grain = (s32)div_s64(1024LL * fitted->cell_ns * (1000000 + error_ppm), 1000000);
	const s32 most = (SHUGART_NO_PULSE - 1) / (s32)fitted->cell_ns;
	u16 *ns = fitted->ns;
	s32 rest = 0;
	u32 i;

	for (i = 0; i < fitted->count; i++) {
		s32 cells;

		rest += 1024 * ns[i];
		cells = max(rest + grain / 2, 0) / grain;
		if (ns[i] == SHUGART_NO_PULSE) {
			cells = DIV_ROUND_CLOSEST(SHUGART_NO_PULSE, (s32)fitted->cell_ns);
		} else {
			cells = min(cells, most);
			ns[i] = cells * fitted->cell_ns;
		}
		rest -= cells * grain;
	}
}

/*
 * WRITE GATE may shut anywhere in the last @doubt_ns, so end before any long interval there.
 * Returns the time that was cut off.
 */
static u32 cut_long_ending(struct shugart_fitted_flux *fitted, u32 doubt_ns, u32 longest_ns)
{
	/* An interval is sent as the nearest whole number of cells. */
	const u32 too_long_ns = longest_ns - longest_ns % fitted->cell_ns + fitted->cell_ns / 2;
	const u16 *ns = fitted->ns;
	u32 back = 0, cut = 0, i;

	for (i = fitted->count - 1; i && (back < doubt_ns || ns[i] == SHUGART_NO_PULSE); i--) {
		back += ns[i];
		if (ns[i] >= too_long_ns) {
			fitted->count = i;
			cut = back;
		}
	}
	return cut;
}

/*
 * Fit the flux to an engine that sends whole cells, and starts late. Filler goes before and after
 * the flux, as pulses must flow for as long as WRITE GATE is open.
 */
static void fit_cells(struct shugart_raw_track *raw, struct shugart_engine *engine,
		      struct shugart_fitted_flux *fitted)
{
	const struct shugart_abilities *can = &engine->can;
	const u32 cell_ns = fitted->cell_ns;
	const bool high = raw->rate.shortest_ns < EDGE_HIGH_NS * 5 / 8;
	const u32 longest_ns = high ? EDGE_HIGH_NS : EDGE_DOUBLE_NS;
	const u32 filler_ns = DIV_ROUND_CLOSEST(longest_ns / 2, cell_ns) * cell_ns;
	u32 before, after, cut;

	start_at_first_pulse(raw, filler_ns, fitted);
	if (!raw->rate.cell_ns)
		round_to_grid(fitted, engine->ops->error_ppm(engine, cell_ns));
	cut = cut_long_ending(fitted, can->start_error_ns, longest_ns);

	before = min_t(u32, can->start_error_ns / filler_ns, SHUGART_RAW_MARGIN);
	after = min_t(u32, (cut + can->start_limit_ns) / filler_ns, SHUGART_RAW_MARGIN);
	memset16(fitted->ns + fitted->count, filler_ns, after);
	fitted->ns -= before;
	memset16(fitted->ns, filler_ns, before);
	fitted->count += before + after;

	fitted->lead_ns = before * filler_ns;
	fitted->start_ns -= (s32)can->start_delay_ns;
	fitted->gate_ns += can->start_delay_ns;
	/* The filler may not make up for a long silence that was cut. */
	fitted->gate_ns -= cut - min(cut, after * filler_ns - can->start_limit_ns * 7 / 8);
}

/*
 * Change the raw track's intervals to suit @engine, and describe them in @fitted. @class_cell_ns
 * is the usual cell at the track's density. Returns NULL, or why the engine cannot write them.
 */
const char *shugart_raw_fit(struct shugart_raw_track *raw, struct shugart_engine *engine,
			    u32 class_cell_ns, struct shugart_fitted_flux *fitted)
{
	const char *why;

	/* An engine with no grain places each pulse where it is asked to. */
	if (!engine->can.grain_ns) {
		if (raw->rate.shortest_ns < 2 * engine->can.start_error_ns + PULSE_NS)
			return "not writing: GPIO is too slow here for the flux's shortest intervals";
		fitted->cell_ns = class_cell_ns;
		start_at_first_pulse(raw, 2 * class_cell_ns, fitted);
		return NULL;
	}
	fitted->cell_ns = raw->rate.cell_ns ?: engine->can.grain_ns;
	why = engine->ops->refuses(engine, fitted->cell_ns);
	if (!why)
		fit_cells(raw, engine, fitted);
	return why;
}
