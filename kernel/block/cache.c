// SPDX-License-Identifier: GPL-2.0
/*
 * The track cache. It is write-through, and lasts only while the motor runs, so
 * reading a disk a second time really reads it.
 */
#include "block/bus.h"

void shugart_cache_drop(struct shugart_unit *unit)
{
	memset(unit->cache->good, 0, sizeof(unit->cache->good));
	memset(unit->cache->bad, 0, sizeof(unit->cache->bad));
}

static struct shugart_job *start_job(struct shugart_unit *unit, u32 number)
{
	struct shugart_job *job = &unit->bus->scratch->job;

	*job = (struct shugart_job){ .data = unit->cache->data[number] };
	shugart_geometry_track(&unit->geometry, number, &job->track);
	return job;
}

/*
 * Bring @sectors of track @number into the cache, and with them the rest of the
 * track. Returns those that are there.
 */
u64 shugart_cache_fill(struct shugart_unit *unit, u32 number, u64 sectors)
{
	struct shugart_cache *cache = unit->cache;
	u64 had = cache->good[number], known = had | cache->bad[number];
	struct shugart_job *job;
	int err;

	if (!(sectors & ~known))
		return sectors & had;

	job = start_job(unit, number);
	job->read = sectors & ~known;
	job->ahead = shugart_track_all(&job->track) & ~known & ~sectors;
	err = shugart_job_run(unit, job);
	if (err && err != -EBADMSG)
		return 0;

	cache->good[number] |= job->good;
	cache->bad[number] |= job->read;
	return sectors & (had | job->good);
}

/* Write @sectors from the cache to the disk. Returns those that read back. */
u64 shugart_cache_store(struct shugart_unit *unit, u32 number, u64 sectors)
{
	struct shugart_job *job = start_job(unit, number);
	int err;

	unit->cache->good[number] &= ~sectors;
	unit->cache->bad[number] &= ~sectors;
	job->write = sectors;
	err = unit->bus->engine->live ? shugart_job_run(unit, job) : shugart_rewrite(unit, job);
	if (job->touched && unit->geometry.flags & SHUGART_DOUBLE_STEP)
		shugart_warn_narrow(unit);
	if (err && err != -EBADMSG)
		return 0;

	unit->cache->good[number] |= job->good;
	return job->good;
}
