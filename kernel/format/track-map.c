// SPDX-License-Identifier: GPL-2.0
/* A track as a list of sectors. */
#include "format/format.h"

/* Make @track one with no sectors. */
void shugart_track_init(struct shugart_track_map *track, struct shugart_mode mode, u32 position,
			u32 head)
{
	memset(track, 0, sizeof(*track));
	track->mode = mode;
	track->position = position;
	track->head = head;
}

/* Append a sector, with its data after that of the others. Returns its slot, or -ENOSPC. */
int shugart_track_add(struct shugart_track_map *track, struct shugart_id id)
{
	u32 size = id.size_code > SHUGART_MAX_SIZE_CODE ? 0 : shugart_sector_bytes(id.size_code);

	if (track->count == SHUGART_MAX_SECTORS)
		return -ENOSPC;
	if (track->bytes + size > SHUGART_MAX_TRACK_BYTES)
		size = 0;
	track->sector[track->count] =
		(struct shugart_sector){ .id = id, .size = size, .offset = track->bytes };
	track->bytes += size;
	return track->count++;
}

/* The slot of the first sector with this ID, or -ENOENT. */
int shugart_track_find(const struct shugart_track_map *track, struct shugart_id id)
{
	int slot;

	for (slot = 0; slot < track->count; slot++)
		if (shugart_id_equal(track->sector[slot].id, id))
			return slot;
	return -ENOENT;
}

/* That of its largest sector, or the largest there is if it has none yet. */
u8 shugart_track_size_code(const struct shugart_track_map *track)
{
	u8 code = track->count ? 0 : SHUGART_MAX_SIZE_CODE;
	u32 slot;

	for (slot = 0; slot < track->count; slot++)
		code = max(code, track->sector[slot].id.size_code);
	return min_t(u8, code, SHUGART_MAX_SIZE_CODE);
}

/* Put sectors that are in numerical order @interleave slots apart. Their data stays. */
void shugart_track_interleave(struct shugart_track_map *track, u32 interleave, u32 skew)
{
	u32 slot = skew % track->count, i;
	u8 goes_to[SHUGART_MAX_SECTORS];
	u64 taken = 0;

	for (i = 0; i < track->count; i++) {
		while (taken & BIT_ULL(slot))
			slot = (slot + 1) % track->count;
		taken |= BIT_ULL(slot);
		goes_to[i] = slot;
		slot = (slot + interleave) % track->count;
	}
	for (i = 0; i < track->count; i++) {
		while ((slot = goes_to[i]) != i) {
			swap(track->sector[i], track->sector[slot]);
			swap(goes_to[i], goes_to[slot]);
		}
	}
}

/* Fill @track from what a user gave. Returns NULL, or what is wrong with that. */
const char *shugart_track_from_uapi(struct shugart_track_map *track,
				    const struct shugart_track *view)
{
	const u8 known = SHUGART_SECTOR_DELETED | SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA |
			 SHUGART_SECTOR_OTHER_MARK;
	const char *why;
	u32 bytes = 0, i;

	if (view->position >= SHUGART_MAX_CYLINDERS || view->head > 1)
		return "no such track";
	if (view->sectors > SHUGART_MAX_SECTORS)
		return shugart_check_capacity(view->mode, view->sectors, 0);

	shugart_track_init(track, view->mode, view->position, view->head);
	for (i = 0; i < view->sectors; i++) {
		struct shugart_id id = view->id[i];

		if (view->flags[i] & ~known)
			return "unknown flags";
		if (id.size_code != view->size_code && view->size_code != SHUGART_MIXED_SIZES)
			return "the sectors differ in size";
		if (id.size_code > SHUGART_MAX_SIZE_CODE)
			return SHUGART_WRONG_SIZE;
		if (shugart_track_find(track, id) >= 0)
			return "two sectors have the same ID";
		shugart_track_add(track, id);
		track->sector[i].flags = view->flags[i];
		bytes += shugart_sector_bytes(id.size_code);
	}
	why = shugart_check_capacity(view->mode, view->sectors, bytes);
	for (i = 0; i < view->sectors && !why; i++)
		why = shugart_check_id(view->mode, view->id[i], view->flags[i]);
	return why;
}
