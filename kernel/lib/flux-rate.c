// SPDX-License-Identifier: GPL-2.0
/*
 * What raw flux asks of a drive. High density has cells of about a microsecond, and
 * intervals of two of them. No other density has an interval that short.
 */
#include "lib/flux-rate.h"

#define HIGH_CELL_NS 1000
#define LONGEST_CELLS 4
/* Below a Macintosh's 2.6 us. */
#define DOUBLE_MIN_NS 2300
/* Of the intervals, within a third of a cell of a whole number; two thirds of noise's are. */
#define REGULAR_PERCENT 85
/* Every sector's preamble has more of the shortest intervals than this. */
#define SHORT_PERCENT 2

struct fit {
	u32 cell_ns; /* the mean of those that were counted */
	u32 near; /* intervals that are a whole number of cells long */
	u32 two_cells;
};

static struct fit fit_cells(struct shugart_flux flux, u32 cell_ns)
{
	struct fit fit = { cell_ns };
	u32 cells = 0, total = 0, i;

	for (i = 0; i < flux.count; i++) {
		u32 ns = flux.ns[i], whole = (ns + cell_ns / 2) / cell_ns;

		if (whole < 2 || whole > LONGEST_CELLS)
			continue;
		cells += whole;
		total += ns;
		if (abs((s32)(ns - whole * cell_ns)) > cell_ns / 3)
			continue;
		fit.near++;
		fit.two_cells += whole == 2;
	}
	if (cells)
		fit.cell_ns = (total + cells / 2) / cells;
	return fit;
}

/* @flux has at most SHUGART_MAX_WRITE_FLUX intervals. */
struct shugart_flux_rate shugart_flux_rate(struct shugart_flux flux)
{
	struct shugart_flux_rate rate = { .shortest_ns = SHUGART_NO_PULSE };
	u32 too_short = 0, i;
	struct fit fit;

	for (i = 0; i < flux.count; i++) {
		rate.length_ns += flux.ns[i];
		if (!i || flux.ns[i - 1] == SHUGART_NO_PULSE)
			continue;
		rate.shortest_ns = min_t(u32, rate.shortest_ns, flux.ns[i]);
		rate.longest_ns = max_t(u32, rate.longest_ns, flux.ns[i]);
		too_short += flux.ns[i] < DOUBLE_MIN_NS;
	}
	if (100 * too_short < SHORT_PERCENT * flux.count) {
		rate.density = SHUGART_FLUX_DOUBLE;
		return rate;
	}

	fit = fit_cells(flux, fit_cells(flux, HIGH_CELL_NS).cell_ns);
	if (100 * fit.near >= REGULAR_PERCENT * flux.count &&
	    100 * fit.two_cells >= SHORT_PERCENT * flux.count) {
		rate.density = SHUGART_FLUX_HIGH;
		rate.cell_ns = fit.cell_ns;
	}
	return rate;
}
