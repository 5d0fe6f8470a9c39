// SPDX-License-Identifier: GPL-2.0
/*
 * Writes a whole track, in one opening of WRITE GATE. Both ways return as
 * shugart_splice(), and mark every sector as touched if the old track is gone.
 */
#include "track/channel.h"
#include "track/write/whole-track.h"

/* Starting later than this after the index would shift the track visibly. */
#define INDEX_SLACK_NS (500 * NSEC_PER_USEC)
/* Either side of the splice, for the error in the period and in the gate. */
#define MARGIN_NS (350 * NSEC_PER_USEC)
/* The least window that sectors are moved to make room for. */
#define WINDOW_MIN_NS (300 * NSEC_PER_USEC)
/* It must fit between the last sector of a track and the index. */
#define REHEARSAL_NS (2 * NSEC_PER_MSEC)

static const char no_room[] = "the sectors do not fit on a track in this drive";

/* Once the old track is gone, a doubtful write is better than none. */
static int check_first(struct shugart_channel *channel, const struct shugart_job *job)
{
	shugart_channel_finish_break(channel);
	if (job->touched == shugart_track_all(&job->track))
		return 0;
	return shugart_channel_takes(channel, job->track.mode) ?:
		       shugart_rehearse(channel, job->track.mode,
					shugart_index_period(channel->drive), REHEARSAL_NS);
}

static void note_written(struct shugart_channel *channel, struct shugart_job *job)
{
	shugart_checksums_clear(job->checksums);
	shugart_channel_forget_layout(channel);
	channel->stats.revolutions++;
	channel->stats.rewrites += !!job->touched;
	job->touched = shugart_track_all(&job->track);
	job->good = 0;
	job->seen = 0;
}

/* The write runs on for @overlap_ns into the gap that it began with, to leave nothing old. */
static int encode_turn(struct shugart_encoder *encoder, struct shugart_job *job, u32 period_ns,
		       u32 overlap_ns)
{
	const struct shugart_format *format = shugart_format_for(job->track.mode);
	struct shugart_track_map *track = &job->track;
	int err = format->lay_out(track, period_ns);
	u32 slot;

	for (slot = 0; slot < track->count && format->starts_anywhere; slot++)
		track->sector[slot].angle_ns += overlap_ns;
	return err ?: format->encode_track(encoder, track, job->data, period_ns + overlap_ns);
}

/* For an engine that starts exactly: from the index, or at once if the format ignores that. */
static int write_one_turn(struct shugart_channel *channel, struct shugart_job *job)
{
	const struct shugart_format *format = shugart_format_for(job->track.mode);
	struct shugart_encoder encoder = shugart_emit_encoder(channel, job->track.mode, 0);
	struct shugart_drive *drive = channel->drive;
	const u32 period_ns = shugart_index_period(drive);
	const u32 overlap_ns = period_ns / (format->starts_anywhere ? 100 : 1000);
	struct shugart_emission emission = {
		.flux = encoder.flux,
		.cell_ns = shugart_class_cell_ns(job->track.mode),
		.slack_ns = INDEX_SLACK_NS,
	};
	int count, err;

	count = encode_turn(&encoder, job, period_ns, overlap_ns);
	if (count < 0)
		return shugart_fail(channel->log, -EINVAL, no_room);
	err = check_first(channel, job);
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
		note_written(channel, job);
	/* The break ends in time for the first sector to be read back. */
	if (format->starts_anywhere)
		shugart_channel_begin_break(channel, emission.open_ns,
					    (job->track.sector->angle_ns - overlap_ns) * 4 / 5);
	return err;
}

/* The places before which the gap is @wanted_ns long, or failing that is the longest. */
static u64 usable_gaps(const struct shugart_places *places, s32 wanted_ns)
{
	u32 longest = 0, i;
	u64 usable = 0;

	for (i = 0; i < places->track.count; i++) {
		if (shugart_places_gap(places, i) >= wanted_ns)
			usable |= BIT_ULL(i);
		if (shugart_places_gap(places, i) > shugart_places_gap(places, longest))
			longest = i;
	}
	return usable ?: BIT_ULL(longest);
}

/* Start in the next usable gap; if any of those is before one of @preferred, in such a one. */
static void choose_start(const struct shugart_splicer *splicer, struct shugart_channel *channel,
			 u64 preferred, struct shugart_splice *splice)
{
	const struct shugart_places *places = &splicer->places;
	u64 usable =
		    usable_gaps(places, shugart_abilities(channel)->start_error_ns + 2 * MARGIN_NS),
	    best = 0;
	u32 i;

	shugart_for_each_sector(i, usable)
		if (preferred & BIT_ULL(places->slot[i]))
			best |= BIT_ULL(i);
	splice->at = KTIME_MAX;
	shugart_for_each_sector(i, best ?: usable) {
		struct shugart_run run = { i, places->track.count };
		ktime_t at = shugart_splicer_next(splicer, channel, run);

		if (ktime_before(at, splice->at)) {
			splice->at = at;
			splice->run = run;
		}
	}
}

/**
 * shugart_write_track_in_place() - write a track from gap to gap
 * @splicer: has the place of each of the job's sectors
 * @channel: the drive, with its head on the track
 * @job: the sectors and their data
 * @start_before: the sectors that it is best to begin with; becomes the one that it
 *	began with, so that tries which are all cut short spoil the same one
 * @shift_ns: by which to move them all
 *
 * Return: as shugart_splice().
 */
int shugart_write_track_in_place(struct shugart_splicer *splicer, struct shugart_channel *channel,
				 struct shugart_job *job, u64 *start_before, s32 shift_ns)
{
	const u32 limit = shugart_abilities(channel)->start_limit_ns;
	struct shugart_splice splice = { .gate_ns = splicer->period_ns };
	struct shugart_places *places = &splicer->places;
	int err = check_first(channel, job);
	u32 gap;

	if (err)
		return err;
	shugart_places_add_index_mark(places);
	shugart_drive_settle(channel->drive);
	choose_start(splicer, channel, *start_before, &splice);
	gap = min(shugart_places_gap(places, splice.run.first), shugart_places_spare(places));
	gap = max_t(s32, gap, min_t(u32, limit, WINDOW_MIN_NS) + 2 * MARGIN_NS);
	splice.at += shift_ns;
	splice.window_ns = min_t(u32, gap - 2 * MARGIN_NS, limit);
	splice.margin_ns = min_t(u32, (gap - splice.window_ns) / 2, 2 * MARGIN_NS);
	splice.room_ns = places->period_ns - gap;

	err = shugart_splice(splicer, channel, job->data, &splice);
	if (splice.opened) {
		note_written(channel, job);
		shugart_channel_begin_break(channel, splicer->period_ns, U32_MAX);
		*start_before = BIT_ULL(places->slot[splice.run.first]);
	}
	return err;
}

/* Write the job's track as its format lays it out, whatever is there now. */
int shugart_write_track_anew(struct shugart_splicer *splicer, struct shugart_channel *channel,
			     struct shugart_job *job)
{
	struct shugart_track_map *track = &job->track;
	u32 splice_ns = shugart_abilities(channel)->start_limit_ns + 2 * MARGIN_NS, slot;
	u64 anywhere = 0;
	int err;

	if (shugart_can_start_exactly(channel, track->mode))
		return write_one_turn(channel, job);

	err = shugart_drive_time_rotation(channel->drive);
	if (err)
		return err;
	shugart_splicer_init(splicer, channel, track);
	if (shugart_format_for(track->mode)->lay_out(track, splicer->places.period_ns - splice_ns))
		return shugart_fail(channel->log, -EINVAL, no_room);
	for (slot = 0; slot < track->count; slot++)
		shugart_places_add(&splicer->places, track, slot, track->sector[slot].angle_ns, 0);
	return shugart_write_track_in_place(splicer, channel, job, &anywhere, 0);
}
