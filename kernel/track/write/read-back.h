/* SPDX-License-Identifier: GPL-2.0 */
/* What formatting and rewriting share: reading a write back, and deciding whether to try again. */
#ifndef SHUGART_TRACK_READ_BACK_H
#define SHUGART_TRACK_READ_BACK_H

#include "track/track.h"

int shugart_read_back(struct shugart_channel *channel, struct shugart_job *job, u64 written,
		      u64 kept, bool once);
int shugart_judge_write(struct shugart_channel *channel, struct shugart_job *job, int err);

#endif
