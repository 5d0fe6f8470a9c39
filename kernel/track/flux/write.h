/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a track of raw flux, or erases one. */
#ifndef SHUGART_TRACK_WRITE_FLUX_H
#define SHUGART_TRACK_WRITE_FLUX_H

#include "track/track.h"

int shugart_write_flux(struct shugart_channel *channel, struct shugart_job *job);

#endif
