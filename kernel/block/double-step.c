// SPDX-License-Identifier: GPL-2.0
/*
 * Writing a 48 tpi disk in a 96 tpi drive. A head that is one step off lies
 * between two tracks and may read either, so no ID can vouch for its place and a
 * write there would verify. Only TRACK 00 can: each cylinder is reached from it
 * in one seek, and the steps back to it are counted.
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

static int report_astray(struct shugart_unit *unit)
{
	if (!unit->wrote_astray)
		return 0;
	unit->mid_cylinder = false;
	unit->stats.write_errors++;
	shugart_cache_drop(unit);
	shugart_log(crit, unit,
		    "the drive lost a step: what was written to cylinder %u may lie between two tracks; check it and its neighbours, and raise step-us\n",
		    unit->written_cylinder);
	return -EIO;
}

/* Call before writing to @track. Returns as shugart_double_step_end(), of an earlier write. */
int shugart_double_step_begin(struct shugart_unit *unit, const struct shugart_track *track)
{
	if (unit->mid_cylinder && unit->drive.position == track->position)
		return 0;
	shugart_count_steps(unit);
	unit->wrote_astray &= unit->mid_cylinder;
	unit->mid_cylinder = false;
	return report_astray(unit);
}

/*
 * Call after @job, with @more if the same request goes on to the other side.
 * Returns -EIO, with the cause logged, if the write may have gone astray.
 */
int shugart_double_step_end(struct shugart_unit *unit, const struct shugart_job *job, bool more)
{
	if (!job->touched && !unit->mid_cylinder)
		return 0;
	shugart_warn_narrow(unit);
	unit->written_cylinder = job->track.id->cylinder;
	unit->mid_cylinder = more;
	if (!more)
		shugart_count_steps(unit);
	return report_astray(unit);
}
