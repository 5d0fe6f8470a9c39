/* SPDX-License-Identifier: GPL-2.0 */
/* Where a disk's flux intervals lie, by length and over the revolution. */
#ifndef SHUGARTCTL_ANALYSIS_H
#define SHUGARTCTL_ANALYSIS_H

#include "flux/flux.h"
#include "shugartctl/ui/ui.h"

#define BIN_NS 50
#define BINS 280 /* up to 14 us; the last has all that are longer */
#define SLICES 200 /* of a revolution */

struct spectrum {
	u32 period_ns;
	u16 count[SLICES][BINS];
};

struct analysis {
	const struct image *image;
	struct spectrum *track[IMAGE_CYLINDERS][2];
	u64 histogram[BINS];
	u32 bins; /* that are worth showing */
	u32 cylinder, head; /* the track to show */
};

void svg_draw(FILE *out, const struct analysis *analysis, const char *title);

#endif
