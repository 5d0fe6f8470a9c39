/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a disk's density and shape. */
#ifndef SHUGART_MEDIA_IDENTIFY_H
#define SHUGART_MEDIA_IDENTIFY_H

#include "media/state.h"

int shugart_medium_scout(struct shugart_medium *medium, enum shugart_density *density);
int shugart_medium_identify(struct shugart_medium *medium);
int shugart_medium_forecast(struct shugart_medium *medium, struct shugart_write write);

#endif
