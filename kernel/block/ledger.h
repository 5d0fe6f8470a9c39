/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A checksum of each sector that has been read from this disk or written to it,
 * by which the disk can be told from another. It goes by physical track and ID,
 * so it holds whatever geometry is in force.
 */
#ifndef SHUGART_LEDGER_H
#define SHUGART_LEDGER_H

#include "codec/geometry.h"

struct shugart_ledger_page {
	struct shugart_track track;
	u32 sum[SHUGART_MAX_SECTORS];
	u32 breaks; /* the ledger's, when this page was begun or last checked */
};

struct shugart_ledger {
	struct shugart_ledger_page page[SHUGART_MAX_TRACKS];
	u32 written; /* the page of the track that was last written */
	u32 breaks; /* times that the disk could have been swapped */
};

/* The pages by which the disk is recognised. */
#define SHUGART_WITNESSES 5

static inline u32 shugart_ledger_number(const struct shugart_track *track)
{
	return track->position * 2 + track->head;
}

void shugart_ledger_clear(struct shugart_ledger *ledger);
bool shugart_ledger_note(struct shugart_ledger *ledger, const struct shugart_track *track, u32 slot,
			 const u8 *payload);
bool shugart_ledger_has(const struct shugart_ledger *ledger, const struct shugart_track *track,
			u32 slot, const u8 *payload);
void shugart_ledger_forget(struct shugart_ledger *ledger, const struct shugart_track *track,
			   u32 slot);
void shugart_ledger_forget_track(struct shugart_ledger *ledger, const struct shugart_track *track);
u32 shugart_ledger_witnesses(const struct shugart_ledger *ledger, u32 pages[SHUGART_WITNESSES]);
void shugart_ledger_trim(struct shugart_ledger *ledger);

#endif
