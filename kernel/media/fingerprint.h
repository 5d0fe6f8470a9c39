/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A checksum of each sector that has been read from this disk or written to it,
 * by which the disk can be told from another. It goes by physical track and ID,
 * so it holds whatever map is in force.
 */
#ifndef SHUGART_MEDIA_FINGERPRINT_H
#define SHUGART_MEDIA_FINGERPRINT_H

#include "track/track.h"

/* The tracks that are read again to recognise the disk. */
#define SHUGART_FINGERPRINT_TRACKS 5

/* Tracks are numbered position * 2 + head. */
struct shugart_fingerprint {
	struct shugart_checksums track[SHUGART_MAX_TRACKS];
	u32 checked[SHUGART_MAX_TRACKS]; /* @breaks, when each track was first or last read */
	u32 written; /* the track that was last written */
	u32 breaks; /* times that the disk could have been swapped */
};

static inline u32 shugart_fingerprint_number(const struct shugart_track_map *track)
{
	return track->position * 2 + track->head;
}

void shugart_fingerprint_clear(struct shugart_fingerprint *fingerprint);
struct shugart_checksums *shugart_fingerprint_track(struct shugart_fingerprint *fingerprint,
						    u32 number);
u32 shugart_fingerprint_choose(const struct shugart_fingerprint *fingerprint,
			       u32 numbers[SHUGART_FINGERPRINT_TRACKS]);
void shugart_fingerprint_trim(struct shugart_fingerprint *fingerprint);

#endif
