/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a track whatever it holds now. */
#ifndef SHUGART_TRACK_FORMAT_H
#define SHUGART_TRACK_FORMAT_H

#include "track/track.h"

int shugart_format_step(struct shugart_channel *channel, struct shugart_job *job);

#endif
