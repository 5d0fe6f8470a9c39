/* SPDX-License-Identifier: GPL-2.0 */
/* One capture from READ DATA and one emission on WRITE DATA. */
#ifndef SHUGART_TRANSFER_H
#define SHUGART_TRANSFER_H

#include "lib/outcome.h"

#define SHUGART_SEAMS 7
#define SHUGART_STALL_PLACES 8
#define SHUGART_INDEX_BOUNCE_NS (500 * NSEC_PER_USEC)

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
	/*
	 * Optional. An engine that must break off by @limit at the latest, for a
	 * moment, asks when that would do least harm.
	 */
	s64 (*choose_seam)(void *context, s64 limit);
	void *context;
	bool ends_briefly; /* seams cost nothing, so leave little to decode after the last */
	bool want_index;
	/*
	 * An engine that has seams returns at each, with only that piece of flux, while
	 * it captures the next. The caller must then call it again soon, or stop it.
	 */
	bool in_pieces;

	/* Results, which callers zero. */
	s64 start; /* of the first interval */
	u32 piece_ns; /* from then to the start of this piece */
	u32 delay_ns; /* this piece started late by this much, or else its times are late by it */
	bool running; /* there is another piece to come */
	u32 count;
	u32 stalls;
	bool stalls_placed; /* @stall_at has the interval of each */
	u32 stall_at[SHUGART_STALL_PLACES];
	u32 seams; /* blind moments between the engine's transfers */
	u32 seam_at[SHUGART_SEAMS]; /* the interval of each, unless it is @in_pieces */
	u32 edges;
	u32 edge_ns[SHUGART_MAX_EDGES]; /* of INDEX, since @start */
	u32 bounce_ends_ns; /* until then, INDEX is still on its last pulse */
};

struct shugart_emission {
	const u16 *flux;
	u32 count;
	u32 cell_ns; /* as from shugart_class_cell_ns() */
	bool precompensated; /* by what the engine has said that it can do */
	s64 start; /* when to open WRITE GATE */
	u32 slack_ns; /* any later than this, leave it shut */
	bool rehearsal; /* for an engine that the CPU times: do it all, but with the gate shut */

	/* For an engine whose start is uncertain, and which cannot tell where its pulses are. */
	u32 lead_ns; /* of the flux, that is to go by before the gate opens */
	u32 gate_ns; /* how long to keep it open */
	u32 shut_from_ns,
		shut_until_ns; /* a part of that time for which to shut it; may be empty */
	bool sparse; /* the flux has silences, which are no sign that it has stopped */
	bool (*abort)(void *context); /* asked before the gate opens, and every few ms after */
	void *context;

	/* Results, which callers zero. */
	bool opened;
	u32 open_ns; /* for how long */
};

static inline void shugart_note_index(struct shugart_capture *capture, bool level, bool *was,
				      u32 ns)
{
	if (level && !*was && ns >= capture->bounce_ends_ns && capture->edges < SHUGART_MAX_EDGES)
		capture->edge_ns[capture->edges++] = ns;
	if (level)
		capture->bounce_ends_ns = ns + SHUGART_INDEX_BOUNCE_NS;
	*was = level;
}

#endif
