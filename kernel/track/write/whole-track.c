// SPDX-License-Identifier: GPL-2.0
/*
 * Writes a whole track, in one opening of WRITE GATE: as its format lays it out, or with every
 * sector where it was.
 */
#include "track/channel.h"

/* Starting later than this after the index would shift the track visibly. */
#define INDEX_SLACK_NS (500 * NSEC_PER_USEC)
/* Either side of the splice, for the error in the period and in the gate. */
#define MARGIN_NS (350 * NSEC_PER_USEC)
/* The least window that sectors are moved to make room for. */
#define WINDOW_MIN_NS (300 * NSEC_PER_USEC)
/* The shortest rehearsal, which must fit between the last sector of a track and the index. */
#define REHEARSAL_NS (2 * NSEC_PER_MSEC)
/* An index pulse places new tracks for two writes and read-backs, as one may not see the next. */
#define INDEX_TURNS 5

static int check_first(const struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;

	shugart_channel_finish_break(channel);
	/* Once the old track is gone, a doubtful write is better than none. */
	if (list->written.sectors == shugart_track_all(list->track))
		return 0;
	return shugart_channel_check_mode(channel, list->track->mode) ?:
		       shugart_rehearse(channel, list->track->mode,
					shugart_index_period(channel->drive), REHEARSAL_NS);
}

/* The write runs on for @overlap_ns into the gap that it began with, to leave nothing old. */
static int encode_turn(struct shugart_encoder *encoder, struct shugart_checklist *list,
		       u32 period_ns, u32 overlap_ns)
{
	const struct shugart_format *format = shugart_format_for(list->track->mode);
	struct shugart_track_map *track = list->track;
	int err = format->lay_out(track, period_ns);
	u32 slot;

	for (slot = 0; slot < track->count && format->starts_anywhere; slot++)
		track->sector[slot].angle_ns += overlap_ns;
	return err ?: format->encode_track(encoder, track, list->data, period_ns + overlap_ns);
}

/* For an engine that starts exactly: from the index, or at once if the format ignores that. */
static int write_one_turn(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;
	const struct shugart_format *format = shugart_format_for(list->track->mode);
	struct shugart_drive *drive = channel->drive;
	const u32 period_ns = shugart_index_period(drive);
	const u32 overlap_ns = period_ns / (format->starts_anywhere ? 100 : 1000);
	struct shugart_encoder encoder =
		shugart_emit_encoder(channel, list->track->mode, period_ns + overlap_ns);
	struct shugart_emission emission = {
		.flux = encoder.flux,
		.cell_ns = shugart_class_cell_ns(list->track->mode),
		.slack_ns = INDEX_SLACK_NS,
	};
	int count, err;

	count = encode_turn(&encoder, list, period_ns, overlap_ns);
	if (count < 0)
		return shugart_fail(channel->log, -EINVAL, SHUGART_NO_ROOM);
	err = check_first(list);
	if (err)
		return err;

	shugart_drive_settle(drive);
	err = format->starts_anywhere ? 0 : shugart_index_wait(drive);
	if (err)
		return err;
	if (shugart_drive_disturbed(drive))
		return SHUGART_DISTURBED;
	emission.count = count;
	emission.start = format->starts_anywhere ? ktime_get() : shugart_index_last(drive);
	err = shugart_emit(channel, &emission);
	if (emission.opened)
		shugart_note_track_written(list);
	/* Keep the break short enough that the first sector can be read back as it comes. */
	if (format->starts_anywhere)
		shugart_channel_begin_break(channel, emission.open_ns,
					    (list->track->sector->angle_ns - overlap_ns) * 4 / 5);
	return err;
}

/* The places before which a whole track can start and end, with no sector having to move. */
u64 shugart_usable_gaps(const struct shugart_splicer *splicer)
{
	const s32 needed_ns = shugart_abilities(splicer->channel)->start_error_ns + 2 * MARGIN_NS;
	u64 usable = 0;
	u32 i;

	for (i = 0; i < splicer->places.track.count; i++)
		if (shugart_places_gap(&splicer->places, i) >= needed_ns)
			usable |= BIT_ULL(i);
	return usable;
}

/* Start in the next of the @usable gaps before a @preferred sector, or else in the next at all. */
static void choose_start(const struct shugart_splicer *splicer, u64 usable, u64 preferred,
			 struct shugart_splice *splice)
{
	const struct shugart_places *places = &splicer->places;
	u64 best = 0;
	u32 i;

	shugart_for_each_sector(i, usable)
		if (preferred & BIT_ULL(places->slot[i]))
			best |= BIT_ULL(i);
	splice->at = KTIME_MAX;
	shugart_for_each_sector(i, best ?: usable)
		shugart_splice_take_sooner(splicer, splice,
					   (struct shugart_run){ i, places->track.count });
}

/**
 * shugart_write_track_in_place() - write a track from gap to gap
 * @splicer: has the place of each sector
 * @list: the sectors and their data; the head is on their track
 * @how: where to begin, and what to spare
 *
 * Return: as shugart_splice().
 */
int shugart_write_track_in_place(struct shugart_splicer *splicer, struct shugart_checklist *list,
				 struct shugart_in_place *how)
{
	struct shugart_channel *channel = list->channel;
	const u32 limit = shugart_abilities(channel)->start_limit_ns;
	struct shugart_splice splice = { .gate_ns = splicer->rotation.period_ns };
	struct shugart_places *places = &splicer->places;
	const u32 count = places->track.count, longest = shugart_places_longest_gap(places);
	const bool spares = how->spares_gap && shugart_places_gap_is_roomy(places, longest);
	int err = check_first(list);
	u64 usable;
	u32 gap;

	if (err)
		return err;
	if (spares) {
		usable = shugart_usable_gaps(splicer) & ~BIT_ULL(longest) ?:
				 BIT_ULL((longest + 1) % count);
	} else {
		shugart_places_add_index_mark(places);
		usable = shugart_usable_gaps(splicer) ?:
							BIT_ULL(shugart_places_longest_gap(places));
	}
	shugart_drive_settle(channel->drive);
	choose_start(splicer, usable, how->start_before, &splice);
	splice.spared = spares ? (longest + count - splice.run.first) % count : 0;
	gap = min(shugart_places_gap(places, splice.run.first), shugart_places_spare(places));
	gap = max_t(s32, gap, min_t(u32, limit, WINDOW_MIN_NS) + 2 * MARGIN_NS);
	splice.at += how->shift_ns;
	splice.window_ns = min_t(u32, gap - 2 * MARGIN_NS, limit);
	splice.margin_ns = min_t(u32, (gap - splice.window_ns) / 2, 2 * MARGIN_NS);
	splice.room_ns = places->period_ns - gap;

	err = shugart_splice(splicer, list->data, &splice);
	if (splice.opened) {
		shugart_splice_expect_gaps(splicer, &splice);
		shugart_note_track_written(list);
		shugart_channel_begin_break(channel, splicer->rotation.period_ns, U32_MAX);
		how->start_before = BIT_ULL(places->slot[splice.run.first]);
	}
	return err;
}

/* Can a first try be placed without waiting for the index? */
static bool index_is_known(const struct shugart_checklist *list)
{
	const struct shugart_drive *drive = list->channel->drive;
	const s64 since = ktime_get() - shugart_index_last(drive);

	return !list->written.gates && shugart_index_is_exact(drive) &&
	       !shugart_format_for(list->track->mode)->starts_anywhere &&
	       since < (s64)INDEX_TURNS * shugart_index_period(drive);
}

/* Give the controller's splicer the places of a new track, with @spare_ns left over. */
static int lay_out(struct shugart_checklist *list, u32 spare_ns)
{
	struct shugart_splicer *splicer = &list->channel->controller->splicer;
	struct shugart_track_map *track = list->track;
	u32 slot;
	int err;

	shugart_splicer_init(splicer, list->channel, track);
	err = shugart_format_for(track->mode)->lay_out(track, splicer->places.period_ns - spare_ns);
	for (slot = 0; slot < track->count && !err; slot++)
		shugart_places_add(&splicer->places, track, slot, track->sector[slot].angle_ns, 0);
	return err;
}

/* Write a track as its format lays it out, whatever is there now. Returns as shugart_splice(). */
int shugart_write_track_anew(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;
	struct shugart_splicer *splicer = &channel->controller->splicer;
	struct shugart_in_place anywhere = {};
	int err;

	if (shugart_can_start_exactly(channel, list->track->mode)) {
		if (!index_is_known(list) || lay_out(list, 0) ||
		    shugart_usable_gaps(splicer) != shugart_track_all(list->track))
			return write_one_turn(list);
		return shugart_write_track_in_place(splicer, list, &anywhere);
	}

	err = shugart_drive_time_rotation(channel->drive);
	if (err)
		return err;
	if (lay_out(list, shugart_abilities(channel)->start_limit_ns + 2 * MARGIN_NS))
		return shugart_fail(channel->log, -EINVAL, SHUGART_NO_ROOM);
	return shugart_write_track_in_place(splicer, list, &anywhere);
}
