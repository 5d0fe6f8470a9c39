/* SPDX-License-Identifier: GPL-2.0 */
/* The flux of sectors that failed, kept for recovery once the revolution is over. */
#ifndef SHUGART_TRACK_RECOVER_H
#define SHUGART_TRACK_RECOVER_H

#include "format/format.h"
#include "track/job.h"

#define SHUGART_FAILED_SECTORS 32
#define SHUGART_FAILED_FLUX 120000 /* a revolution */

struct shugart_failed_sector {
	u32 slot;
	struct shugart_sector_flux from; /* no size once it has been tried */
	struct shugart_attempt attempt;
};

struct shugart_failed_sectors {
	const struct shugart_job *owner;
	u32 count, used;
	struct shugart_failed_sector sector[SHUGART_FAILED_SECTORS];
	u16 flux[SHUGART_FAILED_FLUX];
	struct shugart_recovery recovery;
};

void shugart_failed_begin(struct shugart_failed_sectors *failed, const struct shugart_job *job);
void shugart_failed_keep(struct shugart_failed_sectors *failed, u32 slot,
			 const struct shugart_sector_flux *from);

#endif
