/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The track cache. It is write-through, and lasts only until the motor stops or
 * the device is opened again, so reading a disk a second time really reads it.
 * It remembers for longer which sectors have been given up.
 */
#ifndef SHUGART_BLOCK_CACHE_H
#define SHUGART_BLOCK_CACHE_H

#include "block/rescue.h"

struct shugart_cache;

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
