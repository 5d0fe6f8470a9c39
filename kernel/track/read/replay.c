// SPDX-License-Identifier: GPL-2.0
/*
 * Finds IDs in flux that comes too late to act on it, because the engine is slow to
 * report or the format has no gap after an ID. A revolution may come in several pieces,
 * each of which is searched while the next is captured. The engine is blind for a moment
 * between them, so each is made to end where a gap was on the last track.
 */
#include "track/channel.h"

/* For a transfer to start, and for the error in a prediction. */
#define MARGIN_NS (200 * NSEC_PER_USEC)
/* Gaps are predicted for no more revolutions than this. */
#define PREDICTED_TURNS 8
/* Intervals in front of a piece, for the end of the one before and a bridge. */
#define ROOM (2 * SHUGART_BRIDGE_FLUX)

/* The first time after @time at which a gap is expected. */
static ktime_t next_gap(const struct shugart_id_search *search, ktime_t time)
{
	const struct shugart_channel *channel = search->channel;
	u32 period = shugart_index_period(channel->drive), i;
	ktime_t best = KTIME_MAX;

	for (i = 0; i < channel->last_gap_times.count; i++) {
		ktime_t gap = channel->last_gap_times.at[i] + MARGIN_NS;

		if (time - gap > (s64)PREDICTED_TURNS * period)
			continue;
		while (gap <= time)
			gap += period;
		best = min(best, gap);
	}
	return best;
}

/* Just before the sector that is expected to be passing at @time; @time itself if none is. */
static ktime_t before_sector(const struct shugart_id_search *search, ktime_t time)
{
	u32 span = shugart_search_span(search);

	return min(time, next_gap(search, time) - span - span / 32 - 2 * MARGIN_NS);
}

/*
 * A seam may be longer than a gap, and cost the sector behind it. So choose the gap before a
 * sector that was seen last time: a second revolution then gets whatever the first has lost.
 */
static s64 choose_seam(void *context, s64 limit)
{
	struct shugart_id_search *search = context;
	ktime_t gap = next_gap(search, limit - SHUGART_SEAMLESS_MIN_NS), next;
	u32 span = shugart_search_span(search), back = search->variation++ % 5 * (span / 3);
	ktime_t best = limit - min_t(u32, back, SHUGART_SEAMLESS_MIN_NS);
	ktime_t before = before_sector(search, best);

	/* After a scratch no gap is known, but the sector that follows it can be spared. */
	if (before >= limit - SHUGART_SEAMLESS_MIN_NS)
		best = before;
	for (; gap <= limit; gap = next) {
		next = next_gap(search, gap);
		if (next - gap < span + span / 2)
			best = gap;
	}
	return best;
}

static int next_piece(struct shugart_replay *replay)
{
	struct shugart_channel *channel = replay->search->channel;
	struct shugart_engine *engine = channel->controller->engine;
	struct shugart_capture *capture = &replay->capture;
	u32 stalls = capture->stalls;
	int err = engine->ops->capture(engine, capture);

	if (err)
		return err;
	replay->stalled = capture->stalls != stalls;
	replay->piece = (struct shugart_flux){ capture->flux, capture->count };
	replay->cursor = 0;
	replay->timed = 0;
	replay->timed_ns = capture->piece_ns;
	if (!capture->running)
		shugart_search_note_index(replay->search, capture);
	return shugart_drive_disturbed(channel->drive) ? SHUGART_DISTURBED : 0;
}

/* Put @before and @bridge in front of the piece, in the room that the capture leaves there. */
static void join(struct shugart_replay *replay, struct shugart_flux before,
		 struct shugart_bridge bridge)
{
	const u32 added = before.count + bridge.count;
	u16 *joined = replay->capture.flux + bridge.skip - added;

	replay->timed_ns += shugart_flux_ns(replay->piece.ns, bridge.skip);
	memcpy(joined, before.ns, before.count * sizeof(*joined));
	memset16(joined + before.count, bridge.interval_ns, bridge.count);
	replay->timed_ns -= shugart_flux_ns(joined, added);
	replay->piece = (struct shugart_flux){ joined, replay->piece.count - bridge.skip + added };
}

/* Get the next piece, and make whole a header that the seam before it was aimed at. */
static int cross_seam(struct shugart_replay *replay)
{
	struct shugart_id_search *search = replay->search;
	const u32 kept = min_t(u32, replay->piece.count, SHUGART_BRIDGE_FLUX);
	u16 *tail = search->channel->controller->window;
	const struct shugart_flux before = { tail, kept };
	struct shugart_bridge bridge;
	int err;

	if (!search->format->bridge_seam || !replay->window.by_spacing)
		return next_piece(replay);

	memcpy(tail, replay->piece.ns + replay->piece.count - kept, kept * sizeof(*tail));
	err = next_piece(replay);
	if (err)
		return err;
	/* After a stall, the next sync need not be the next sector's. */
	if (!replay->capture.stalls &&
	    search->format->bridge_seam(search->mode, before, replay->piece, &bridge))
		join(replay, before, bridge);
	return 0;
}

/* The gap by which a capture from @now will have had every sector whole. */
static ktime_t choose_end(const struct shugart_id_search *search, ktime_t now, ktime_t turned)
{
	const ktime_t gap = next_gap(search, turned);

	if (gap == KTIME_MAX || before_sector(search, now) < now)
		return gap;
	return min(turned, next_gap(search, turned - shugart_search_span(search)));
}

/*
 * Capture for as long as @search says, or else for a revolution and the rest of the sector that
 * is then passing. An eager search does not rely on the last track's gaps for where that ends.
 */
int shugart_replay_start(struct shugart_replay *replay, struct shugart_id_search *search)
{
	const ktime_t now = ktime_get();
	const ktime_t turned = now + shugart_index_period(search->channel->drive) + MARGIN_NS;
	const u32 rest_ns =
		min_t(u32, shugart_search_span(search) * 9 / 8, SHUGART_SEAMLESS_MIN_NS);
	const ktime_t gap = search->eager || search->format->starts_anywhere ?
				    KTIME_MAX :
				    choose_end(search, now, turned);
	const bool ends_in_gap = gap <= turned + rest_ns + rest_ns / 8;
	const ktime_t end = ends_in_gap ? gap : turned + rest_ns;

	replay->search = search;
	replay->gaps.count = 0;
	replay->capture = (struct shugart_capture){
		.flux = search->channel->controller->flux + ROOM,
		.size = SHUGART_MAX_FLUX - ROOM,
		.window_ns = search->duration_ns ?: end - now,
		.choose_seam = choose_seam,
		.context = search,
		.ends_briefly = ends_in_gap && !search->duration_ns,
		.want_index = true,
		.in_pieces = true,
	};
	if (!search->format->starts_anywhere)
		return next_piece(replay);
	return shugart_window_open(&replay->window, search, &replay->capture) ?: next_piece(replay);
}

/* Note when the gap after the last ID's sector passed. */
static void note_gap(struct shugart_replay *replay)
{
	const struct shugart_id_search *search = replay->search;
	u32 ns = shugart_sector_timing(search->mode, search->header.id.size_code).data_end_ns;

	/* The data may have been written a little slowly. */
	ns += ns / 50 + shugart_bytes_ns(search->mode, 2);
	if (replay->gaps.count < ARRAY_SIZE(replay->gaps.at))
		replay->gaps.at[replay->gaps.count++] = search->ended_at + ns;
}

/* Give the search its next ID and the time of that. Returns SHUGART_NO_ID after the last. */
int shugart_replay_next(struct shugart_replay *replay)
{
	struct shugart_id_search *search = replay->search;
	struct shugart_capture *capture = &replay->capture;
	const struct shugart_flux *piece = &replay->piece;
	int err;

	while (!search->format->find_header(&search->channel->controller->decoder, search->mode,
					    *piece, &replay->cursor, &search->header)) {
		err = capture->running ? cross_seam(replay) : SHUGART_NO_ID;
		if (err)
			return err;
	}

	replay->timed_ns +=
		shugart_flux_ns(piece->ns + replay->timed, replay->cursor - replay->timed);
	replay->timed = replay->cursor;
	replay->following = shugart_flux_from(*piece, replay->cursor);
	search->ended_at = capture->start + replay->timed_ns;
	if (search->format->starts_anywhere)
		shugart_spacing_note(search, &search->header, search->ended_at);
	else
		note_gap(replay);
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

/* Call after shugart_replay_start(), whatever that returned. A whole turn's gaps are kept. */
void shugart_replay_stop(struct shugart_replay *replay)
{
	const struct shugart_id_search *search = replay->search;
	struct shugart_engine *engine = search->channel->controller->engine;

	if (replay->capture.running) {
		engine->ops->stop(engine, &replay->capture);
		shugart_search_note_index(search, &replay->capture);
	} else if (!search->duration_ns && replay->gaps.count) {
		search->channel->last_gap_times = replay->gaps;
	}
}
