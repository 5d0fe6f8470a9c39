/* SPDX-License-Identifier: GPL-2.0 */
/* What the two ways to write an image share. */
#ifndef SHUGARTCTL_WRITE_H
#define SHUGARTCTL_WRITE_H

#include "shugartctl/device.h"

/* A file of flux, on its way to the disk. */
struct flux_writing {
	struct flux_source *source;
	u32 stride; /* the file's tracks for each of the image's cylinders */
	bool high; /* the density of the last track that showed one */
	u32 period_ns[2]; /* of the drive at each density; 0 until it is measured */
	u32 cue_ns; /* from the index hole to where a revolution starts, on a hard-sectored disk */
	u32 unverified; /* tracks in which no sector could be decoded */
	u32 erased;
};

struct writing {
	struct device *device;
	struct image *image;
	u32 stride; /* steps for each of the image's cylinders */
	bool in_place; /* the disk has the image's format already */
	struct flux_writing flux; /* with no source unless the flux itself is written */
};

/* write-flux.c */
int check_flux_track(const struct writing *writing, u32 cylinder, u32 head);
int write_flux_track(struct writing *writing, u32 cylinder, u32 head, struct track *read_back);

#endif
