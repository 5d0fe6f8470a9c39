// SPDX-License-Identifier: GPL-2.0
/* Says so when later work on a disk contradicts the shape that was found. */
#include "media/state.h"

#define OVERRIDE "to override, use \"shugartctl set-format FORMAT\""

static bool found(const struct shugart_medium *medium, enum shugart_finding finding)
{
	return medium->detector.result.findings & BIT(finding);
}

/* Log an @id that the map lacks: once for each disk, and not if the detector has said so. */
static void check_id(struct shugart_medium *medium, struct shugart_id id, u32 head)
{
	if (medium->contradiction_logged || found(medium, SHUGART_FOUND_SECTORS_DISOWNED) ||
	    (found(medium, SHUGART_FOUND_STRAYS) &&
	     medium->detector.result.stray.cylinder == id.cylinder))
		return;
	medium->contradiction_logged = true;
	shugart_log(warn, medium->log,
		    "cylinder %u head %u has a sector %u that the disk's format lacks, and that is left out; " OVERRIDE
		    "\n",
		    id.cylinder, head, id.number);
}

/*
 * The detector may have taken the filesystem's word for where the disk ends. Look at the next
 * cylinder once the head is on the @last track anyway.
 */
static void check_end(struct shugart_medium *medium, const struct shugart_track_map *last)
{
	const struct shugart_disk_map *map = &medium->map;
	struct shugart_track_map *next = &medium->probe;

	if (!medium->detector.result.end_unchecked ||
	    shugart_track_cylinder(last) + 1 != map->cylinders || last->head + 1 != map->heads)
		return;
	medium->detector.result.end_unchecked = false;
	shugart_track_init(next, last->mode, last->position + shugart_map_stride(map), last->head);
	if (!shugart_glance(medium->channel, next, shugart_track_size_code(last),
			    shugart_index_period(medium->drive) / 4) &&
	    next->count && shugart_track_cylinder(next) == map->cylinders)
		shugart_log(warn, medium->log,
			    "cylinder %u is formatted too, but is beyond the filesystem and is left out; " OVERRIDE
			    "\n",
			    map->cylinders);
}

/* Call after reading or writing sectors of @track, while the disk is still in. */
void shugart_medium_warn_of_shape(struct shugart_medium *medium,
				  const struct shugart_track_map *track,
				  const struct shugart_result *result)
{
	if (medium->user_map.cylinders || medium->reformatted)
		return;
	if (result->saw_unexpected)
		check_id(medium, result->unexpected, track->head);
	if (!result->wrote)
		check_end(medium, track);
}
