// SPDX-License-Identifier: GPL-2.0
/*
 * Decides each pulse again, against a clock that is fitted to the flux on both
 * sides of it. A PLL knows only the past, so it must either lag behind wow or
 * follow jitter; this does neither.
 */
#include "codec/recovery.h"

static void average_blocks(struct shugart_mean *mean, const u16 *ns,
			   const struct shugart_runs *runs, u32 blocks)
{
	u32 time = 0, cells = 0, block, i;

	for (block = 0; block < blocks; block++) {
		mean[block] = (struct shugart_mean){};
		for (i = block * SHUGART_BLOCK; i < (block + 1) * SHUGART_BLOCK; i++) {
			time += ns[i];
			cells += runs->cells[i];
			mean[block].ns += time;
			mean[block].cells += cells;
		}
	}
}

/* The clock near one block: a point on it, and its frequency as in the PLL. */
struct line {
	s64 ns, cells; /* the latter times SHUGART_CELL */
	u32 freq;
};

static struct line fit(const struct shugart_mean *mean, u32 blocks, u32 block)
{
	const struct shugart_mean *near = mean + clamp(block, 1U, blocks - 2) - 1;
	const struct shugart_mean *wide = mean + clamp(block, 2U, blocks - 3) - 2;
	u64 cells = wide[4].cells + wide[3].cells - wide[1].cells - wide[0].cells;
	u64 ns = wide[4].ns + wide[3].ns - wide[1].ns - wide[0].ns;

	return (struct line){
		div_u64(near[0].ns + near[1].ns + near[2].ns, 3 * SHUGART_BLOCK),
		div_u64((near[0].cells + near[1].cells + near[2].cells) * SHUGART_CELL,
			3 * SHUGART_BLOCK),
		ns ? div_u64(cells << 32, ns) : 0,
	};
}

/* @flux is what recovery->decoder.runs were separated from. */
void shugart_smooth(struct shugart_recovery *recovery, struct shugart_flux flux)
{
	struct shugart_runs *runs = &recovery->decoder.runs;
	const u32 blocks = runs->count / SHUGART_BLOCK;
	s64 time = 0, before = 0;
	struct line line = {};
	u32 i;

	if (blocks < 5)
		return;
	average_blocks(recovery->mean, flux.ns, runs, blocks);
	for (i = 0; i < runs->count; i++) {
		s64 at, cell;

		if (!(i % SHUGART_BLOCK))
			line = fit(recovery->mean, blocks, i / SHUGART_BLOCK);
		time += flux.ns[i];
		at = line.cells + ((time - line.ns) * line.freq >> 16);
		cell = max((at + SHUGART_CELL / 2) >> 16, before);
		runs->cells[i] = min_t(s64, cell - before, U8_MAX);
		runs->error[i] = (s8)((s16)at >> 8);
		before = cell;
	}
}
