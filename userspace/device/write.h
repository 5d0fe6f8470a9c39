/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of writing an image share. */
#ifndef SHUGARTCTL_WRITE_H
#define SHUGARTCTL_WRITE_H

#include "device/device.h"
#include "shugartctl/ui/ui.h"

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
	u32 positions, heads; /* that the drive has, as far as is known */
	bool in_place; /* the disk has the image's format already */
	struct flux_writing flux; /* with no source unless the flux itself is written */
};

/* The density of the image's first track that has sectors, or else of its flux. */
static inline bool writing_is_high(const struct writing *writing)
{
	image_for_each(writing->image, cylinder, head)
		if (writing->image->track[cylinder][head]->count)
			return shugart_mode_is_high(writing->image->track[cylinder][head]->mode);
	return writing->flux.high;
}

/* write-tracks.c */
bool is_to_write(const struct writing *writing, u32 cylinder, u32 head);
int write_disk(struct writing *writing, const struct options *options, struct outcome outcome,
	       const char *verb);

/* write-reach.c */
int find_stop(struct writing *writing, u32 last);
int find_heads(struct writing *writing);

/* write-leftovers.c */
int erase_track(struct writing *writing, u32 cylinder, u32 head);
int settle_shape(struct writing *writing, const struct shugart_disk_map *meant);

/* write-flux.c */
int check_flux_track(const struct writing *writing, u32 cylinder, u32 head);
int write_flux_track(struct writing *writing, u32 cylinder, u32 head, struct track *read_back);

#endif
