/* SPDX-License-Identifier: GPL-2.0 */
/* Undoes, before the PLL sees it, some of what worn media do to flux. */
#ifndef SHUGART_FILTER_H
#define SHUGART_FILTER_H

#include "codec/separator.h"

enum shugart_runts {
	SHUGART_RUNTS_KEEP,
	SHUGART_RUNTS_SINGLE, /* a pulse too close to another is an echo */
	SHUGART_RUNTS_PAIRED, /* both are: a wobble between two real ones */
};

u32 shugart_drop_runts(struct shugart_mode mode, enum shugart_runts runts, struct shugart_flux flux,
		       u16 *out);
void shugart_undo_peak_shift(struct shugart_mode mode, s32 share, u16 *ns, u32 count);

#endif
