/* SPDX-License-Identifier: GPL-2.0 */
/* The sectors that memory has: the track cache, and those that were rescued from a write. */
#ifndef SHUGART_BLOCK_CACHE_H
#define SHUGART_BLOCK_CACHE_H

#include <linux/list.h>

#include "media/media.h"

struct shugart_cache;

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

/* rescue.c */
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

/* cache.c */
struct shugart_cache *shugart_cache_create(struct shugart_medium *medium,
					   struct shugart_rescue *rescue);
void shugart_cache_free(struct shugart_cache *cache);
void shugart_cache_allow_retries(struct shugart_cache *cache);
u8 *shugart_cache_data(struct shugart_cache *cache, u32 number);
u64 shugart_cache_bad(struct shugart_cache *cache, u32 number);
u64 shugart_cache_fill(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
		       bool insist);
u64 shugart_cache_unchanged(struct shugart_cache *cache, struct shugart_medium_place place,
			    u64 sectors);
u64 shugart_cache_store(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
			bool insist);

#endif
