/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a whole disk into an image, by sectors or by flux. */
#ifndef SHUGARTCTL_READING_H
#define SHUGARTCTL_READING_H

#include "shugartctl/files.h"
#include "shugartctl/itinerary.h"
#include "shugartctl/report.h"

#define READING_REVOLUTIONS 5 /* at most, of a track whose sectors are wanted */

struct reading {
	struct device *device;
	struct image *image;
	struct capture capture; /* no scanner to go through the block device */
	const char *checkpoint; /* may be NULL */
	struct itinerary itinerary;
};

int reading_track(struct reading *reading, u32 number, struct image *image);
int save_checkpoint(const struct image *image, const char *path);
int reading_run(struct reading *reading, const struct options *options, const char *verb);
u32 image_compare(struct image *a, struct image *b, bool absent_differs, u32 *different);
void image_compare_labels(struct image *a, struct image *b);
void reading_keep_to_map(struct reading *reading);
int disk_require_layout(const struct device *device);
int capture_disk(const struct options *options, struct source *source);

#endif
