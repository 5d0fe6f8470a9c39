// SPDX-License-Identifier: GPL-2.0
/*
 * Amiga sectors have no gap between them for the seam between two transfers. But a label is
 * nearly always zeros, so those that a seam has swallowed can be put back. The distance to the
 * next sync says how many there were, and the header's checksum then shows if that was right.
 */
#include "format/amiga/amiga.h"

/* Places count cells from the last pulse of a sync. The pulses of zeros are at odd ones. */
#define PLACE(word) ((word)*SHUGART_CELLS_PER_BYTE)
#define ZERO_CELLS 2

static u32 cells_in(u32 ns, u32 cell_ns)
{
	return (ns + cell_ns / 2) / cell_ns;
}

/* Move *@at past the first sync that fits exactly. Returns the cells passed; 0 if there is none. */
static u32 pass_sync(struct shugart_flux flux, u32 cell_ns, u32 *at)
{
	u32 last = 0, cells = 0;

	while (last != AMIGA_MARK && *at < flux.count) {
		const u32 run = cells_in(flux.ns[(*at)++], cell_ns);

		last = last << min(run, 16U) | 1;
		cells += run;
	}
	return last == AMIGA_MARK ? cells : 0;
}

/* The place of the last pulse of @flux, if that ends in a label of zeros; otherwise 0. */
static u32 place_of_end(struct shugart_flux flux, u32 cell_ns)
{
	u32 at = 0, place = 0;

	for (pass_sync(flux, cell_ns, &at); at < flux.count; at++) {
		place += cells_in(flux.ns[at], cell_ns);
		if (place > PLACE(AMIGA_LABEL) && place % ZERO_CELLS == 0)
			return 0;
	}
	return place > PLACE(AMIGA_LABEL) ? place : 0;
}

/* As a format's bridge_seam(). */
bool shugart_amiga_bridge_seam(struct shugart_mode mode, struct shugart_flux before,
			       struct shugart_flux after, struct shugart_bridge *bridge)
{
	const u32 cell_ns = shugart_cell_ns(mode), from = place_of_end(before, cell_ns);
	u32 skip = 1, at, cells, to;

	if (!from || !after.count)
		return false;
	while (skip < after.count && cells_in(after.ns[skip], cell_ns) == ZERO_CELLS)
		skip++;
	at = skip;
	cells = pass_sync(after, cell_ns, &at);
	to = PLACE(AMIGA_SPAN) - cells;
	/* The first one must be the checksum's, or that would fit with any number of zeros. */
	if (!cells || to < PLACE(AMIGA_HEADER_SUM) || to + ZERO_CELLS >= PLACE(AMIGA_DATA_SUM) ||
	    to < from || (to - from) % ZERO_CELLS)
		return false;

	*bridge = (struct shugart_bridge){
		.count = (to - from) / ZERO_CELLS,
		.interval_ns = ZERO_CELLS * shugart_flux_ns(after.ns + skip, at - skip) / cells,
		.skip = skip,
	};
	return true;
}
