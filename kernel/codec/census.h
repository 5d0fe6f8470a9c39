/* SPDX-License-Identifier: GPL-2.0 */
/* Works out a disk's track layouts from the IDs seen on some of its tracks. */
#ifndef SHUGART_CENSUS_H
#define SHUGART_CENSUS_H

#include "codec/geometry.h"

/* The IDs of one track or of several that are alike. Starts zeroed. */
struct shugart_census {
	struct shugart_mode mode;
	u32 total;
	u16 cylinders[256], heads[256]; /* how often each value was seen */
	u16 numbers[SHUGART_MAX_SIZE_CODE + 1][256];
};

void shugart_census_add(struct shugart_census *census, struct shugart_mode mode,
			struct shugart_id id);
void shugart_census_merge(struct shugart_census *into, const struct shugart_census *from);
u8 shugart_census_cylinder(const struct shugart_census *census);
bool shugart_census_geometry(const struct shugart_census *track0, struct shugart_census *head0,
			     const struct shugart_census *head1, struct shugart_geometry *geometry);

#endif
