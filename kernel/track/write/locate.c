// SPDX-License-Identifier: GPL-2.0
/* Keeps track of where the sectors lie, for a job that writes them together with their IDs. */
#include "track/channel.h"

/* A run allows for the engine's usual delay. A place found with this much more is still good. */
#define DELAY_SPARE_NS (100 * NSEC_PER_USEC)
/* A whole track allows for more, as an error there moves a sector but cannot cost one. */
#define TRACK_DELAY_SPARE_NS (250 * NSEC_PER_USEC)

/* IDs that a broken-off revolution added may be another track's, or the debris of a write. */
void shugart_drop_added_ids(struct shugart_job *job)
{
	struct shugart_rewrite *rewrite = &job->rewrite;

	rewrite->track.count = rewrite->count;
	rewrite->track.bytes = rewrite->bytes;
	job->list.last.seen &= shugart_track_all(&rewrite->track);
}

static bool is_timely(const struct shugart_job *job, u32 delay_ns, u32 spare_ns)
{
	return delay_ns <= shugart_abilities(job->list.channel)->start_delay_ns + spare_ns;
}

/* A late transfer shows a sector too late. If that explains @angle, the place it had stands. */
static bool has_better_place(const struct shugart_job *job, u32 slot, u32 angle)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;
	const u32 delay_ns = job->list.found.id_delay_ns[slot];
	const s32 earliest = rewrite->track.sector[slot].angle_ns - DELAY_SPARE_NS;

	return rewrite->located & BIT_ULL(slot) && !is_timely(job, delay_ns, DELAY_SPARE_NS) &&
	       delay_ns > rewrite->delay_ns[slot] &&
	       shugart_turn_ns(&shugart_job_splicer(job)->rotation, earliest, angle) <=
		       delay_ns + 2 * DELAY_SPARE_NS;
}

/*
 * Note where the last revolution showed the sectors to be. Places count from the index, so if the
 * disk has slipped against that, find it first. They are then too old to write by.
 */
int shugart_locate_sectors(struct shugart_job *job)
{
	struct shugart_rewrite *rewrite = &job->rewrite;
	const struct shugart_checklist *list = &job->list;
	struct shugart_splicer *splicer = shugart_job_splicer(job);
	u32 header_ns = shugart_sector_timing(rewrite->track.mode, 0).header_ns, slot;
	const bool slipped = !shugart_index_is_exact(list->channel->drive);
	int err = slipped ? shugart_drive_time_rotation(list->channel->drive) : 0;

	if (err)
		return err;
	rewrite->count = rewrite->track.count;
	rewrite->bytes = rewrite->track.bytes;
	shugart_splicer_init(splicer, list->channel, &rewrite->track);
	shugart_for_each_sector(slot, list->last.seen) {
		u32 angle =
			shugart_angle_at(&splicer->rotation, list->found.id_at[slot] - header_ns);

		if (has_better_place(job, slot, angle))
			continue;
		rewrite->track.sector[slot].angle_ns = angle;
		rewrite->delay_ns[slot] = list->found.id_delay_ns[slot];
		if (!list->written.gates)
			rewrite->home_ns[slot] = angle;
	}
	rewrite->located |= list->last.seen;
	rewrite->located_at = slipped ? 0 : ktime_get();
	return 0;
}

/*
 * A run is fitted between its neighbours. If they or it are placed too late, it leaves its
 * old first ID in place, and overwrites the next sector's. A whole track needs every place.
 */
bool shugart_places_are_timely(const struct shugart_job *job, struct shugart_run_plan plan)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;
	const u64 sectors = plan.possible ? rewrite->dirty | plan.neighbours : rewrite->located;
	const u32 spare_ns = plan.possible ? DELAY_SPARE_NS : TRACK_DELAY_SPARE_NS;
	u32 slot;

	if (!plan.possible && rewrite->anew && rewrite->holds_whole_track)
		return true;
	shugart_for_each_sector(slot, sectors)
		if (!is_timely(job, rewrite->delay_ns[slot], spare_ns))
			return false;
	return true;
}

/* How long a sector that stays takes to pass. If it could not be timed, assume the worst. */
static u32 length_of(const struct shugart_checklist *list, u32 slot)
{
	struct shugart_timing timing =
		shugart_sector_timing(list->track->mode, list->track->sector[slot].id.size_code);

	return timing.header_ns + (list->found.data_end_ns[slot] ?: timing.latest_end_ns);
}

/* Those of @sectors go back where they first were; the rest are where they were last seen. */
void shugart_place_sectors(struct shugart_job *job, u64 sectors)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;
	const struct shugart_track_map *track = &rewrite->track;
	struct shugart_splicer *splicer = shugart_job_splicer(job);
	u32 slot;

	shugart_places_init(&splicer->places, track, splicer->places.period_ns);
	shugart_for_each_sector(slot, rewrite->located) {
		if (sectors & BIT_ULL(slot))
			shugart_splicer_add(splicer, track, slot, rewrite->home_ns[slot], 0);
		else
			shugart_splicer_add(splicer, track, slot, track->sector[slot].angle_ns,
					    length_of(&job->list, slot));
	}
}

/* The places must be fresh, and an ID must have shown the head to be on this track. */
int shugart_locate_again(struct shugart_job *job)
{
	struct shugart_checklist *list = &job->list;
	struct shugart_channel *channel = list->channel;
	int err;

	if (shugart_position_confirmed(channel) && shugart_index_is_exact(channel->drive) &&
	    shugart_drive_position(channel->drive) == list->track->position &&
	    ktime_get() - job->rewrite.located_at <
		    shugart_job_splicer(job)->rotation.period_ns / 2)
		return shugart_channel_seek(channel, list->track->position, list->track->head);

	list->todo.read = 0;
	list->todo.verify = 0;
	err = shugart_drive_time_rotation(channel->drive) ?: shugart_seek_and_read(list);
	if (!err && !shugart_position_confirmed(channel)) {
		shugart_position_lost(channel);
		err = SHUGART_WRONG_CYLINDER;
	}
	if (err || list->written.gates)
		shugart_drop_added_ids(job);
	return err ?: shugart_locate_sectors(job) ?: job->rewrite.located_at ? 0 : SHUGART_AGAIN;
}
