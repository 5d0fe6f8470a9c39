/* SPDX-License-Identifier: GPL-2.0 */
/* Successive revolutions of a track in the drive, each from the index. */
#ifndef SHUGARTCTL_TURNS_H
#define SHUGARTCTL_TURNS_H

#include "device/record.h"

/* With more, a high-density disk might not fit in the 4 GiB of an SCP file. */
#define TURNS_TAKEN_MAX 100

struct turns {
	struct recording recording;
	u32 count;
	struct turn turn[TURNS_TAKEN_MAX];
	struct shugart_flux tail; /* a quarter turn more, for a sector that crosses the index */
};

int turns_take(struct device *device, struct shugart_flux_track track, u32 count,
	       struct turns *turns);
void turns_scan(const struct turns *turns, struct scanner *scanner, struct track *track);
void turns_free(struct turns *turns);

#define DEFINE_TURNS(name) struct turns name __attribute__((cleanup(turns_free))) = {}

#endif
