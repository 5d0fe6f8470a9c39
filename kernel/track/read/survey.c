// SPDX-License-Identifier: GPL-2.0
/* Lists the sectors of a track whose layout is not known. */
#include "track/channel.h"
#include "track/read/revolution.h"

#define PASSES 3
#define GLANCE_IDS 2
#define GLANCE_TRIES 2

static u32 lowest_slot(const struct shugart_track_map *track)
{
	u32 lowest = 0, slot;

	for (slot = 1; slot < track->count; slot++)
		if (track->sector[slot].id.number < track->sector[lowest].id.number)
			lowest = slot;
	return lowest;
}

static bool numbers_have_holes(const struct shugart_track_map *track)
{
	u32 first = track->sector[lowest_slot(track)].id.number, slot;

	for (slot = 0; slot < track->count; slot++)
		if (track->sector[slot].id.number - first >= track->count)
			return true;
	return first == 2;
}

/* Where gaps are short, reading one sector's data hides the next one's ID. */
static bool ids_are_far_apart(const struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	u32 long_gaps = 0, slot;

	for (slot = 1; slot < track->count; slot++) {
		u32 span = shugart_sector_timing(track->mode, track->sector[slot - 1].id.size_code)
				   .span_ns;

		long_gaps += shugart_may_hide_sector(job->id_at[slot] - job->id_at[slot - 1], span);
	}
	/* One is the gap at the index. */
	return long_gaps > 1;
}

/* Cylinder 0 is worth more trouble, as its first sectors say what the disk is. */
static bool needs_another_pass(const struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	bool first = job->passes == 1;

	if (job->stalled ||
	    (first && (!track->count || numbers_have_holes(track) || ids_are_far_apart(job))))
		return true;
	if (track->position || !job->data)
		return false;
	return first ? job->paused || job->ahead : job->ahead & BIT_ULL(lowest_slot(track));
}

/*
 * Add the sectors that are found to the job's track, which gets their mode. If the
 * job has a buffer, those that are easily read are read too.
 */
int shugart_survey(struct shugart_channel *channel, struct shugart_job *job)
{
	struct shugart_track_map *track = &job->track;
	struct shugart_sight sight;
	u8 size_code;
	int err = shugart_listen(channel, track->position, track->head, &sight);

	if (err)
		return err == SHUGART_NO_ID ? 0 : err;
	track->mode = sight.mode;
	job->every_id = true;
	job->read_added = true;
	size_code = min_t(u8, sight.id.size_code, SHUGART_MAX_SIZE_CODE);
	do {
		shugart_drive_keep_watch(channel->drive);
		err = shugart_read_revolution(channel, job, size_code);
		if (track->count)
			size_code = shugart_track_size_code(track);
		/* The search may have slept past IDs, by the pitch of a track with fewer. */
		if (ids_are_far_apart(job))
			shugart_pitch_doubt(&channel->pitch);
	} while (!err && job->passes < PASSES && needs_another_pass(job));
	return err;
}

/* Add to @track the first two IDs in its mode that pass within @ns. */
int shugart_glance(struct shugart_channel *channel, struct shugart_track_map *track, u8 size_code,
		   u32 ns)
{
	int err = shugart_channel_seek(channel, track->position, track->head);
	struct shugart_id_search search;
	u32 tries = 0;

	if (err)
		return err;
	shugart_drive_settle(channel->drive);
	do {
		shugart_search_init(&search, channel, track->mode, size_code);
		search.duration_ns = ns;
		while (track->count < GLANCE_IDS && !(err = shugart_search_next(&search)))
			shugart_track_add(track, search.header.id);
		shugart_search_end(&search);
	} while (err == SHUGART_NO_ID && !track->count && search.stalled && ++tries < GLANCE_TRIES);
	return err == SHUGART_NO_ID ? 0 : err;
}
