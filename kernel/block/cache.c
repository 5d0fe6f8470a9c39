// SPDX-License-Identifier: GPL-2.0
/*
 * The track cache. It is write-through, and lasts only until the motor stops or
 * the device is opened again, so reading a disk a second time really reads it.
 */
#include "block/bus.h"

/* One stall or seam must not make a sector count as different. */
#define COMPARE_PASSES 3

void shugart_cache_drop(struct shugart_unit *unit)
{
	memset(unit->cache->good, 0, sizeof(unit->cache->good));
	memset(unit->cache->bad, 0, sizeof(unit->cache->bad));
	shugart_cache_allow_retries(unit);
}

/* The next read of a bad sector is to try the disk again. */
void shugart_cache_allow_retries(struct shugart_unit *unit)
{
	memset(unit->cache->given_up, 0, sizeof(unit->cache->given_up));
}

static struct shugart_job *start_job(struct shugart_unit *unit, u32 number)
{
	struct shugart_job *job = &unit->bus->scratch->job;

	*job = (struct shugart_job){
		.data = unit->cache->data[number],
		.generation = unit->generation,
		.offset = shugart_geometry_offset(&unit->geometry, number),
	};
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
	struct shugart_job *job;
	u64 had;
	int err;

	if (!(sectors & ~cache->good[number] & ~cache->given_up[number]))
		return sectors & cache->good[number];

	job = start_job(unit, number);
	cache->good[number] |= shugart_rescue_read(unit, job);
	had = cache->good[number];
	job->read = sectors & ~had & ~cache->given_up[number];
	job->ahead = shugart_track_all(&job->track) & ~had & ~cache->bad[number] & ~sectors;
	err = job->read ? shugart_job_run(unit, job) : 0;
	if (err && err != -EBADMSG)
		return 0;

	cache->good[number] |= job->good;
	cache->bad[number] = (cache->bad[number] | job->read) & ~job->good;
	cache->given_up[number] |= job->read;
	return sectors & (had | job->good);
}

/* Returns those of @sectors that the disk has as the job does. */
static u64 compare(struct shugart_unit *unit, struct shugart_job *job, u64 sectors)
{
	u32 passes;

	job->good = 0;
	job->any_mark = true;
	for (passes = 0; passes < COMPARE_PASSES && job->good != sectors; passes++) {
		job->verify = sectors & ~job->good;
		job->write = 0;
		if (job->generation != unit->generation || shugart_job_pass(unit, job))
			return 0;
	}
	return job->good;
}

/* Of @sectors, whose new data is in the cache: those that need not be written. */
u64 shugart_cache_unchanged(struct shugart_unit *unit, u32 number, u64 sectors)
{
	struct shugart_job *job = start_job(unit, number);
	u64 likely = 0, same;
	u32 slot;

	shugart_for_each_sector(slot, sectors)
		if (shugart_ledger_has(unit->ledger, &job->track, slot,
				       shugart_job_sector(job, slot)))
			likely |= BIT_ULL(slot);
	same = compare(unit, job, likely);
	unit->cache->good[number] = (unit->cache->good[number] & ~sectors) | same;
	shugart_rescue_drop(unit, job, same);
	return same;
}

/* Write @sectors from the cache to the disk. Returns those that read back. */
u64 shugart_cache_store(struct shugart_unit *unit, u32 number, u64 sectors)
{
	bool double_step = unit->geometry.flags & SHUGART_DOUBLE_STEP;
	u64 neighbours = unit->cache->good[number] & ~sectors, good;
	struct shugart_job *job = start_job(unit, number);
	bool astray;
	int err;

	if (!sectors)
		return 0;
	unit->cache->good[number] = neighbours;
	unit->cache->bad[number] &= ~sectors;
	job->write = sectors;
	if (double_step)
		shugart_double_step_begin(unit);
	err = unit->bus->engine->live ? shugart_job_run(unit, job) : shugart_rewrite(unit, job);
	good = err && err != -EBADMSG ? 0 : job->good;
	astray = double_step && shugart_double_step_end(unit, job);

	neighbours |= job->neighbours;
	if (job->overran || astray)
		shugart_rescue_keep(unit, job, neighbours & ~compare(unit, job, neighbours));
	if (astray)
		return 0;

	shugart_rescue_drop(unit, job, good);
	unit->cache->good[number] |= good;
	return good;
}
