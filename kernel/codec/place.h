/* SPDX-License-Identifier: GPL-2.0 */
/* Encodes a track whose sectors have given places, starting in any gap. */
#ifndef SHUGART_PLACE_H
#define SHUGART_PLACE_H

#include "codec/track.h"

/* Lengths in bytes. */
struct shugart_places {
	u32 total; /* one revolution */
	u16 at[SHUGART_MAX_SECTORS]; /* from the index to each ID's preamble, ascending */
};

/* Where a write begins and ends, and the filler that is sent on both sides of it. */
struct shugart_splice {
	u32 first; /* the slot after it */
	u32 gap; /* the least that must be left free before that */
	u32 lead; /* filler before the first sector */
	u32 length; /* of it all */
};

u32 shugart_place_start(const struct shugart_track *track, const struct shugart_places *places,
			u32 slot);
s32 shugart_place_gap(const struct shugart_track *track, const struct shugart_places *places,
		      u32 slot);
int shugart_encode_placed(struct shugart_encoder *encoder, const struct shugart_track *track,
			  const u8 *data, const struct shugart_places *places,
			  const struct shugart_splice *splice);

#endif
