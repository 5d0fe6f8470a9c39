/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds where a field starts, without a PLL and cheaply enough for a capture
 * loop. In FM and MFM alike a field follows a run of zeros, with pulses two
 * cells apart. Three such intervals add up to six cells, and the start of a
 * mark to ten (MFM) or three (FM); jitter moves only the two ends of a sum.
 */
#ifndef SHUGART_PREAMBLE_H
#define SHUGART_PREAMBLE_H

#include "format/ibm/ibm.h"

#define SHUGART_PREAMBLE_MIN 20 /* intervals */
/* The mark has begun at most this many intervals before it is noticed. */
#define SHUGART_PREAMBLE_LAG 4

struct shugart_ibm_preamble {
	u32 low, range;
	u32 last, pair;
	u32 run;
};

static inline void shugart_ibm_preamble_init(struct shugart_ibm_preamble *preamble,
					     struct shugart_mode mode)
{
	u32 cell = shugart_cell_ns(mode);

	*preamble = (struct shugart_ibm_preamble){
		.low = cell * 9 / 2,
		.range = cell * 3,
	};
}

/* Returns the preamble's length in intervals once it has ended, or else 0. */
static inline u32 shugart_ibm_preamble_feed(struct shugart_ibm_preamble *preamble, u32 interval)
{
	u32 inside = preamble->pair + interval - preamble->low <= preamble->range;
	u32 run = preamble->run;

	preamble->pair = preamble->last + interval;
	preamble->last = interval;
	/* Random data makes a branch on @inside alone unpredictable. */
	preamble->run = (run + 1) & -inside;
	return unlikely(run >= SHUGART_PREAMBLE_MIN) && !inside ? run : 0;
}

#endif
