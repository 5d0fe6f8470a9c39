// SPDX-License-Identifier: GPL-2.0
/*
 * Writing a 48 tpi disk in a 96 tpi drive. A head that is one step off lies
 * between two tracks and may read either, so no ID can vouch for its place and a
 * write there would verify. Only TRACK 00 can: each track is reached from it in
 * one seek, and the steps back to it are counted.
 */
#include "block/bus.h"

/* A 96 tpi head rewrites only the middle of a 48 tpi track. */
void shugart_warn_narrow(struct shugart_unit *unit)
{
	if (unit->warned_narrow)
		return;
	unit->warned_narrow = true;
	shugart_log(warn, unit,
		    "writing narrow tracks on a 48 tpi disk; a 40-track drive may not read them\n");
}

/* Call before a write. Whatever the count shows, the next seek starts from track 00. */
void shugart_double_step_begin(struct shugart_unit *unit)
{
	shugart_count_steps(unit);
	unit->wrote_astray = false;
}

/* Call after @job. Returns -EIO, with the cause logged, if it may have gone astray. */
int shugart_double_step_end(struct shugart_unit *unit, const struct shugart_job *job)
{
	if (!job->touched)
		return 0;
	shugart_warn_narrow(unit);
	shugart_count_steps(unit);
	if (!unit->wrote_astray)
		return 0;

	unit->stats.write_errors++;
	shugart_cache_drop(unit);
	/* The real track may have its old data, which must not pass for another disk's. */
	shugart_ledger_forget_track(unit->ledger, &job->track);
	shugart_log(crit, unit,
		    "the drive lost a step: what was written to cylinder %u may lie between two tracks; check it and its neighbours, and raise step-us\n",
		    job->track.id->cylinder);
	return -EIO;
}
