// SPDX-License-Identifier: GPL-2.0
/*
 * Sectors that were lost when another was written. Memory has their only copy, so
 * reads are served from it while their disk stays in, and SHUGART_GET_RESCUED
 * gives it out even after that.
 */
#include <linux/slab.h>

#include "block/bus.h"

/* Beyond this many, the oldest sectors of earlier disks are forgotten. */
#define RESCUED_MAX 512

struct rescued_sector {
	struct list_head link;
	u8 position, head;
	struct shugart_rescued sector;
};

static struct rescued_sector *find(struct shugart_unit *unit, const struct shugart_track *track,
				   u32 slot)
{
	struct rescued_sector *entry;

	list_for_each_entry(entry, &unit->rescued, link)
		if (entry->sector.served && entry->position == track->position &&
		    entry->head == track->head &&
		    shugart_id_equal(entry->sector.id, track->id[slot]))
			return entry;
	return NULL;
}

static void forget(struct shugart_unit *unit, struct rescued_sector *entry)
{
	list_del(&entry->link);
	kfree(entry);
	unit->stats.rescued--;
}

static void keep_one(struct shugart_unit *unit, const struct shugart_job *job, u32 slot)
{
	u32 size = shugart_sector_bytes(job->track.size_code);
	struct rescued_sector *entry;

	entry = list_first_entry_or_null(&unit->rescued, struct rescued_sector, link);
	if (unit->stats.rescued >= RESCUED_MAX && !entry->sector.served)
		forget(unit, entry);

	/* There is no other copy to fall back on, and it is less than a page. */
	entry = kzalloc(sizeof(*entry), GFP_NOIO | __GFP_NOFAIL);
	entry->position = job->track.position;
	entry->head = job->track.head;
	entry->sector.generation = job->generation;
	entry->sector.offset = job->offset + slot * size;
	entry->sector.served = job->generation == unit->generation;
	entry->sector.id = job->track.id[slot];
	memcpy(entry->sector.data, shugart_job_sector(job, slot), size);
	list_add_tail(&entry->link, &unit->rescued);
	unit->stats.rescued++;
}

/* Keep what @job has for @sectors, which can no longer be read from the disk. */
void shugart_rescue_keep(struct shugart_unit *unit, const struct shugart_job *job, u64 sectors)
{
	u32 slot;

	if (!sectors)
		return;
	shugart_for_each_sector(slot, sectors)
		if (!find(unit, &job->track, slot))
			keep_one(unit, job, slot);
	shugart_log(crit, unit,
		    "a write to cylinder %u head %u has lost sector %u (%u lost on this track); the data is kept in memory: save it with \"shugartctl rescue\"\n",
		    job->track.id->cylinder, job->track.head,
		    job->track.id[__ffs64(sectors)].number, (u32)hweight64(sectors));
}

/* Copy whatever is kept of @job's track into its data. Returns those sectors. */
u64 shugart_rescue_read(struct shugart_unit *unit, const struct shugart_job *job)
{
	u64 sectors = 0;
	u32 slot;

	for (slot = 0; slot < job->track.sectors; slot++) {
		const struct rescued_sector *entry = find(unit, &job->track, slot);

		if (!entry)
			continue;
		memcpy(shugart_job_sector(job, slot), entry->sector.data,
		       shugart_sector_bytes(job->track.size_code));
		sectors |= BIT_ULL(slot);
	}
	return sectors;
}

/* The disk has been seen to hold what was last written to @sectors. */
void shugart_rescue_drop(struct shugart_unit *unit, const struct shugart_job *job, u64 sectors)
{
	u32 slot;

	shugart_for_each_sector(slot, sectors) {
		struct rescued_sector *entry = find(unit, &job->track, slot);

		if (entry)
			forget(unit, entry);
	}
}

/* The disk in the drive may no longer be the one that they were lost from. */
void shugart_rescue_stop_serving(struct shugart_unit *unit)
{
	struct rescued_sector *entry;

	list_for_each_entry(entry, &unit->rescued, link)
		entry->sector.served = false;
}

bool shugart_rescue_serving(const struct shugart_unit *unit)
{
	return !list_empty(&unit->rescued) &&
	       list_last_entry(&unit->rescued, struct rescued_sector, link)->sector.served;
}

void shugart_rescue_free(struct shugart_unit *unit)
{
	struct rescued_sector *entry, *next;

	list_for_each_entry_safe(entry, next, &unit->rescued, link)
		forget(unit, entry);
}

int shugart_get_rescued(struct shugart_unit *unit, void *arg)
{
	struct shugart_rescued *request = arg;
	struct rescued_sector *entry;
	u32 index = 0;

	if (request->reserved)
		return -EINVAL;
	list_for_each_entry(entry, &unit->rescued, link) {
		if (index++ != request->index)
			continue;
		entry->sector.index = request->index;
		*request = entry->sector;
		return 0;
	}
	return -ENOENT;
}
