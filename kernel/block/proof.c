// SPDX-License-Identifier: GPL-2.0
/* Proves that a disk that could not be watched is still the same one. */
#include "block/hunt.h"

#define PASSES 3
/* Of the sectors that the disk is known by, one in this many must still be readable. */
#define MATCHES_ONE_IN 4

/*
 * A sector that differs from the ledger counts as a disk change by itself. One
 * that cannot be read proves nothing, as tracks wear. Returns how many matched,
 * or -ESTALE if the track has another cylinder's IDs.
 */
static int read_again(struct shugart_unit *unit, struct shugart_ledger_page *page)
{
	const struct shugart_track *track = &page->track;
	struct shugart_job *job = &unit->bus->scratch->probe;
	int err = 0;

	*job = (struct shugart_job){
		.track = *track,
		.data = unit->bus->scratch->spare[0],
		.read = shugart_track_all(track),
	};
	for (; job->attempt < PASSES && job->read; job->attempt++) {
		err = shugart_job_pass(unit, job);
		if (err && err != -ESPIPE)
			return err;
	}
	if (err && !job->good)
		return -ESTALE;
	page->breaks = unit->ledger->breaks;
	return (int)hweight64(job->good);
}

/* Of the sectors of the last read_again(): those that only the CPU kept from being read. */
static u32 stalled_sectors(const struct shugart_unit *unit)
{
	const struct shugart_job *job = &unit->bus->scratch->probe;

	return hweight64(job->read & ~job->failed);
}

static int conclude(struct shugart_unit *unit, int err)
{
	if (err)
		unit->drive.watched_at = 0;
	if (err != -ESTALE)
		return err;
	shugart_media_lost(unit);
	return -EAGAIN;
}

/* With nothing to know the disk by, it can only be shown to be still blank. */
static int still_blank(struct shugart_unit *unit)
{
	struct shugart_sight sight = {};
	int err = shugart_job_locate(unit, 0, 0);

	if (err)
		return err;
	shugart_drive_settle(&unit->drive);
	err = shugart_listen(unit, &sight);
	if (err && err != -ETIMEDOUT)
		return err;
	return sight.density ? -ESTALE : 0;
}

/* One in an unknown format must still have the same density, and IDs or none. */
static int still_unknown(struct shugart_unit *unit)
{
	enum shugart_density density;
	int err = shugart_scout(unit, &density);

	if (err && err != -ETIMEDOUT)
		return err;
	return density == unit->unknown_format && !!err == unit->lacks_ids ? 0 : -ESTALE;
}

/* Returns -EAGAIN if it is another disk, or if the proof was interrupted. */
int shugart_prove(struct shugart_unit *unit)
{
	u32 pages[SHUGART_WITNESSES], count, known = 0, matched = 0, stalled = 0, i;

	shugart_cache_drop(unit);
	unit->drive.watched_at = ktime_get();
	unit->ledger->breaks++;
	count = shugart_ledger_witnesses(unit->ledger, pages);
	if (!count)
		return conclude(unit,
				unit->unknown_format ? still_unknown(unit) : still_blank(unit));

	for (i = 0; i < count; i++) {
		struct shugart_ledger_page *page = &unit->ledger->page[pages[i]];
		int result = read_again(unit, page);

		if (result < 0)
			return conclude(unit, result);
		matched += result;
		stalled += stalled_sectors(unit);
		known += page->track.sectors;
	}
	if (matched * MATCHES_ONE_IN >= known)
		return 0;
	if ((matched + stalled) * MATCHES_ONE_IN >= known)
		return conclude(unit,
				shugart_drive_fail(&unit->drive, -EIO,
						   "the CPU stalls too often to recognise the disk"));
	return conclude(unit, -ESTALE);
}

/* Before a track is overwritten, nothing that was read there may have changed. */
int shugart_prove_track(struct shugart_unit *unit, const struct shugart_track *track)
{
	struct shugart_ledger_page *page = &unit->ledger->page[shugart_ledger_number(track)];

	if (!page->track.sectors || page->breaks == unit->ledger->breaks)
		return 0;
	return conclude(unit, min(read_again(unit, page), 0));
}
