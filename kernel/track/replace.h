/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a track whose every sector is new, without reading it first. */
#ifndef SHUGART_TRACK_REPLACE_H
#define SHUGART_TRACK_REPLACE_H

#include "track/track.h"

int shugart_replace_step(struct shugart_channel *channel, struct shugart_job *job);

#endif
