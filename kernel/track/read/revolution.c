// SPDX-License-Identifier: GPL-2.0
/*
 * One revolution of a checklist, as a controller chip would do it: read each ID as it
 * comes, and then read or replace the data field behind it.
 */
#include "track/channel.h"

/* So many IDs of another cylinder, before any of this one, show that the head is there. */
#define FOREIGN_IDS 3

struct revolution {
	struct shugart_checklist *list;
	struct shugart_id_search search;
	struct shugart_field_writes writes;
	bool confirmed; /* one of the track's own IDs has come by */
	bool cut; /* a seam has cost a sector that must be read */
	u32 foreign; /* IDs of another cylinder */
	u64 tried;
};

static void check(struct revolution *turn, u32 slot, struct shugart_flux flux, u32 missed_ns,
		  bool stalled)
{
	const struct shugart_sector_flux from = {
		.mode = turn->search.mode,
		.flux = flux,
		.missed_ns = missed_ns,
		.size = turn->list->track->sector[slot].size,
		.header = turn->search.header,
	};

	shugart_check_sector(turn->list, slot, &from, stalled);
}

/* The flux is there already. A sector that a seam cuts short counts as spoiled by a stall. */
static void check_replayed(struct revolution *turn, u32 slot)
{
	const struct shugart_id_search *search = &turn->search;
	const struct shugart_replay *replay = &search->channel->controller->replay;
	u32 whole_ns = search->timing.data_end_ns + shugart_bytes_ns(search->mode, 2);
	struct shugart_flux flux = replay->following;
	bool cut;

	flux.count =
		shugart_flux_within(flux, shugart_search_ns(search, search->timing.latest_end_ns));
	cut = flux.count == replay->following.count &&
	      shugart_flux_ns(flux.ns, flux.count) < shugart_search_ns(search, whole_ns);
	check(turn, slot, flux, 0, cut || shugart_replay_stalled(replay, flux.count));
	turn->cut |= cut && shugart_pending(turn->list) & BIT_ULL(slot);
}

static int capture_and_check(struct revolution *turn, u32 slot)
{
	const struct shugart_id_search *search = &turn->search;
	struct shugart_controller *controller = search->channel->controller;
	const struct shugart_timing *timing = &search->timing;
	const bool retry = turn->list->failed_turns;
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
	};
	/* Waiting for the latest possible end hides the next ID, so only a retry does that. */
	u32 end_ns = retry ? timing->latest_end_ns : timing->likely_end_ns;
	s64 left = search->ended_at + shugart_search_ns(search, end_ns) - ktime_get(), missed;
	struct shugart_trigger trigger;
	int err;

	if (left <= 0)
		return 0;
	if (search->format->arm_data_trigger && !retry) {
		search->format->arm_data_trigger(&trigger, search->mode);
		capture.watch = search->format->watch;
		capture.context = &trigger;
	}
	capture.window_ns = left;
	err = controller->engine->ops->capture(controller->engine, &capture);
	if (err)
		return err;
	if (shugart_drive_disturbed(search->channel->drive))
		return SHUGART_DISTURBED;

	missed = clamp_t(s64, capture.start - search->ended_at, 0, NSEC_PER_SEC);
	check(turn, slot, (struct shugart_flux){ capture.flux, capture.count }, missed,
	      capture.stalls || missed > shugart_search_ns(search, timing->data_start_ns));
	return 0;
}

/* A sector that contradicts its checksum stays wanted, as one with the same ID may match it. */
static u64 wanted(const struct revolution *turn)
{
	const struct shugart_checklist *list = turn->list;

	return (shugart_pending(list) | list->todo.ahead) & (~turn->tried | list->last.differs);
}

/* An ID may have only a part of its sector's label. The part from the data field then stays. */
static void take_label(struct shugart_sector *sector, const struct shugart_id_search *search)
{
	struct shugart_label label = search->header.label;

	if (search->format->label_in_data)
		memcpy(label.bytes, sector->label.bytes, search->format->label_size);
	sector->label = label;
}

static void note_id(struct revolution *turn, u32 slot)
{
	struct shugart_id_search *search = &turn->search;
	u32 period = shugart_index_period(search->channel->drive);
	struct shugart_checklist *list = turn->list;
	struct shugart_findings *found = &list->found;
	u64 bit = BIT_ULL(slot);

	/* The same ID again, in less than a revolution, is another sector. */
	if (list->last.seen & bit && search->ended_at - found->id_at[slot] < period * 15LL / 16)
		found->twins |= bit;
	/* A survey is over once no other sector fits before its first one comes round again. */
	if (!list->last.seen && list->scope == SHUGART_SCOPE_SURVEY && search->follows)
		search->deadline = search->ended_at + period -
				   shugart_sector_timing(search->mode, 0).span_ns / 2;
	list->last.seen |= bit;
	found->id_at[slot] = search->ended_at;
	found->id_delay_ns[slot] = search->delay_ns;
	if (!((list->todo.verify | list->written.sectors) & bit))
		take_label(&list->track->sector[slot], search);
}

/* The ID of the sector in @slot has just been found. */
static int visit(struct revolution *turn, u32 slot)
{
	struct shugart_checklist *list = turn->list;
	struct shugart_todo *todo = &list->todo;
	const u64 bit = BIT_ULL(slot);
	const bool writes = todo->write & ~todo->label & bit;

	note_id(turn, slot);
	if (!(bit & wanted(turn)) ||
	    (writes && !shugart_field_is_ready(&turn->writes, &turn->search, list, slot)))
		return 0;

	turn->tried |= bit;
	turn->search.was_busy = turn->search.follows;
	if (writes)
		return shugart_write_field(&turn->writes, &turn->search, list, slot);
	if (todo->id_only & ~todo->label & bit ||
	    list->track->sector[slot].flags & SHUGART_SECTOR_NO_DATA) {
		todo->read &= ~bit;
		todo->verify &= ~bit;
		list->good |= bit;
		return 0;
	}
	if (turn->search.follows)
		return capture_and_check(turn, slot);
	check_replayed(turn, slot);
	return 0;
}

/* A survey has no cylinder to expect. */
static bool is_this_cylinder(const struct shugart_checklist *list, struct shugart_id id)
{
	return list->scope != SHUGART_SCOPE_SURVEY &&
	       id.cylinder == shugart_track_cylinder(list->track);
}

/* An ID has been found that the checklist's track does not have. */
static int meet_unexpected(struct revolution *turn, struct shugart_id id)
{
	struct shugart_checklist *list = turn->list;
	const bool survey = list->scope == SHUGART_SCOPE_SURVEY;
	int slot;

	if (is_this_cylinder(list, id)) {
		list->found.saw_unexpected = true;
		list->found.unexpected = id;
		list->channel->patterns.disk_is_odd = true;
	} else if (!survey && !turn->confirmed && ++turn->foreign == FOREIGN_IDS) {
		return SHUGART_WRONG_CYLINDER;
	}
	slot = list->scope == SHUGART_SCOPE_WANTED ? -ENOSPC : shugart_track_add(list->track, id);
	if (slot < 0)
		return 0;

	if (survey && list->data && list->track->sector[slot].size)
		list->todo.ahead |= BIT_ULL(slot);
	if (survey)
		turn->search.size_code = shugart_track_size_code(list->track);
	return visit(turn, slot);
}

static int visit_next(struct revolution *turn)
{
	struct shugart_id_search *search = &turn->search;
	int slot, err = shugart_search_next(search);

	if (err)
		return err;
	slot = shugart_track_find(turn->list->track, search->header.id);
	if (slot < 0)
		return meet_unexpected(turn, search->header.id);
	if (is_this_cylinder(turn->list, search->header.id)) {
		turn->confirmed = true;
		search->channel->position.confirmed_at = search->ended_at;
	}
	return visit(turn, slot);
}

/*
 * Where pulses go missing and the format may not notice, a sector must read twice alike. Put
 * those of the @fresh ones that have not back on the list; @required had to be read.
 */
static void ask_for_second_reading(struct shugart_checklist *list, u64 fresh, u64 required)
{
	const u64 again = list->found.loses_pulses ? fresh & list->found.read_once : 0;

	shugart_checksums_forget(list->checksums, list->track, again);
	list->good &= ~again;
	list->todo.read |= again & required;
	list->todo.ahead |= again & ~required;
}

/* A wanted sector whose ID did not come by has failed, unless the CPU may have missed it. */
static void judge_unseen(const struct revolution *turn)
{
	struct shugart_checklist *list = turn->list;
	const struct shugart_id_search *search = &turn->search;
	struct shugart_showing *last = &list->last;
	const u64 unseen = shugart_pending(list) & ~last->seen & ~last->rested;

	last->hidden = search->stalled || search->missed || search->aimed_at_ids ? unseen : 0;
	last->failed |= unseen & ~last->hidden;
	list->found.no_id = (list->found.no_id & ~last->seen) | (unseen & ~last->hidden);
}

/*
 * The head is on its way to the track. @size_code is that of the largest sector expected.
 * Returns 0 even if sectors are left to do, or SHUGART_WRONG_CYLINDER, SHUGART_DISTURBED or
 * an error.
 */
int shugart_read_revolution(struct shugart_checklist *list, u8 size_code)
{
	struct shugart_channel *channel = list->channel;
	struct shugart_showing *last = &list->last;
	struct revolution turn = { .list = list };
	struct shugart_id_search *search = &turn.search;
	/* Before writing labelled sectors, see whether a cut write has left an ID twice. */
	const bool whole_turn = list->scope != SHUGART_SCOPE_WANTED ||
				(list->todo.label && !list->turns);
	const struct shugart_aim aim = {
		.id_at = list->found.id_at,
		.sectors = wanted(&turn) & last->seen,
		.enough = !whole_turn && !last->differs && !(wanted(&turn) & ~last->seen),
	};
	const u64 required = list->todo.read, good_before = list->good;
	int err;

	/* Work on a sector that keeps failing would hide the next ID every time, so take turns. */
	last->rested =
		last->hidden && !last->rested && !last->stalled ? last->failed & ~last->differs : 0;
	turn.tried = last->rested;
	last->seen = 0;
	last->failed = 0;
	shugart_recovery_begin(list);
	err = shugart_fields_prepare(&turn.writes, list);
	shugart_drive_settle(channel->drive);
	if (list->scope != SHUGART_SCOPE_SURVEY)
		shugart_pitch_expect(&channel->pitch, list->track->count);
	shugart_search_init(search, channel, list->track->mode, size_code);
	search->eager = list->failed_turns % 2;
	search->variation = list->turns;
	search->aim = aim;
	search->whole_turn = whole_turn;
	search->first_try = !list->turns && list->scope != SHUGART_SCOPE_SURVEY;
	/* After a new track the next may follow, and need not then wait for the index. */
	search->wants_index = search->first_try && list->written.gates;
	search->may_guess_labels = !whole_turn && !list->todo.verify && !list->todo.label;

	while (!err && (whole_turn || wanted(&turn)))
		err = visit_next(&turn);
	shugart_search_end(search);
	last->stalled = search->stalled;
	last->paused = search->paused;
	list->cut_turns = turn.cut ? list->cut_turns + 1 : 0;
	judge_unseen(&turn);

	if (!err || err == SHUGART_NO_ID) {
		err = 0;
		shugart_recover_sectors(list);
	}
	ask_for_second_reading(list, list->good & ~good_before, required);
	list->found.faulty = last->failed | (list->found.faulty & (last->hidden | last->rested));
	last->finished = !err;
	list->turns++;
	channel->stats.revolutions++;
	shugart_drive_note_work(channel->drive);
	return err;
}
