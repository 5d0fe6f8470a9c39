// SPDX-License-Identifier: GPL-2.0
/*
 * Finds IDs in flux that comes too late to act on it, because the engine is slow to
 * report or the format has no gap after an ID. A revolution may come in several pieces,
 * each of which is searched while the next is captured. The engine is blind for a moment
 * between them; gaps.c and aim.c choose when.
 */
#include "track/channel.h"

/* Intervals in front of a piece, for the end of the one before and a bridge. */
#define ROOM (2 * SHUGART_BRIDGE_FLUX)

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
		shugart_channel_note_index(channel, capture);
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

/* Capture for as long as @search says, or else until every sector has passed whole. */
int shugart_replay_start(struct shugart_replay *replay, struct shugart_id_search *search)
{
	replay->search = search;
	replay->gaps.count = 0;
	replay->capture = (struct shugart_capture){
		.flux = search->channel->controller->flux + ROOM,
		.size = SHUGART_MAX_FLUX - ROOM,
		.want_index = true,
		.in_pieces = true,
	};
	if (search->format->starts_anywhere)
		return shugart_window_open(&replay->window, search, &replay->capture) ?:
			       next_piece(replay);
	shugart_gaps_aim(search, &replay->capture);
	return next_piece(replay);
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
	else if (replay->gaps.count < ARRAY_SIZE(replay->gaps.at))
		replay->gaps.at[replay->gaps.count++] = shugart_gap_after(search);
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
		shugart_channel_note_index(search->channel, &replay->capture);
	} else if (!search->duration_ns && replay->gaps.count) {
		search->channel->last_gap_times = replay->gaps;
	}
}
