/* SPDX-License-Identifier: GPL-2.0 */
/* Says so when later work on a disk contradicts the shape that was found. */
#ifndef SHUGART_MEDIA_CONTRADICT_H
#define SHUGART_MEDIA_CONTRADICT_H

#include "media/state.h"

void shugart_medium_compare(struct shugart_medium *medium, const struct shugart_job *job);

#endif
