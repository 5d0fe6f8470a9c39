/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sectors that were lost when another was written. Memory has their only copy, so
 * reads are served from it while their disk stays in, and SHUGART_GET_RESCUED
 * gives it out to the administrator even after that.
 */
#ifndef SHUGART_BLOCK_RESCUE_H
#define SHUGART_BLOCK_RESCUE_H

#include <linux/list.h>

#include "media/media.h"

struct shugart_rescue {
	const struct shugart_medium_state *disk;
	struct shugart_log *log;
	struct list_head sectors; /* oldest first */
	u32 count;
};

/* A track in the cache, and where it is on which disk. */
struct shugart_cached_track {
	struct shugart_track_map map;
	u8 *data;
	u32 generation;
	u32 offset; /* on the device */
};

void shugart_rescue_init(struct shugart_rescue *rescue, const struct shugart_medium_state *disk,
			 struct shugart_log *log);
void shugart_rescue_keep(struct shugart_rescue *rescue, const struct shugart_cached_track *track,
			 u64 sectors);
u64 shugart_rescue_read(struct shugart_rescue *rescue, const struct shugart_cached_track *track);
void shugart_rescue_drop(struct shugart_rescue *rescue, const struct shugart_cached_track *track,
			 u64 sectors);
bool shugart_rescue_serving(const struct shugart_rescue *rescue);
int shugart_rescue_get(const struct shugart_rescue *rescue, struct shugart_rescued *request,
		       bool of_any_disk);
void shugart_rescue_free(struct shugart_rescue *rescue);

#endif
