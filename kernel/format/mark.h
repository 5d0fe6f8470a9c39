/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a mark by its own pulses, for formats that have no preamble to rely on. */
#ifndef SHUGART_FORMAT_MARK_H
#define SHUGART_FORMAT_MARK_H

#include "format/format.h"

/* A mark's cells are the bits of a number, the highest first. The last must have a pulse. */
bool shugart_find_mark(u32 mark, u32 cell_ns, struct shugart_flux flux, u32 *cursor,
		       struct shugart_pll *pll);
void shugart_refine_lock(u32 mark, struct shugart_flux flux, u32 cursor, struct shugart_pll *pll);
void shugart_mark_arm(struct shugart_trigger *outer, u32 mark, u32 cell_ns, u32 cells_after);
bool shugart_mark_watch(void *context, u32 interval);

#endif
