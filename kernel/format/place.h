/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where sectors go when they are written over themselves. A disk's flaws may lie in
 * its gaps, so a sector that is moved may not survive.
 */
#ifndef SHUGART_FORMAT_PLACE_H
#define SHUGART_FORMAT_PLACE_H

#include "format/track-map.h"

/* A track's sectors in the order of their angles. */
struct shugart_places {
	struct shugart_track_map track;
	u32 period_ns;
	u32 length_ns[SHUGART_MAX_SECTORS]; /* from the start of each to the end of its data */
	u8 slot[SHUGART_MAX_SECTORS]; /* that each has in the track that it came from */
};

/* Sectors that follow each other, and may cross the index. */
struct shugart_run {
	u32 first, count;
};

void shugart_places_init(struct shugart_places *places, const struct shugart_track_map *track,
			 u32 period_ns);
void shugart_places_add(struct shugart_places *places, const struct shugart_track_map *track,
			u32 slot, u32 angle_ns, u32 length_ns);
void shugart_places_add_index_mark(struct shugart_places *places);
u32 shugart_places_start(const struct shugart_places *places, u32 i);
s32 shugart_places_gap(const struct shugart_places *places, u32 i);
bool shugart_places_gap_is_roomy(const struct shugart_places *places, u32 i);
u32 shugart_places_longest_gap(const struct shugart_places *places);
s32 shugart_places_usual_gap(const struct shugart_places *places);
s32 shugart_places_spare(const struct shugart_places *places);
u64 shugart_places_slots(const struct shugart_places *places, struct shugart_run run);
int shugart_places_arrange(const struct shugart_places *places, struct shugart_run run, u32 room_ns,
			   u32 lead_ns, struct shugart_track_map *out);

#endif
