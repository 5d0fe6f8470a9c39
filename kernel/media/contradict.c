// SPDX-License-Identifier: GPL-2.0
/* Says so when later work on a disk contradicts the shape that was found. */
#include "media/contradict.h"

#define OVERRIDE "to override, use \"shugartctl set-format FORMAT\""

static bool found(const struct shugart_medium *medium, enum shugart_finding finding)
{
	return medium->detector.result.findings & BIT(finding);
}

/* One line for each disk is enough, and the detector's may have been it. */
static void check_ids(struct shugart_medium *medium, const struct shugart_job *job)
{
	if (!job->unexpected_ids || medium->contradiction_logged ||
	    found(medium, SHUGART_FOUND_SECTORS_DISOWNED) ||
	    (found(medium, SHUGART_FOUND_STRAYS) &&
	     medium->detector.result.stray.cylinder == job->unexpected.cylinder))
		return;
	medium->contradiction_logged = true;
	shugart_log(warn, medium->log,
		    "cylinder %u head %u has a sector %u that the disk's format lacks, and that is left out; " OVERRIDE
		    "\n",
		    job->unexpected.cylinder, job->track.head, job->unexpected.number);
}

/* Where the filesystem's end was taken on trust, look past it once the head is there anyway. */
static void check_end(struct shugart_medium *medium, const struct shugart_job *job)
{
	const struct shugart_disk_map *map = &medium->map;
	const struct shugart_track_map *last = &job->track;
	struct shugart_track_map *next;

	if (!medium->detector.result.end_unchecked ||
	    shugart_track_cylinder(last) + 1 != map->cylinders || last->head + 1 != map->heads)
		return;
	medium->detector.result.end_unchecked = false;
	next = &shugart_medium_probe(medium, last->mode, last->position + shugart_map_stride(map),
				     last->head)
			->track;
	if (!shugart_glance(medium->channel, next, shugart_track_size_code(last),
			    shugart_index_period(medium->drive) / 4) &&
	    next->count && shugart_track_cylinder(next) == map->cylinders)
		shugart_log(warn, medium->log,
			    "cylinder %u is formatted too, but is beyond the filesystem and is left out; " OVERRIDE
			    "\n",
			    map->cylinders);
}

/* Call after a job that read or wrote sectors, while its disk is still in. */
void shugart_medium_compare(struct shugart_medium *medium, const struct shugart_job *job)
{
	if (medium->user_map.cylinders || medium->reformatted)
		return;
	check_ids(medium, job);
	if (!job->touched)
		check_end(medium, job);
}
