// SPDX-License-Identifier: GPL-2.0
/*
 * Separates by the likeliest sequence, not pulse by pulse. A few readings of the
 * flux are followed at once, each with its own PLL; a reading pays for each
 * pulse's distance from its cell, and for each run that the code forbids. So a
 * pulse that has strayed just over the edge is put back where it is legal.
 */
#include "codec/recovery.h"

/* Costs are squared errors, in 256ths of a cell. */
#define FORBIDDEN (170 * 170)
#define HOPELESS (2 * FORBIDDEN) /* behind the best reading */

struct reading {
	s32 freq, phase;
	u32 cells; /* since the preamble, whose pulses are clocks */
	u32 cost;
	struct shugart_trace step;
};

struct search {
	bool fm;
	s32 pull, keep, lowest, highest;
	u32 count;
	struct reading next[SHUGART_PATHS];
};

static bool allowed(const struct search *search, u32 cells, s32 run)
{
	bool from_clock = !(cells & 1);

	if (search->fm)
		return run == 1 || (run == 2 && from_clock);
	return run == 2 || run == 3 || (run == 4 && !from_clock);
}

/* Paths with equal cell counts decode alike from here; keep the cheaper. */
static void offer(struct search *search, const struct reading *path)
{
	u32 worst = 0, i;

	for (i = 0; i < search->count; i++) {
		if (search->next[i].cells == path->cells)
			break;
		if (search->next[i].cost > search->next[worst].cost)
			worst = i;
	}
	if (i == SHUGART_PATHS)
		i = worst;
	else if (i == search->count)
		search->next[search->count++].cost = U32_MAX;
	if (path->cost < search->next[i].cost)
		search->next[i] = *path;
}

static void extend(struct search *search, const struct reading *from, u32 number, u32 interval)
{
	s32 at = (s32)((u64)interval * (u32)from->freq >> 16) + from->phase;
	s32 run = clamp(at >> 16, 0, U8_MAX - 1), last = run + 1;

	for (; run <= last; run++) {
		s32 error = clamp(at - run * SHUGART_CELL, -SHUGART_CELL, SHUGART_CELL);
		struct reading path = *from;

		path.step = (struct shugart_trace){ number, run, (s8)clamp(error >> 8, -128, 127) };
		path.cells += run;
		if (!allowed(search, from->cells, run))
			path.cost += FORBIDDEN;
		if (run) {
			path.cost += (error >> 8) * (error >> 8);
			path.phase = error * search->keep >> 8;
			path.freq -= (s32)((s64)error * search->pull >> 16);
			path.freq = clamp(path.freq, search->lowest, search->highest);
		} else {
			path.phase = at;
		}
		if (path.cost < HOPELESS + FORBIDDEN)
			offer(search, &path);
	}
}

/* Make the survivors current, with the best first and at no cost. */
static u32 advance(struct search *search, struct reading *paths, struct shugart_trace *trace)
{
	u32 best = 0, count = 0, i, floor;

	for (i = 1; i < search->count; i++)
		if (search->next[i].cost < search->next[best].cost)
			best = i;
	swap(search->next[0], search->next[best]);
	floor = search->next[0].cost;
	for (i = 0; i < search->count; i++) {
		if (search->next[i].cost - floor > HOPELESS)
			continue;
		paths[count] = search->next[i];
		paths[count].cost -= floor;
		trace[count] = paths[count].step;
		count++;
	}
	search->count = 0;
	return count;
}

void shugart_separate_sequence(struct shugart_recovery *recovery, struct shugart_mode mode,
			       struct shugart_pll pll, struct shugart_flux flux, u32 cells)
{
	struct shugart_runs *runs = &recovery->decoder.runs;
	struct reading paths[SHUGART_PATHS] = { { (s32)pll.freq, pll.phase } };
	struct search search = {
		.fm = mode.encoding == SHUGART_FM,
		.pull = shugart_pll_pull(&pll),
		.keep = 256 - (s32)pll.gain,
		.lowest = (s32)(pll.freq - pll.freq / 8),
		.highest = (s32)(pll.freq + pll.freq / 8),
	};
	u32 count = 1, number, i;

	flux.count = min_t(u32, flux.count, SHUGART_RUNS_MAX);
	for (i = 0; i < flux.count && paths->cells < cells; i++) {
		for (number = 0; number < count; number++)
			extend(&search, &paths[number], number, flux.ns[i]);
		count = advance(&search, paths, recovery->trace[i]);
	}

	runs->count = i;
	for (number = 0; i--; number = recovery->trace[i][number].from) {
		runs->cells[i] = recovery->trace[i][number].cells;
		runs->error[i] = recovery->trace[i][number].error;
	}
}
