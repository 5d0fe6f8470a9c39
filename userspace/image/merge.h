/* SPDX-License-Identifier: GPL-2.0 */
/* Makes one image of several captures of a disk. */
#ifndef SHUGART_IMAGE_MERGE_H
#define SHUGART_IMAGE_MERGE_H

#include "flux/flux.h"

/* Of the sectors that are good in both images. Those of one byte over and over prove little. */
struct likeness {
	u32 same, same_filler, different;
};

/* A capture's flux, and the steps that it has for each of the merged image's tracks. */
struct merged_flux {
	struct flux_source *source;
	u32 stride;
};

void track_likeness(const struct track *a, const struct track *b, struct likeness *likeness);
struct likeness image_likeness(const struct image *a, const struct image *b);
int image_merge(struct image *into, const struct image *from);
int image_pool_votes(struct image *image, const struct merged_flux *captures, u32 count);

#endif
