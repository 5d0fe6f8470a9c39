/* SPDX-License-Identifier: GPL-2.0 */
/* The flux of sectors that failed, kept for recovery once the turn is over. */
#ifndef SHUGART_SALVAGE_H
#define SHUGART_SALVAGE_H

#include "block/job.h"
#include "codec/recover.h"

#define SHUGART_SALVAGE_SECTORS 32
#define SHUGART_SALVAGE_FLUX 120000 /* a revolution */

struct shugart_salvage {
	const struct shugart_job *owner;
	u32 count, used;
	struct shugart_casualty {
		u32 slot;
		struct shugart_take take; /* no length once it has been tried */
		struct shugart_attempt attempt;
	} casualty[SHUGART_SALVAGE_SECTORS];
	u16 flux[SHUGART_SALVAGE_FLUX];
	struct shugart_recovery recovery;
};

void shugart_salvage_begin(struct shugart_salvage *salvage, struct shugart_job *job);
void shugart_salvage_keep(struct shugart_salvage *salvage, u32 slot, struct shugart_flux flux,
			  u32 missed_ns);
void shugart_salvage_run(struct shugart_unit *unit, struct shugart_job *job);

#endif
