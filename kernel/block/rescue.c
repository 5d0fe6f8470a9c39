// SPDX-License-Identifier: GPL-2.0
/*
 * Sectors that were lost when another was written. Memory has their only copy, so
 * reads are served from it while their disk stays in, and SHUGART_GET_RESCUED
 * gives it out to the administrator even after that.
 */
#include <linux/slab.h>

#include "block/cache.h"

/* Beyond this many, the oldest sectors of earlier disks are forgotten. */
#define RESCUED_MAX 512

struct rescued_sector {
	struct list_head link;
	u8 position, head;
	u32 formats; /* of its track, when it was lost */
	struct shugart_rescued sector;
};

void shugart_rescue_init(struct shugart_rescue *rescue, const struct shugart_medium_state *disk,
			 struct shugart_log *log)
{
	rescue->disk = disk;
	rescue->log = log;
	INIT_LIST_HEAD(&rescue->sectors);
}

static bool is_of_this_disk(const struct shugart_rescue *rescue, const struct rescued_sector *entry)
{
	return entry->sector.generation == rescue->disk->generation;
}

/* Is it from the disk in the drive, and from a track that has not been formatted since? */
static bool is_served(const struct shugart_rescue *rescue, const struct rescued_sector *entry)
{
	return is_of_this_disk(rescue, entry) &&
	       entry->formats == rescue->disk->formats[entry->position][entry->head];
}

static struct rescued_sector *find(struct shugart_rescue *rescue,
				   const struct shugart_track_map *track, u32 slot)
{
	struct rescued_sector *entry;

	list_for_each_entry(entry, &rescue->sectors, link)
		if (is_served(rescue, entry) && entry->position == track->position &&
		    entry->head == track->head &&
		    shugart_id_equal(entry->sector.id, track->sector[slot].id))
			return entry;
	return NULL;
}

static void forget(struct shugart_rescue *rescue, struct rescued_sector *entry)
{
	list_del(&entry->link);
	kfree(entry);
	rescue->count--;
}

static void keep_one(struct shugart_rescue *rescue, const struct shugart_cached_track *track,
		     u32 slot)
{
	const struct shugart_sector *sector = &track->map.sector[slot];
	struct rescued_sector *entry;

	entry = list_first_entry_or_null(&rescue->sectors, struct rescued_sector, link);
	if (rescue->count >= RESCUED_MAX && !is_served(rescue, entry))
		forget(rescue, entry);

	/* There is no other copy to fall back on, and it is less than a page. */
	entry = kzalloc(sizeof(*entry), GFP_NOIO | __GFP_NOFAIL);
	entry->position = track->map.position;
	entry->head = track->map.head;
	entry->formats = rescue->disk->formats[entry->position][entry->head];
	entry->sector.generation = track->generation;
	entry->sector.offset = track->offset + sector->offset;
	entry->sector.id = sector->id;
	memcpy(entry->sector.data, track->data + sector->offset, sector->size);
	list_add_tail(&entry->link, &rescue->sectors);
	rescue->count++;
}

/* Keep what @track has for @sectors, which can no longer be read from the disk. */
void shugart_rescue_keep(struct shugart_rescue *rescue, const struct shugart_cached_track *track,
			 u64 sectors)
{
	u32 slot;

	if (!sectors)
		return;
	shugart_for_each_sector(slot, sectors)
		if (!find(rescue, &track->map, slot))
			keep_one(rescue, track, slot);
	shugart_log(crit, rescue->log,
		    "a write to cylinder %u head %u has lost sector %u (%u lost on this track); the data is kept in memory: save it with \"shugartctl rescue\"\n",
		    track->map.sector->id.cylinder, track->map.head,
		    track->map.sector[__ffs64(sectors)].id.number, (u32)hweight64(sectors));
}

/* Copy whatever is kept of @track into its data. Returns those sectors. */
u64 shugart_rescue_read(struct shugart_rescue *rescue, const struct shugart_cached_track *track)
{
	u64 sectors = 0;
	u32 slot;

	for (slot = 0; slot < track->map.count; slot++) {
		const struct rescued_sector *entry = find(rescue, &track->map, slot);

		if (!entry)
			continue;
		memcpy(track->data + track->map.sector[slot].offset, entry->sector.data,
		       track->map.sector[slot].size);
		sectors |= BIT_ULL(slot);
	}
	return sectors;
}

/* The disk has been seen to hold what was last written to @sectors. */
void shugart_rescue_drop(struct shugart_rescue *rescue, const struct shugart_cached_track *track,
			 u64 sectors)
{
	u32 slot;

	shugart_for_each_sector(slot, sectors) {
		struct rescued_sector *entry = find(rescue, &track->map, slot);

		if (entry)
			forget(rescue, entry);
	}
}

bool shugart_rescue_serving(const struct shugart_rescue *rescue)
{
	struct rescued_sector *entry;

	list_for_each_entry(entry, &rescue->sectors, link)
		if (is_served(rescue, entry))
			return true;
	return false;
}

/* An earlier disk may have been somebody else's, so its sectors count only if @of_any_disk. */
int shugart_rescue_get(const struct shugart_rescue *rescue, struct shugart_rescued *request,
		       bool of_any_disk)
{
	struct rescued_sector *entry;
	u32 index = 0;

	if (request->reserved)
		return -EINVAL;
	list_for_each_entry(entry, &rescue->sectors, link) {
		if (!(of_any_disk || is_of_this_disk(rescue, entry)) || index++ != request->index)
			continue;
		entry->sector.index = request->index;
		entry->sector.served = is_served(rescue, entry);
		*request = entry->sector;
		return 0;
	}
	return -ENOENT;
}

void shugart_rescue_free(struct shugart_rescue *rescue)
{
	struct rescued_sector *entry, *next;

	list_for_each_entry_safe(entry, next, &rescue->sectors, link)
		forget(rescue, entry);
}
