/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a whole track, in one opening of WRITE GATE. */
#ifndef SHUGART_TRACK_WRITE_TRACK_H
#define SHUGART_TRACK_WRITE_TRACK_H

#include "track/write/splice.h"

int shugart_write_track_anew(struct shugart_splicer *splicer, struct shugart_channel *channel,
			     struct shugart_job *job);
int shugart_write_track_in_place(struct shugart_splicer *splicer, struct shugart_channel *channel,
				 struct shugart_job *job, u64 *start_before, s32 shift_ns);

#endif
