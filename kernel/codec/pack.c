// SPDX-License-Identifier: GPL-2.0
/* Turns separated flux into words of cells, for a field whose start is known. */
#include "codec/field.h"
#include "lib/outcome.h"

/**
 * shugart_pack() - set out the cells of a field
 * @runs: from the pulse before the field on
 * @skip: cells after that pulse that are not yet the field's
 * @count: cells in the field; at most 16 for each word of @cells
 * @cells: receives them, the first as the highest bit
 * @field: is cleared, and gets its end, its margin and its strained pulses
 *
 * Return: 0 or SHUGART_FLUX_ENDS.
 */
int shugart_pack(const struct shugart_runs *runs, u32 skip, u32 count, struct shugart_cells *cells,
		 struct shugart_field *field)
{
	const u32 end = runs->count;
	u32 worst = 0, strained = 0, i;
	s32 at = -1 - (s32)skip;

	memset(cells->word, 0, DIV_ROUND_UP(count, 16) * sizeof(*cells->word));
	for (i = 0; i < end && at + runs->cells[i] < (s32)count; i++) {
		u32 error = abs(runs->error[i]);

		at += runs->cells[i];
		if (unlikely(!runs->cells[i] || at < 0)) {
			strained++;
			continue;
		}
		cells->word[(u32)at / 16] |= 0x8000 >> (u32)at % 16;
		worst = max(worst, error);
		strained += error >= SHUGART_STRAINED_ERROR;
	}
	*field = (struct shugart_field){
		.strained = strained,
		.margin = (128 - worst) * 100 / 128,
		.end = i,
	};
	return i < end || at + 1 == count ? 0 : SHUGART_FLUX_ENDS;
}
