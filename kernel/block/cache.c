// SPDX-License-Identifier: GPL-2.0
/*
 * The track cache. It is write-through, and lasts only until the motor stops or the device is
 * opened again, so reading a disk a second time really reads it. It remembers for longer which
 * sectors have been given up. Its masks have a bit for each sector of a track.
 */
#include <linux/vmalloc.h>

#include "block/cache.h"

struct shugart_cache {
	struct shugart_medium *medium;
	struct shugart_rescue *rescue;
	struct shugart_cached_track track; /* the one that is being read or written */

	u32 epoch; /* the medium's cache_epoch that @good and @bad are for */
	u64 good[SHUGART_MAX_TRACKS]; /* read or verified */
	u64 bad[SHUGART_MAX_TRACKS]; /* has failed to read, so it is not read ahead */
	u32 map_epoch; /* the medium's map_epoch that the masks below are for */
	u64 given_up[SHUGART_MAX_TRACKS]; /* has failed every retry since the device was opened */
	u64 unwritable[SHUGART_MAX_TRACKS]; /* has failed every try at writing it */
	u64 obstacles[SHUGART_MAX_TRACKS]; /* is unreadable, so a write of its track was refused */
	u8 data[SHUGART_MAX_TRACKS][SHUGART_MAX_TRACK_BYTES];
};

struct shugart_cache *shugart_cache_create(struct shugart_medium *medium,
					   struct shugart_rescue *rescue)
{
	struct shugart_cache *cache = vzalloc(sizeof(*cache));

	if (cache) {
		cache->medium = medium;
		cache->rescue = rescue;
	}
	return cache;
}

void shugart_cache_free(struct shugart_cache *cache)
{
	vfree(cache);
}

/* The next read or write of any bad sector is to try the disk again. */
void shugart_cache_allow_retries(struct shugart_cache *cache)
{
	memset(cache->given_up, 0, sizeof(cache->given_up));
	memset(cache->unwritable, 0, sizeof(cache->unwritable));
	memset(cache->obstacles, 0, sizeof(cache->obstacles));
}

/* Call before using the masks, as any call to the medium may have outdated them. */
static void catch_up(struct shugart_cache *cache)
{
	const struct shugart_medium_state *disk = shugart_medium_state(cache->medium);

	if (cache->map_epoch != disk->map_epoch)
		shugart_cache_allow_retries(cache);
	cache->map_epoch = disk->map_epoch;
	if (cache->epoch == disk->cache_epoch)
		return;
	cache->epoch = disk->cache_epoch;
	memset(cache->good, 0, sizeof(cache->good));
	memset(cache->bad, 0, sizeof(cache->bad));
}

u8 *shugart_cache_data(struct shugart_cache *cache, u32 number)
{
	return cache->data[number];
}

/* The sectors of track @number that have failed to read. */
u64 shugart_cache_bad(struct shugart_cache *cache, u32 number)
{
	catch_up(cache);
	return cache->bad[number];
}

static struct shugart_cached_track *choose_track(struct shugart_cache *cache,
						 struct shugart_medium_place place)
{
	struct shugart_cached_track *track = &cache->track;

	shugart_medium_track(cache->medium, place.number, &track->map);
	track->data = cache->data[place.number];
	track->generation = shugart_medium_state(cache->medium)->generation;
	track->offset = place.offset;
	return track;
}

/*
 * Bring @sectors into the cache, and with them the rest of the track. Returns those that are
 * there. One that has been given up is tried again only if the caller is to @insist.
 */
u64 shugart_cache_fill(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
		       bool insist)
{
	const u32 number = place.number;
	struct shugart_request request = { SHUGART_OP_READ };
	struct shugart_cached_track *track;
	struct shugart_result result = {};
	u64 had;
	int err;

	catch_up(cache);
	if (!insist) {
		cache->bad[number] |= sectors & cache->given_up[number];
		sectors &= ~cache->given_up[number];
	}
	if (!(sectors & ~cache->good[number]))
		return sectors;

	track = choose_track(cache, place);
	cache->good[number] |=
		shugart_medium_copy_detected(cache->medium, &track->map, track->data);
	cache->good[number] |= shugart_rescue_read(cache->rescue, track);
	had = cache->good[number];
	request.track = &track->map;
	request.data = track->data;
	request.sectors = sectors & ~had;
	request.ahead = GENMASK_ULL(track->map.count - 1, 0) & ~had & ~cache->bad[number] &
			~sectors;
	err = request.sectors ? shugart_medium_run(cache->medium, &request, &result) : 0;
	if (err && err != SHUGART_BAD_SECTORS)
		return 0;

	catch_up(cache);
	cache->good[number] |= result.good;
	cache->bad[number] = (cache->bad[number] | request.sectors) & ~result.good;
	/* A sector that only the CPU's stalls have spoiled may well read next time. */
	cache->given_up[number] = (cache->given_up[number] | result.faulty) & ~result.good;
	cache->obstacles[number] &= ~result.good;
	return sectors & (had | result.good);
}

/* Those of the chosen track's @sectors that its disk has as the cache does. */
static u64 compare(struct shugart_cache *cache, u64 sectors)
{
	struct shugart_cached_track *track = &cache->track;

	if (!sectors || track->generation != shugart_medium_state(cache->medium)->generation)
		return 0;
	return shugart_medium_compare(cache->medium, &track->map, track->data, sectors);
}

/* The cache has new data for @sectors. Returns those that the disk has already. */
u64 shugart_cache_unchanged(struct shugart_cache *cache, struct shugart_medium_place place,
			    u64 sectors)
{
	struct shugart_cached_track *track = choose_track(cache, place);
	u64 same = compare(cache, shugart_medium_likely_same(cache->medium, &track->map,
							     track->data, sectors));

	catch_up(cache);
	cache->good[place.number] = (cache->good[place.number] & ~sectors) | same;
	cache->given_up[place.number] &= ~same;
	cache->obstacles[place.number] &= ~same;
	shugart_rescue_drop(cache->rescue, track, same);
	return same;
}

/* If a write has lost other sectors of the chosen track, keep the @cached copies of them. */
static void rescue_neighbours(struct shugart_cache *cache, const struct shugart_result *result,
			      u64 cached)
{
	const u64 neighbours = cached | result->held;
	u64 lost = result->lost;

	if (result->overran || result->astray)
		lost |= neighbours & ~compare(cache, neighbours);
	if (lost || result->overran || result->astray)
		shugart_medium_drop_cache(cache->medium);
	shugart_rescue_keep(cache->rescue, &cache->track, lost);
}

/*
 * Write @sectors from the cache to the disk. Returns those that read back. Unless the caller is
 * to @insist, a write that has proved hopeless is not tried again.
 */
u64 shugart_cache_store(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
			bool insist)
{
	const u32 number = place.number;
	struct shugart_cached_track *track;
	struct shugart_request request;
	struct shugart_result result;
	u64 good;
	int err;

	catch_up(cache);
	cache->good[number] &= ~sectors;
	if (!insist)
		sectors &= ~cache->unwritable[number];
	if (!sectors || (!insist && cache->obstacles[number] & ~sectors))
		return 0;
	cache->bad[number] &= ~sectors;
	cache->given_up[number] &= ~sectors;
	track = choose_track(cache, place);
	request = (struct shugart_request){ SHUGART_OP_WRITE, &track->map, track->data, sectors };
	err = shugart_medium_run(cache->medium, &request, &result);
	good = err && err != SHUGART_BAD_SECTORS ? 0 : result.good;

	rescue_neighbours(cache, &result, cache->good[number]);
	shugart_rescue_drop(cache->rescue, track, good);
	catch_up(cache);
	cache->good[number] |= good;
	cache->unwritable[number] &= ~good;
	cache->obstacles[number] = result.obstacles;
	if (err == SHUGART_BAD_SECTORS)
		cache->unwritable[number] |= result.faulty;
	return good;
}
