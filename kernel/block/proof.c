// SPDX-License-Identifier: GPL-2.0
/* Proves that a disk that could not be watched is still the same one. */
#include "block/hunt.h"

#define PASSES 3

/*
 * Reading a sector that differs from the ledger ends the disk's stay by itself.
 * Here, most of the sectors also have to be readable. -ESTALE if they are not.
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
	if (2 * hweight64(job->good) <= track->sectors)
		return -ESTALE;
	page->breaks = unit->ledger->breaks;
	return 0;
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
	struct shugart_mode mode;
	int err = shugart_job_locate(unit, 0, 0);

	if (err)
		return err;
	shugart_drive_settle(&unit->drive);
	err = shugart_listen(unit, &mode);
	return err == -ETIMEDOUT ? 0 : err ?: -ESTALE;
}

/* Returns -EAGAIN if it is another disk, or if the proof was interrupted. */
int shugart_prove(struct shugart_unit *unit)
{
	u32 pages[SHUGART_WITNESSES], count, i;
	int err = 0;

	shugart_cache_drop(unit);
	unit->drive.watched_at = ktime_get();
	unit->ledger->breaks++;
	count = shugart_ledger_witnesses(unit->ledger, pages);
	if (!count)
		err = still_blank(unit);
	for (i = 0; i < count && !err; i++)
		err = read_again(unit, &unit->ledger->page[pages[i]]);
	return conclude(unit, err);
}

/* Before a track is overwritten, what was read there has to be there still. */
int shugart_prove_track(struct shugart_unit *unit, const struct shugart_track *track)
{
	struct shugart_ledger_page *page = &unit->ledger->page[shugart_ledger_number(track)];

	if (!page->track.sectors || page->breaks == unit->ledger->breaks)
		return 0;
	return conclude(unit, read_again(unit, page));
}
