// SPDX-License-Identifier: GPL-2.0
/*
 * In FM, MFM and GCR alike, every interval is a whole number of cells. On a
 * blank track the amplifier's noise gives intervals of any length.
 */
#include "codec/density.h"

#define BIN_NS 50
#define BINS 256
#define CELL_MIN_NS 900
#define CELL_MAX_NS 4500
#define NEAR_MAX_NS 500
#define INTERVALS_MIN 400
/* Of the intervals, near a multiple of the cell; half of noise's are, by chance. */
#define REGULAR_PERCENT 75
/* Shortest intervals to a turn: 83,333 on a 1.2M disk, and up to 76,000 on a Macintosh's. */
#define HIGH_DENSITY_INTERVALS 80000

struct fit {
	u32 near; /* intervals that are near a multiple of the cell */
	u32 shortest_ns; /* the mean of the shortest kind that is common */
};

static struct fit fit_cell(const u16 *histogram, u32 total, u32 cell_ns)
{
	u32 reach = min_t(u32, cell_ns / 4, NEAR_MAX_NS), centre;
	struct fit fit = {};

	for (centre = cell_ns; centre + reach < BINS * BIN_NS; centre += cell_ns) {
		u32 count = 0, sum = 0, bin;

		for (bin = (centre - reach + BIN_NS / 2) / BIN_NS;
		     bin * BIN_NS + BIN_NS / 2 <= centre + reach; bin++) {
			count += histogram[bin];
			sum += histogram[bin] * (bin * BIN_NS + BIN_NS / 2);
		}
		fit.near += count;
		if (!fit.shortest_ns && count > total / 10)
			fit.shortest_ns = sum / count;
	}
	return fit;
}

/* The density at which @flux was recorded, on a disk that turns in @period_ns. */
enum shugart_density shugart_flux_density(struct shugart_flux flux, u32 period_ns)
{
	u32 total = min_t(u32, flux.count, U16_MAX), cell_ns, i;
	u16 histogram[BINS] = {};
	struct fit best = {};

	if (total < INTERVALS_MIN)
		return SHUGART_DENSITY_NONE;
	for (i = 0; i < total; i++)
		if (flux.ns[i] < BINS * BIN_NS)
			histogram[flux.ns[i] / BIN_NS]++;

	for (cell_ns = CELL_MIN_NS; cell_ns <= CELL_MAX_NS; cell_ns += cell_ns / 64) {
		struct fit fit = fit_cell(histogram, total, cell_ns);

		if (fit.near > best.near)
			best = fit;
	}
	if (100 * best.near < REGULAR_PERCENT * total || !best.shortest_ns)
		return SHUGART_DENSITY_NONE;
	return period_ns / best.shortest_ns > HIGH_DENSITY_INTERVALS ? SHUGART_DENSITY_HIGH :
								       SHUGART_DENSITY_DOUBLE;
}
