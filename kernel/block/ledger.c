// SPDX-License-Identifier: GPL-2.0
/* Checksums of the sectors seen on this disk. */
#include <linux/jhash.h>

#include "block/ledger.h"

void shugart_ledger_clear(struct shugart_ledger *ledger)
{
	memset(ledger, 0, sizeof(*ledger));
}

static u32 checksum(const struct shugart_track *track, const u8 *payload)
{
	return jhash(payload, shugart_sector_bytes(track->size_code), 0);
}

/* Returns false if the sector held something else before. */
bool shugart_ledger_note(struct shugart_ledger *ledger, const struct shugart_track *track, u32 slot,
			 const u8 *payload)
{
	struct shugart_ledger_page *page = &ledger->page[shugart_ledger_number(track)];
	u32 sum = checksum(track, payload);
	struct shugart_track *known = &page->track;
	int at;

	if (track->flags[slot] & SHUGART_SECTOR_BAD_CRC)
		return true;
	if (!known->sectors)
		page->breaks = ledger->breaks;
	if (!known->sectors || known->size_code != track->size_code ||
	    !shugart_mode_equal(known->mode, track->mode))
		*known = (struct shugart_track){
			.mode = track->mode,
			.position = track->position,
			.head = track->head,
			.size_code = track->size_code,
		};

	at = shugart_track_find(known, track->id[slot]);
	if (at >= 0)
		return page->sum[at] == sum;
	/* A proof reads the whole page into one track's buffer. */
	if (known->sectors < SHUGART_MAX_SECTORS &&
	    (known->sectors + 1) * shugart_sector_bytes(known->size_code) <=
		    SHUGART_MAX_TRACK_BYTES) {
		known->id[known->sectors] = track->id[slot];
		page->sum[known->sectors++] = sum;
	}
	return true;
}

/* Did the sector hold @payload when it was last seen, as far as a checksum can tell? */
bool shugart_ledger_has(const struct shugart_ledger *ledger, const struct shugart_track *track,
			u32 slot, const u8 *payload)
{
	const struct shugart_ledger_page *page = &ledger->page[shugart_ledger_number(track)];
	int at = shugart_track_find(&page->track, track->id[slot]);

	return at >= 0 && page->sum[at] == checksum(track, payload);
}

/* The sector is being overwritten. */
void shugart_ledger_forget(struct shugart_ledger *ledger, const struct shugart_track *track,
			   u32 slot)
{
	struct shugart_ledger_page *page = &ledger->page[shugart_ledger_number(track)];
	int at = shugart_track_find(&page->track, track->id[slot]);

	ledger->written = shugart_ledger_number(track);
	if (at < 0)
		return;
	page->track.sectors--;
	page->track.id[at] = page->track.id[page->track.sectors];
	page->sum[at] = page->sum[page->track.sectors];
}

void shugart_ledger_forget_track(struct shugart_ledger *ledger, const struct shugart_track *track)
{
	ledger->written = shugart_ledger_number(track);
	ledger->page[ledger->written].track.sectors = 0;
}

/*
 * The first tracks that were used hold the directory, even where it follows
 * system tracks that all disks share. The track last written tells a disk from
 * a copy that was made of it before. Returns the number of pages.
 */
u32 shugart_ledger_witnesses(const struct shugart_ledger *ledger, u32 pages[SHUGART_WITNESSES])
{
	u32 count = 0, i;

	for (i = 0; i < SHUGART_MAX_TRACKS; i++)
		if (ledger->page[i].track.sectors &&
		    (count < SHUGART_WITNESSES - 1 || i == ledger->written))
			pages[count++] = i;
	return count;
}

/* Between uses a disk may visit another machine, so expect no more of it. */
void shugart_ledger_trim(struct shugart_ledger *ledger)
{
	u32 pages[SHUGART_WITNESSES], kept = 0, i;
	u32 count = shugart_ledger_witnesses(ledger, pages);

	for (i = 0; i < SHUGART_MAX_TRACKS; i++) {
		if (kept < count && pages[kept] == i)
			kept++;
		else
			ledger->page[i].track.sectors = 0;
	}
}
