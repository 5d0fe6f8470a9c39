// SPDX-License-Identifier: GPL-2.0
/* Where sectors go when they are written over themselves. */
#include "format/format.h"
#include "format/place.h"

void shugart_places_init(struct shugart_places *places, const struct shugart_track_map *track,
			 u32 period_ns)
{
	shugart_track_init(&places->track, track->mode, track->position, track->head);
	places->period_ns = period_ns;
}

/* Add sector @slot of @track. With no @length_ns, it has the length that it is written with. */
void shugart_places_add(struct shugart_places *places, const struct shugart_track_map *track,
			u32 slot, u32 angle_ns, u32 length_ns)
{
	struct shugart_sector *sector = places->track.sector;
	u32 i = places->track.count++;

	angle_ns %= places->period_ns;
	for (; i && sector[i - 1].angle_ns > angle_ns; i--) {
		sector[i] = sector[i - 1];
		places->length_ns[i] = places->length_ns[i - 1];
		places->slot[i] = places->slot[i - 1];
	}
	sector[i] = track->sector[slot];
	sector[i].flags &= ~SHUGART_SECTOR_AFTER_INDEX_MARK;
	sector[i].angle_ns = angle_ns;
	places->length_ns[i] =
		length_ns ?: shugart_sector_timing(track->mode, sector[i].id.size_code).span_ns;
	places->slot[i] = slot;
}

static u32 mark_ns(const struct shugart_places *places, u32 i)
{
	if (places->track.sector[i].flags & SHUGART_SECTOR_AFTER_INDEX_MARK)
		return shugart_sector_timing(places->track.mode, 0).index_mark_ns;
	return 0;
}

/* Put an index mark before the first sector, if there is room to spare for it. */
void shugart_places_add_index_mark(struct shugart_places *places)
{
	s32 ns = shugart_sector_timing(places->track.mode, 0).index_mark_ns;

	if (places->track.sector->angle_ns >= ns && shugart_places_gap(places, 0) >= 3 * ns)
		places->track.sector->flags |= SHUGART_SECTOR_AFTER_INDEX_MARK;
}

/* From the index to the end of the gap before sector @i. */
u32 shugart_places_start(const struct shugart_places *places, u32 i)
{
	return places->track.sector[i].angle_ns - mark_ns(places, i);
}

/* The length of that gap; negative if a faster drive has made the sectors overlap. */
s32 shugart_places_gap(const struct shugart_places *places, u32 i)
{
	u32 before = (i ?: places->track.count) - 1;
	u32 end = places->track.sector[before].angle_ns + places->length_ns[before];

	return (s32)(shugart_places_start(places, i) + (i ? 0 : places->period_ns) - end);
}

/* Could that gap hold a sector? */
bool shugart_places_gap_is_roomy(const struct shugart_places *places, u32 i)
{
	return shugart_places_gap(places, i) >=
	       (s32)shugart_sector_timing(places->track.mode, 0).span_ns;
}

/* The sector that comes after the longest gap. */
u32 shugart_places_longest_gap(const struct shugart_places *places)
{
	u32 longest = 0, i;

	for (i = 1; i < places->track.count; i++)
		if (shugart_places_gap(places, i) > shugart_places_gap(places, longest))
			longest = i;
	return longest;
}

/* The gap before sector @i as the formatter left it, whoever has written the data since. */
static s32 formatted_gap(const struct shugart_places *places, u32 i)
{
	u32 before = (i ?: places->track.count) - 1;
	u8 size_code = places->track.sector[before].id.size_code;

	return shugart_places_gap(places, i) + (s32)places->length_ns[before] -
	       (s32)shugart_sector_timing(places->track.mode, size_code).span_ns;
}

/* The median of those. A gap that is much longer may hold a sector whose ID cannot be read. */
s32 shugart_places_usual_gap(const struct shugart_places *places)
{
	u32 count = places->track.count, i, j;
	s32 best = (s32)places->period_ns;

	for (i = 0; i < count; i++) {
		s32 gap = formatted_gap(places, i);
		u32 no_longer = 0;

		for (j = 0; j < count; j++)
			no_longer += formatted_gap(places, j) <= gap;
		if (2 * no_longer >= count)
			best = min(best, gap);
	}
	return best;
}

/* How long one gap could be, with all the others at their shortest. */
s32 shugart_places_spare(const struct shugart_places *places)
{
	const u32 min_gap = shugart_sector_timing(places->track.mode, 0).min_gap_ns;
	u32 used = 0, i;

	for (i = 0; i < places->track.count; i++)
		used += mark_ns(places, i) + places->length_ns[i] + (i ? min_gap : 0);
	return (s32)(places->period_ns - used);
}

/* The mask of @run's sectors, in the track that they came from. */
u64 shugart_places_slots(const struct shugart_places *places, struct shugart_run run)
{
	u64 slots = 0;
	u32 i;

	for (i = 0; i < run.count; i++)
		slots |= BIT_ULL(places->slot[(run.first + i) % places->track.count]);
	return slots;
}

/**
 * shugart_places_arrange() - list a run's sectors as they are to be encoded
 * @places: the track
 * @run: which of its sectors
 * @room_ns: from the start of the first to the end of the last, at most
 * @lead_ns: of gap before the first
 * @out: gets them, with angles from the start of the flux
 *
 * Sectors move only to make room, and no further.
 *
 * Return: how much of the room they take, or -ENOSPC.
 */
int shugart_places_arrange(const struct shugart_places *places, struct shugart_run run, u32 room_ns,
			   u32 lead_ns, struct shugart_track_map *out)
{
	const struct shugart_track_map *track = &places->track;
	const s32 min_gap = shugart_sector_timing(track->mode, 0).min_gap_ns;
	const u32 origin = shugart_places_start(places, run.first);
	s32 offset[SHUGART_MAX_SECTORS], bound = 0, used;
	u32 n, i;

	for (n = 0; n < run.count; n++) {
		i = (run.first + n) % track->count;
		offset[n] = max_t(s32, bound,
				  shugart_places_start(places, i) - origin +
					  (i < run.first ? places->period_ns : 0));
		bound = offset[n] + mark_ns(places, i) + places->length_ns[i] + min_gap;
	}
	used = min_t(s32, bound - min_gap, room_ns);

	shugart_track_init(out, track->mode, track->position, track->head);
	out->count = run.count;
	for (bound = used; n--; bound = offset[n] - min_gap) {
		i = (run.first + n) % track->count;
		offset[n] =
			min_t(s32, offset[n], bound - mark_ns(places, i) - places->length_ns[i]);
		if (offset[n] < 0)
			return -ENOSPC;
		out->sector[n] = track->sector[i];
		out->sector[n].angle_ns = lead_ns + offset[n] + mark_ns(places, i);
	}
	return used;
}
