/* SPDX-License-Identifier: GPL-2.0 */
/* One revolution of a job. */
#ifndef SHUGART_TRACK_READ_H
#define SHUGART_TRACK_READ_H

#include "track/track.h"

int shugart_read_revolution(struct shugart_channel *channel, struct shugart_job *job, u8 size_code);

#endif
