// SPDX-License-Identifier: GPL-2.0
/*
 * One revolution of a job, as a controller chip would do it: read each ID as it
 * comes, and then read or replace the data field behind it.
 */
#include "track/channel.h"
#include "track/read/check-sector.h"
#include "track/read/revolution.h"
#include "track/write/data-field.h"

/* IDs in a row from another cylinder that show that the head is there. */
#define FOREIGN_IDS 3

struct revolution {
	struct shugart_channel *channel;
	struct shugart_job *job;
	struct shugart_id_search search;
	struct shugart_sector_writes writes;
	bool confirmed; /* one of the track's own IDs has come by */
	bool cut; /* a seam has cost a sector that must be read */
	u32 foreign;
	u64 tried;
};

static void check(struct revolution *turn, u32 slot, struct shugart_flux flux, u32 missed_ns,
		  bool stalled)
{
	const struct shugart_sector_flux from = {
		.mode = turn->search.mode,
		.flux = flux,
		.missed_ns = missed_ns,
		.size = turn->job->track.sector[slot].size,
		.header = turn->search.header,
	};

	shugart_check_sector(turn->channel, turn->job, slot, &from, stalled);
}

/* The flux is there already. A sector that a seam cuts short counts as spoiled by a stall. */
static void check_replayed(struct revolution *turn, u32 slot)
{
	const struct shugart_replay *replay = &turn->channel->controller->replay;
	const struct shugart_id_search *search = &turn->search;
	u32 whole_ns = search->timing.data_end_ns + shugart_bytes_ns(search->mode, 2);
	struct shugart_flux flux = replay->following;
	bool cut;

	flux.count =
		shugart_flux_within(flux, shugart_search_ns(search, search->timing.latest_end_ns));
	cut = flux.count == replay->following.count &&
	      shugart_flux_ns(flux.ns, flux.count) < shugart_search_ns(search, whole_ns);
	check(turn, slot, flux, 0, cut || shugart_replay_stalled(replay, flux.count));
	turn->cut |= cut && shugart_job_pending(turn->job) & BIT_ULL(slot);
}

static int capture_and_check(struct revolution *turn, u32 slot)
{
	struct shugart_controller *controller = turn->channel->controller;
	const struct shugart_id_search *search = &turn->search;
	const struct shugart_timing *timing = &search->timing;
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
	};
	/* Allowing for the worst costs the next sector, so only a retry does. */
	u32 end_ns = turn->job->attempt ? timing->latest_end_ns : timing->likely_end_ns;
	s64 left = search->ended_at + shugart_search_ns(search, end_ns) - ktime_get(), missed;
	struct shugart_trigger trigger;
	int err;

	if (left <= 0)
		return 0;
	if (search->format->arm_data_trigger && !turn->job->attempt) {
		search->format->arm_data_trigger(&trigger, search->mode);
		capture.watch = search->format->watch;
		capture.context = &trigger;
	}
	capture.window_ns = left;
	err = controller->engine->ops->capture(controller->engine, &capture);
	if (err)
		return err;
	if (shugart_drive_disturbed(turn->channel->drive))
		return SHUGART_DISTURBED;

	missed = clamp_t(s64, capture.start - search->ended_at, 0, NSEC_PER_SEC);
	check(turn, slot, (struct shugart_flux){ capture.flux, capture.count }, missed,
	      capture.stalls || missed > shugart_search_ns(search, timing->data_start_ns));
	return 0;
}

/* After a sector that contradicts its checksum, one with the same ID may yet match it. */
static u64 wanted(const struct revolution *turn)
{
	const struct shugart_job *job = turn->job;

	return (shugart_job_pending(job) | job->ahead) & (~turn->tried | job->differs);
}

static void note_id(struct revolution *turn, u32 slot)
{
	struct shugart_id_search *search = &turn->search;
	u32 period = shugart_index_period(turn->channel->drive);
	struct shugart_job *job = turn->job;
	u64 bit = BIT_ULL(slot);

	/* The same ID again, but not a turn later, is another sector. */
	if (job->seen & bit && search->ended_at - job->id_at[slot] < period * 15LL / 16)
		job->twice |= bit;
	/* Everything has passed once there is no room for another sector before this one. */
	if (!job->seen && job->read_added && search->follows)
		search->deadline = search->ended_at + period -
				   shugart_sector_timing(search->mode, 0).span_ns / 2;
	job->seen |= bit;
	job->id_at[slot] = search->ended_at;
	job->id_delay_ns[slot] = search->delay_ns;
	if (!((job->verify | job->touched) & bit))
		shugart_labels_take_id(&job->track, slot, &search->header);
}

static int visit(struct revolution *turn, u32 slot)
{
	struct shugart_job *job = turn->job;
	const u64 bit = BIT_ULL(slot);
	const bool writes = job->write & ~job->unlabelled & bit;

	note_id(turn, slot);
	if (!(bit & wanted(turn)) ||
	    (writes && !shugart_writes_allow(&turn->writes, &turn->search, job, slot)))
		return 0;

	turn->tried |= bit;
	turn->search.was_busy = turn->search.follows;
	if (writes)
		return shugart_write_sector(&turn->writes, &turn->search, job, slot);
	if (job->id_only & ~job->unlabelled & bit ||
	    job->track.sector[slot].flags & SHUGART_SECTOR_NO_DATA) {
		job->read &= ~bit;
		job->verify &= ~bit;
		job->good |= bit;
		return 0;
	}
	if (turn->search.follows)
		return capture_and_check(turn, slot);
	check_replayed(turn, slot);
	return 0;
}

/* A survey has no cylinder to expect. */
static bool is_this_cylinder(const struct shugart_job *job, struct shugart_id id)
{
	return !job->read_added && id.cylinder == shugart_track_cylinder(&job->track);
}

/* An ID that the job's track does not have. */
static int meet_unexpected(struct revolution *turn, struct shugart_id id)
{
	struct shugart_job *job = turn->job;
	int slot;

	if (is_this_cylinder(job, id)) {
		job->unexpected_ids++;
		job->unexpected = id;
	} else if (!job->read_added && !turn->confirmed && ++turn->foreign == FOREIGN_IDS) {
		return SHUGART_WRONG_CYLINDER;
	}
	slot = job->every_id ? shugart_track_add(&job->track, id) : -ENOSPC;
	if (slot < 0)
		return 0;

	if (job->read_added && job->data && job->track.sector[slot].size)
		job->ahead |= BIT_ULL(slot);
	if (job->read_added)
		turn->search.size_code = shugart_track_size_code(&job->track);
	return visit(turn, slot);
}

/*
 * @size_code is that of the largest sector expected. Returns 0 even if sectors are left
 * to do, or SHUGART_WRONG_CYLINDER, SHUGART_DISTURBED or an error.
 */
int shugart_read_revolution(struct shugart_channel *channel, struct shugart_job *job, u8 size_code)
{
	struct revolution turn = { .channel = channel, .job = job };
	struct shugart_id_search *search = &turn.search;
	/* Before the first write, see whether one that was cut short has left an ID twice. */
	const bool whole_turn = job->every_id || (job->unlabelled && !job->passes);
	const struct shugart_aim aim = {
		.id_at = job->id_at,
		.sectors = wanted(&turn) & job->seen,
		.enough = !whole_turn && !job->differs && !(wanted(&turn) & ~job->seen),
	};
	const u64 read = job->read, write = job->write, good = job->good;
	int err;

	job->seen = 0;
	job->failed = 0;
	shugart_failed_begin(&channel->controller->failed, job);
	err = shugart_writes_prepare(&turn.writes, channel, job);
	shugart_drive_settle(channel->drive);
	if (!job->read_added)
		shugart_pitch_expect(&channel->pitch, job->track.count);
	shugart_search_init(search, channel, job->track.mode, size_code);
	search->eager = job->attempt % 2;
	search->variation = job->passes;
	search->aim = aim;

	while (!err && (whole_turn || wanted(&turn))) {
		int slot;

		err = shugart_search_next(search);
		if (err)
			break;
		slot = shugart_track_find(&job->track, search->header.id);
		if (slot >= 0 && is_this_cylinder(job, search->header.id)) {
			turn.confirmed = true;
			channel->position.confirmed_at = search->ended_at;
		}
		err = slot >= 0 ? visit(&turn, slot) : meet_unexpected(&turn, search->header.id);
	}
	shugart_search_end(search);
	job->stalled = search->stalled;
	job->paused = search->paused;
	job->cut_turns = turn.cut ? job->cut_turns + 1 : 0;
	/* An ID that a late transfer or the end of a write may have hidden says nothing about the disk. */
	if (!search->stalled && !(search->format->starts_anywhere && write & ~job->write))
		job->failed |= shugart_job_pending(job) & ~job->seen;

	if (!err || err == SHUGART_NO_ID) {
		err = 0;
		shugart_recover_sectors(channel, job);
	}
	shugart_doubt_sectors(job, read, good);
	job->finished = !err;
	job->passes++;
	channel->stats.revolutions++;
	shugart_drive_worked(channel->drive);
	return err;
}
