/* SPDX-License-Identifier: GPL-2.0 */
/* How often a job's sectors are tried. */
#ifndef SHUGART_TRACK_RETRY_H
#define SHUGART_TRACK_RETRY_H

#include "track/track.h"

int shugart_retry_step(struct shugart_channel *channel, struct shugart_job *job);

#endif
