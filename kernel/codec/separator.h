/* SPDX-License-Identifier: GPL-2.0 */
/* The data separator: a PLL that turns flux intervals into counts of cells. */
#ifndef SHUGART_SEPARATOR_H
#define SHUGART_SEPARATOR_H

#include "codec/cells.h"
#include "lib/flux.h"

/* Pulses in the longest field: FM ones, with room for marks and noise. */
#define SHUGART_RUNS_MAX (18 * SHUGART_FIELD_MAX)

#define SHUGART_CELL 65536 /* the unit of phase */
#define SHUGART_GAIN_DEFAULT 24

struct shugart_pll {
	u32 freq; /* cells per nanosecond, times 2^32 */
	s32 phase; /* how late the last pulse was on the recovered clock */
	u32 gain; /* share of each phase error that is corrected, in 256ths */
};

struct shugart_runs {
	u32 lead; /* cells within which a mark is to be looked for */
	u32 count;
	u8 cells[SHUGART_RUNS_MAX]; /* since the pulse before; 0 for a runt */
	s8 error[SHUGART_RUNS_MAX]; /* off centre, in 256ths of a cell */
};

static inline u32 shugart_pll_cell_ns(const struct shugart_pll *pll)
{
	return U32_MAX / pll->freq;
}

/*
 * What a whole cell of phase error takes off the frequency. A high gain is for
 * following noise that lasts a few pulses, which says nothing about the speed.
 */
static inline s32 shugart_pll_pull(const struct shugart_pll *pll)
{
	u32 gain = min_t(u32, pll->gain, 48);

	return (s32)((u64)pll->freq * gain * gain >> 19);
}

u32 shugart_pll_lock(struct shugart_pll *pll, const u16 *preamble, u32 count);
void shugart_separate(struct shugart_pll *pll, struct shugart_flux flux, u32 cells,
		      struct shugart_runs *runs);

#endif
