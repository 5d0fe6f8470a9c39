// SPDX-License-Identifier: GPL-2.0
/* The track cache. Its masks have a bit for each sector of a track. */
#include <linux/vmalloc.h>

#include "block/cache.h"

/* One stall or seam must not make a sector count as different. */
#define COMPARE_PASSES 3

struct shugart_cache {
	struct shugart_medium *medium;
	struct shugart_rescue *rescue;
	struct shugart_job job;
	struct shugart_rescue_origin origin; /* of the job */

	u32 epoch; /* the medium's, that @good and @bad are for */
	u64 good[SHUGART_MAX_TRACKS]; /* read or verified */
	u64 bad[SHUGART_MAX_TRACKS];
	u32 map_epoch; /* the medium's, that the next two are for */
	u64 given_up[SHUGART_MAX_TRACKS]; /* has failed every retry since the device was opened */
	u64 unwritable[SHUGART_MAX_TRACKS]; /* has failed every try at writing it */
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

static struct shugart_job *start_job(struct shugart_cache *cache, struct shugart_medium_place place)
{
	const struct shugart_medium_state *disk = shugart_medium_state(cache->medium);
	struct shugart_job *job = &cache->job;

	memset(job, 0, sizeof(*job));
	job->data = cache->data[place.number];
	shugart_medium_track(cache->medium, place.number, &job->track);
	cache->origin = (struct shugart_rescue_origin){ disk->generation, place.offset };
	return job;
}

/*
 * Bring @sectors into the cache, and with them the rest of the track. Returns those that are
 * there. One that has been given up is tried again only if the caller is to @insist.
 */
u64 shugart_cache_fill(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
		       bool insist)
{
	const u32 number = place.number;
	struct shugart_job *job;
	u64 had;
	int err;

	catch_up(cache);
	if (!insist) {
		cache->bad[number] |= sectors & cache->given_up[number];
		sectors &= ~cache->given_up[number];
	}
	if (!(sectors & ~cache->good[number]))
		return sectors;

	job = start_job(cache, place);
	cache->good[number] |= shugart_medium_read_kept(cache->medium, job);
	cache->good[number] |= shugart_rescue_read(cache->rescue, job);
	had = cache->good[number];
	job->read = sectors & ~had;
	job->ahead = GENMASK_ULL(job->track.count - 1, 0) & ~had & ~cache->bad[number] & ~sectors;
	err = job->read ? shugart_medium_run(cache->medium, job) : 0;
	if (err && err != SHUGART_BAD_SECTORS)
		return 0;

	catch_up(cache);
	cache->good[number] |= job->good;
	cache->bad[number] = (cache->bad[number] | job->read) & ~job->good;
	/* A sector that only the CPU's stalls have spoiled may well read next time. */
	cache->given_up[number] = (cache->given_up[number] | (job->read & job->failed)) &
				  ~job->good;
	return sectors & (had | job->good);
}

/* Returns those of @sectors that the disk has as the cache's job does. */
static u64 compare(struct shugart_cache *cache, u64 sectors)
{
	struct shugart_job *job = &cache->job;
	u32 passes;

	job->good = 0;
	job->any_mark = true;
	for (passes = 0; passes < COMPARE_PASSES && job->good != sectors; passes++) {
		job->verify = sectors & ~job->good;
		job->write = 0;
		if (cache->origin.generation != shugart_medium_state(cache->medium)->generation ||
		    shugart_medium_pass(cache->medium, job))
			return 0;
	}
	return job->good;
}

/* Of @sectors, whose new data is in the cache: those that need not be written. */
u64 shugart_cache_unchanged(struct shugart_cache *cache, struct shugart_medium_place place,
			    u64 sectors)
{
	struct shugart_job *job = start_job(cache, place);
	u64 same = compare(cache, shugart_medium_likely_same(cache->medium, job, sectors));

	catch_up(cache);
	cache->good[place.number] = (cache->good[place.number] & ~sectors) | same;
	cache->given_up[place.number] &= ~same;
	shugart_rescue_drop(cache->rescue, job, same);
	return same;
}

/*
 * Write @sectors from the cache to the disk. Returns those that read back. One that has proved
 * unwritable is tried again only if the caller is to @insist.
 */
u64 shugart_cache_store(struct shugart_cache *cache, struct shugart_medium_place place, u64 sectors,
			bool insist)
{
	const u32 number = place.number;
	u64 neighbours, good, lost;
	struct shugart_job *job;
	int err;

	catch_up(cache);
	cache->good[number] &= ~sectors;
	if (!insist)
		sectors &= ~cache->unwritable[number];
	if (!sectors)
		return 0;
	neighbours = cache->good[number];
	cache->bad[number] &= ~sectors;
	cache->given_up[number] &= ~sectors;
	job = start_job(cache, place);
	job->write = sectors;
	err = shugart_medium_run(cache->medium, job);
	good = (err && err != SHUGART_BAD_SECTORS) || job->astray ? 0 : job->good;

	lost = job->at_risk;
	neighbours |= job->held;
	if (job->overran || job->astray)
		lost |= neighbours & ~compare(cache, neighbours);
	if (lost || job->overran || job->astray)
		shugart_medium_invalidate(cache->medium);
	shugart_rescue_keep(cache->rescue, &cache->origin, job, lost);
	shugart_rescue_drop(cache->rescue, job, good);
	catch_up(cache);
	cache->good[number] |= good;
	cache->unwritable[number] &= ~good;
	/* A track or a run that does not read back fails as a whole. Stalls do not count. */
	if (err == SHUGART_BAD_SECTORS)
		cache->unwritable[number] |= job->failures ? sectors :
							     sectors & job->failed & ~good;
	return good;
}
