/* SPDX-License-Identifier: GPL-2.0 */
/* Makes sure that a disk which could not be watched is still the same one. */
#ifndef SHUGART_MEDIA_REVALIDATE_H
#define SHUGART_MEDIA_REVALIDATE_H

#include "media/state.h"

int shugart_medium_revalidate(struct shugart_medium *medium);
int shugart_medium_revalidate_track(struct shugart_medium *medium,
				    const struct shugart_track_map *track);

#endif
