/* SPDX-License-Identifier: GPL-2.0 */
/* Listens to a track of which nothing is known. */
#ifndef SHUGART_TRACK_LISTEN_H
#define SHUGART_TRACK_LISTEN_H

#include "track/track.h"

int shugart_listen_for(struct shugart_channel *channel, u32 ns, struct shugart_sight *sight);

#endif
