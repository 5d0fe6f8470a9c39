/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a whole disk into an image, by sectors or by flux. */
#ifndef SHUGARTCTL_READING_H
#define SHUGARTCTL_READING_H

#include "image/image.h"
#include "device/track-list.h"
#include "shugartctl/ui/ui.h"

struct reading {
	struct device *device;
	struct image *image;
	struct capture capture; /* no scanner to go through the block device */
	const char *checkpoint; /* may be NULL */
	bool owns_checkpoint; /* a file of that name may be replaced */
	struct itinerary itinerary;
};

typedef int track_visitor(struct reading *reading, u32 number);

/* reading.c */
bool needs_votes(const struct device *device);
u32 reading_revolutions(const struct device *device);
int reading_track(struct reading *reading, u32 number);
int reading_save(struct reading *reading);
int reading_visit(struct reading *reading, const struct options *options, const char *verb,
		  track_visitor *visit);
int reading_run(struct reading *reading, const struct options *options, const char *verb);
void reading_keep_to_map(struct reading *reading);
int disk_require_layout(const struct device *device);
int capture_disk(const struct options *options, struct source *source);

/* extra-cylinders.c */
void device_widen_reach(struct device *device);
void warn_of_extra_cylinders(struct device *device, const struct kind *kind);

#endif
