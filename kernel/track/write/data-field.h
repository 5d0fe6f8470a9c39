/* SPDX-License-Identifier: GPL-2.0 */
/* Replaces data fields behind their IDs, as a controller chip does. */
#ifndef SHUGART_TRACK_WRITE_SECTOR_H
#define SHUGART_TRACK_WRITE_SECTOR_H

#include "track/read/find-id.h"
#include "track/job.h"

/* One revolution's writes. */
struct shugart_sector_writes {
	bool steady; /* the CPU kept time in rehearsal, and has done since */
	u64 sectors; /* that have been encoded */
	struct shugart_mode mode; /* at which */
	u32 encoded[SHUGART_MAX_SECTORS + 1]; /* where each sector's flux starts in the buffer */
};

int shugart_writes_prepare(struct shugart_sector_writes *writes, struct shugart_channel *channel,
			   const struct shugart_job *job);
bool shugart_writes_allow(const struct shugart_sector_writes *writes,
			  const struct shugart_id_search *search, const struct shugart_job *job,
			  u32 slot);
int shugart_write_sector(struct shugart_sector_writes *writes,
			 const struct shugart_id_search *search, struct shugart_job *job, u32 slot);

#endif
