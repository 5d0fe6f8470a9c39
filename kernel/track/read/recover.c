// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the flux of sectors that failed. There is no time to decode it again
 * between two sectors, so that waits for the end of the revolution.
 */
#include "track/read/recover.h"

/* Call before each revolution. A job's votes carry over from one to the next. */
void shugart_failed_begin(struct shugart_failed_sectors *failed, const struct shugart_job *job)
{
	u32 i;

	if (failed->owner != job || !job->passes)
		failed->count = 0;
	for (i = 0; i < failed->count; i++)
		failed->sector[i].from.size = 0;
	failed->owner = job;
	failed->used = 0;
}

void shugart_failed_keep(struct shugart_failed_sectors *failed, u32 slot,
			 const struct shugart_sector_flux *from)
{
	struct shugart_failed_sector *sector = failed->sector;
	u16 *copy = failed->flux + failed->used;

	while (sector < failed->sector + failed->count && sector->slot != slot)
		sector++;
	if (sector == failed->sector + SHUGART_FAILED_SECTORS ||
	    from->flux.count > SHUGART_FAILED_FLUX - failed->used)
		return;
	if (sector == failed->sector + failed->count) {
		memset(sector, 0, sizeof(*sector));
		sector->slot = slot;
		failed->count++;
	}

	memcpy(copy, from->flux.ns, from->flux.count * sizeof(*copy));
	failed->used += from->flux.count;
	sector->from = *from;
	sector->from.flux.ns = copy;
}
