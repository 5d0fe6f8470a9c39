/* SPDX-License-Identifier: GPL-2.0 */
/* One capture from READ DATA and one emission on WRITE DATA. */
#ifndef SHUGART_TRANSFER_H
#define SHUGART_TRANSFER_H

#include "compat/portable.h"

/* Enough for one and a quarter turns of a disk with 32 sector holes. */
#define SHUGART_INDEX_EDGES 48

/* Times are those of ktime_get(), and flux is in nanoseconds between pulses. */
struct shugart_capture {
	u16 *flux;
	u32 size;
	u32 window_ns;
	/*
	 * Optional. An engine that sees pulses as they come calls it for each,
	 * with interrupts off, and stops when it returns true.
	 */
	bool (*watch)(void *context, u32 interval);
	void *context;
	bool want_index;

	/* Results, which callers zero. */
	s64 start; /* of the first interval */
	u32 count;
	u32 stalls;
	u32 edges;
	u32 edge_ns[SHUGART_INDEX_EDGES]; /* of INDEX, since @start */
};

struct shugart_emission {
	const u16 *flux;
	u32 count;
	u32 tolerance_ns; /* a pulse later than this spoils the write */
	s64 start; /* when to open WRITE GATE */
	u32 slack_ns; /* any later than this, leave it shut */

	/* Results, which callers zero. */
	bool opened;
	u32 open_ns; /* for how long */
};

#endif
