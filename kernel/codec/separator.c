// SPDX-License-Identifier: GPL-2.0
/* The data separator: a PLL that turns flux intervals into counts of cells. */
#include "codec/separator.h"

/**
 * shugart_pll_lock() - take frequency and phase from a preamble
 * @pll: its gain is left alone
 * @preamble: intervals of two cells each
 * @count: how many, from 4 to 64
 *
 * A line through the mean times of the two halves is nearly as good as a least
 * squares fit. Starting this close lets the loop run at a gain that is too low
 * to pull in by itself, and so too low to follow jitter.
 *
 * Return: how far the worst pulse lies off that line, in SHUGART_CELL.
 */
u32 shugart_pll_lock(struct shugart_pll *pll, const u16 *preamble, u32 count)
{
	u32 half = count / 2, early = 0, late = 0, now = 0, i;
	u32 span, worst = 0;
	s64 behind;

	if (!half)
		return SHUGART_CELL;
	preamble += count & 1;
	for (i = 0; i < half; i++) {
		now += preamble[i];
		early += now;
	}
	for (; i < 2 * half; i++) {
		now += preamble[i];
		late += now;
	}

	span = max(late - early, 256 * half * half);
	pll->freq = div_u64((u64)(2 * half * half) << 32, span);
	/* The second half's mean lies half - 1 cells before its last pulse. */
	behind = div_s64((s64)(now * half - late) * pll->freq, half) >> 16;
	pll->phase = clamp_t(s64, behind - (s64)(half - 1) * SHUGART_CELL, -SHUGART_CELL / 2,
			     SHUGART_CELL / 2);

	for (behind = pll->phase; i--;) {
		worst = max_t(u32, worst, abs((s32)behind));
		behind -= (s64)((u64)preamble[i] * pll->freq >> 16) - 2L * SHUGART_CELL;
	}
	return worst;
}

/**
 * shugart_separate() - run the PLL over some flux
 * @pll: locked at the pulse before @flux; left as it is at the last one used
 * @flux: the intervals
 * @cells: stop after this many cells
 * @runs: receives one entry for each interval used
 *
 * The loop is of second order and close to critically damped. It works in cells
 * rather than in time, which keeps division out of it.
 */
void shugart_separate(struct shugart_pll *pll, struct shugart_flux flux, u32 cells,
		      struct shugart_runs *runs)
{
	const s32 lowest = pll->freq - pll->freq / 8;
	const s32 highest = pll->freq + pll->freq / 8;
	const s32 pull = shugart_pll_pull(pll);
	const s32 keep = 256 - pll->gain;
	const size_t count = min_t(u32, flux.count, SHUGART_RUNS_MAX);
	s32 freq = pll->freq, phase = pll->phase, left = min(cells, U32_MAX / 2);
	size_t i;

	for (i = 0; i < count && left > 0; i++) {
		s32 at = (s32)((u64)flux.ns[i] * (u32)freq >> 16) + phase;
		s32 run = (at + SHUGART_CELL / 2) >> 16;
		s32 error = (s16)at;

		runs->error[i] = (s8)(error >> 8);
		runs->cells[i] = run;
		if (unlikely(run < 1 || run > U8_MAX)) {
			runs->cells[i] = clamp(run, 0, (s32)U8_MAX);
			if (run < 1) {
				phase = at;
				continue;
			}
		}
		left -= run;
		phase = error * keep >> 8;
		freq -= (s32)((s64)error * pull >> 16);
		if (unlikely((u32)(freq - lowest) > (u32)(highest - lowest)))
			freq = clamp(freq, lowest, highest);
	}
	runs->count = i;
	pll->freq = freq;
	pll->phase = phase;
}
