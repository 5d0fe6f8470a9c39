// SPDX-License-Identifier: GPL-2.0
/* Checksums of the sectors seen on this disk. */
#include "media/state.h"

void shugart_fingerprint_clear(struct shugart_fingerprint *fingerprint)
{
	memset(fingerprint, 0, sizeof(*fingerprint));
}

/* The checksums of track @number, for a request to keep up to date. */
struct shugart_checksums *shugart_fingerprint_track(struct shugart_fingerprint *fingerprint,
						    u32 number)
{
	if (!fingerprint->track[number].count)
		fingerprint->checked[number] = fingerprint->breaks;
	return &fingerprint->track[number];
}

/*
 * Choose the tracks to recognise the disk by, and return how many. The first that
 * were used hold the directory, even where it follows system tracks that all disks
 * share. The track last written tells a disk from a copy that was made of it before.
 */
u32 shugart_fingerprint_choose(const struct shugart_fingerprint *fingerprint,
			       u32 numbers[SHUGART_FINGERPRINT_TRACKS])
{
	u32 count = 0, i;

	for (i = 0; i < SHUGART_MAX_TRACKS; i++)
		if (fingerprint->track[i].count &&
		    (count < SHUGART_FINGERPRINT_TRACKS - 1 || i == fingerprint->written))
			numbers[count++] = i;
	return count;
}

/* Another machine may write to the disk between uses, so keep only the chosen tracks. */
void shugart_fingerprint_trim(struct shugart_fingerprint *fingerprint)
{
	u32 numbers[SHUGART_FINGERPRINT_TRACKS], kept = 0, i;
	u32 count = shugart_fingerprint_choose(fingerprint, numbers);

	for (i = 0; i < SHUGART_MAX_TRACKS; i++) {
		if (kept < count && numbers[kept] == i)
			kept++;
		else
			shugart_checksums_clear(&fingerprint->track[i]);
	}
}
