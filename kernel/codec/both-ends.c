// SPDX-License-Identifier: GPL-2.0
/*
 * Separates from both ends. A flaw upsets a PLL for some time after it, so the
 * flux just beyond a flaw is best read by a PLL that comes from the other side.
 */
#include "codec/recovery.h"

/* Agreeing on this many intervals in a row, the two are in step again. */
#define AGREEMENT 4

static u32 strain(u8 cells, s8 error)
{
	return error * error + (cells < 1 || cells > 4 ? 128 * 128 : 0);
}

/* Turn the backward pass round; its errors belong to the pulse before. */
static void mirror(struct shugart_runs *runs)
{
	u32 i, j;

	for (i = 0, j = runs->count - 1; i < j; i++, j--) {
		swap(runs->cells[i], runs->cells[j]);
		swap(runs->error[i], runs->error[j]);
	}
	for (i = 0; i + 1 < runs->count; i++)
		runs->error[i] = (s8)~runs->error[i + 1];
}

/* Settle the dispute that begins at @first, and return where it ends. */
static u32 settle(struct shugart_runs *runs, const struct shugart_runs *back, u32 first)
{
	u32 agreed = 0, end, i;
	s64 balance = 0;

	for (end = first; end < runs->count && agreed < AGREEMENT; end++)
		agreed = runs->cells[end] == back->cells[end] ? agreed + 1 : 0;
	for (i = first - min_t(u32, first, AGREEMENT); i < end; i++)
		balance += (s64)strain(runs->cells[i], runs->error[i]) -
			   strain(back->cells[i], back->error[i]);
	if (balance > 0) {
		memcpy(runs->cells + first, back->cells + first, end - first);
		memcpy(runs->error + first, back->error + first, end - first);
	}
	return end;
}

void shugart_separate_both_ends(struct shugart_recovery *recovery, struct shugart_pll pll,
				struct shugart_flux flux, u32 cells)
{
	struct shugart_runs *runs = &recovery->decoder.runs;
	struct shugart_runs *back = &recovery->backward;
	u32 i;

	shugart_separate(&pll, flux, cells, runs);
	if (!runs->count)
		return;
	for (i = 0; i < runs->count; i++)
		recovery->reversed[i] = flux.ns[runs->count - 1 - i];
	pll.phase = -pll.phase;
	shugart_separate(&pll, (struct shugart_flux){ recovery->reversed, runs->count }, U32_MAX,
			 back);
	mirror(back);

	for (i = 0; i < runs->count;)
		i = runs->cells[i] == back->cells[i] ? i + 1 : settle(runs, back, i);
}
