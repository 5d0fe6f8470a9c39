/* SPDX-License-Identifier: GPL-2.0 */
/* Decodes captured data fields, and decides what each means for its job. */
#ifndef SHUGART_TRACK_CHECK_SECTOR_H
#define SHUGART_TRACK_CHECK_SECTOR_H

#include "track/track.h"

void shugart_check_sector(struct shugart_channel *channel, struct shugart_job *job, u32 slot,
			  const struct shugart_sector_flux *from, bool stalled);
void shugart_recover_sectors(struct shugart_channel *channel, struct shugart_job *job);
void shugart_doubt_sectors(struct shugart_job *job, u64 read, u64 good);

#endif
