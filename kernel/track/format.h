/* SPDX-License-Identifier: GPL-2.0 */
/* Formats a track, and reads it back. */
#ifndef SHUGART_TRACK_FORMAT_H
#define SHUGART_TRACK_FORMAT_H

#include "track/track.h"

int shugart_format_step(struct shugart_channel *channel, struct shugart_job *job);

#endif
