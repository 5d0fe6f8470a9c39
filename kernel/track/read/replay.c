// SPDX-License-Identifier: GPL-2.0
/*
 * Finds IDs in flux that comes too late to act on it, because the engine is slow to
 * report or the format has no gap after an ID. A revolution may come in several pieces,
 * each of which is searched while the next is captured. The engine is blind for a moment
 * between them, so each is made to end where a gap was on the last track.
 */
#include "track/read/replay.h"

/* For a transfer to start, and for the error in a prediction. */
#define MARGIN_NS (200 * NSEC_PER_USEC)
/* Gaps are predicted for no more revolutions than this. */
#define PREDICTED_TURNS 8

/* The first time after @time at which a gap is expected. */
static ktime_t next_gap(const struct shugart_replay *replay, ktime_t time)
{
	u32 period = shugart_index_period(replay->drive), i;
	ktime_t best = KTIME_MAX;

	for (i = 0; i < replay->expected->count; i++) {
		ktime_t gap = replay->expected->at[i] + MARGIN_NS;

		if (time - gap > (s64)PREDICTED_TURNS * period)
			continue;
		while (gap <= time)
			gap += period;
		best = min(best, gap);
	}
	return best;
}

/* Just before the sector that is expected to be passing at @time; @time itself if none is. */
static ktime_t before_sector(const struct shugart_replay *replay, ktime_t time)
{
	u32 span = replay->span_ns;

	return min(time, next_gap(replay, time) - span - span / 32 - 2 * MARGIN_NS);
}

/*
 * A seam may be longer than a gap. So choose one before a sector that was seen
 * last time: a second revolution then gets whatever the first has lost.
 */
static s64 choose_seam(void *context, s64 limit)
{
	struct shugart_replay *replay = context;
	ktime_t gap = next_gap(replay, limit - SHUGART_SEAMLESS_MIN_NS), next;
	u32 span = replay->span_ns, back = replay->variation++ % 5 * (span / 3);
	ktime_t best = limit - min_t(u32, back, SHUGART_SEAMLESS_MIN_NS);
	ktime_t before = before_sector(replay, best);

	/* After a scratch no gap is known, but the sector that follows it can be spared. */
	if (before >= limit - SHUGART_SEAMLESS_MIN_NS)
		best = before;
	for (; gap <= limit; gap = next) {
		next = next_gap(replay, gap);
		if (next - gap < span + span / 2)
			best = gap;
	}
	return best;
}

static int next_piece(struct shugart_replay *replay)
{
	struct shugart_capture *capture = &replay->capture;
	u32 stalls = capture->stalls, i;
	int err = replay->engine->ops->capture(replay->engine, capture);

	if (err)
		return err;
	replay->stalled = capture->stalls != stalls;
	replay->cursor = 0;
	replay->timed = 0;
	replay->timed_ns = capture->piece_ns;
	for (i = 0; !capture->running && i < capture->edges; i++)
		shugart_index_note(replay->drive, capture->start + capture->edge_ns[i]);
	return shugart_drive_disturbed(replay->drive) ? SHUGART_DISTURBED : 0;
}

/*
 * Capture for @duration_ns, or if that is 0 for a revolution and the rest of the
 * sector that is then passing. If @eager, that may be a sector anywhere.
 */
int shugart_replay_start(struct shugart_replay *replay, u16 *flux, u32 duration_ns, bool eager)
{
	const bool anywhere = shugart_format_for(replay->mode)->starts_anywhere;
	ktime_t now = ktime_get(), end = now + shugart_index_period(replay->drive) + MARGIN_NS;
	ktime_t sure = end + min_t(u32, replay->span_ns * 9 / 8, SHUGART_SEAMLESS_MIN_NS);

	end = eager ? sure : min(next_gap(replay, end), sure);
	replay->whole_turn = !duration_ns && !anywhere;
	replay->found.count = 0;
	replay->capture = (struct shugart_capture){
		.flux = flux,
		.size = SHUGART_MAX_FLUX,
		.window_ns = duration_ns ?: end - now,
		.choose_seam = choose_seam,
		.context = replay,
		.want_index = true,
		.in_pieces = true,
	};
	if (anywhere) {
		replay->window = (struct shugart_window){
			.can = &replay->engine->can,
			.mode = replay->mode,
			.period_ns = shugart_index_period(replay->drive),
			.duration_ns = duration_ns,
		};
		shugart_window_open(&replay->window, &replay->aim, &replay->capture);
	}
	return next_piece(replay);
}

static void note_gap(struct shugart_replay *replay, u8 size_code)
{
	u32 ns = shugart_sector_timing(replay->mode, size_code).data_end_ns;

	/* The data may have been written a little slowly. */
	ns += ns / 50 + shugart_bytes_ns(replay->mode, 2);
	if (replay->found.count < ARRAY_SIZE(replay->found.at))
		replay->found.at[replay->found.count++] = replay->ended_at + ns;
}

/* Returns SHUGART_NO_ID after the last. */
int shugart_replay_next(struct shugart_replay *replay, struct shugart_header *header)
{
	const struct shugart_format *format = shugart_format_for(replay->mode);
	struct shugart_capture *capture = &replay->capture;
	struct shugart_flux flux = { capture->flux, capture->count };
	int err;

	while (!format->find_header(replay->decoder, replay->mode, flux, &replay->cursor, header)) {
		err = capture->running ? next_piece(replay) : SHUGART_NO_ID;
		if (err)
			return err;
		flux.count = capture->count;
	}

	replay->timed_ns +=
		shugart_flux_ns(flux.ns + replay->timed, replay->cursor - replay->timed);
	replay->timed = replay->cursor;
	replay->ended_at = capture->start + replay->timed_ns;
	replay->following = shugart_flux_from(flux, replay->cursor);
	note_gap(replay, header->id.size_code);
	return 0;
}

/* May the first @count intervals after the last ID have holes? */
bool shugart_replay_stalled(const struct shugart_replay *replay, u32 count)
{
	const struct shugart_capture *capture = &replay->capture;
	u32 i;

	if (!capture->stalls_placed)
		return replay->stalled;
	for (i = 0; i < capture->stalls; i++)
		if (capture->stall_at[i] - replay->cursor <= count)
			return true;
	return false;
}

/* Call after shugart_replay_start(), whatever that returned. */
void shugart_replay_stop(struct shugart_replay *replay)
{
	if (replay->capture.running)
		replay->engine->ops->stop(replay->engine, &replay->capture);
	else if (replay->whole_turn && replay->found.count)
		*replay->expected = replay->found;
}
