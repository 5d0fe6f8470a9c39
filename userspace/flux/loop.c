// SPDX-License-Identifier: GPL-2.0
/*
 * A revolution of a file's flux, which runs on into the next with no pulse lost or doubled.
 * Where the file has no next one, or no index, the revolution runs on into its own start.
 */
#include "flux/overlap.h"

/* The flux may exceed the stated period by one part in this many, and still be taken whole. */
#define EXACT_PARTS 1000

/* Count the intervals in one revolution. @period_ns is only a guide, as the index is coarse. */
static u32 count_turn(const struct piece *piece, u32 period_ns)
{
	const struct overlap_search search = { piece, piece, 0, piece->count, period_ns };
	struct overlap at;

	if (piece_end(piece) <= period_ns + period_ns / EXACT_PARTS)
		return piece->count;
	if (overlap_find(&search, &at) && at.other > at.own)
		return at.other - at.own;
	return piece_find(piece, period_ns);
}

/* Returns false if there is no index, and the flux does not show how long a revolution is. */
static bool close_on_itself(struct loop *loop, bool indexed)
{
	struct piece *piece = piece_create((struct shugart_flux){ loop->ns, loop->count });
	const u32 period_ns = indexed ? loop->turn.period_ns : overlap_find_period(&piece, 1);
	u32 count = count_turn(piece, period_ns ?: loop->turn.period_ns);

	piece_free(piece);
	count = min_t(u32, count, TURN_FLUX_MAX);
	memcpy(loop->ns + count, loop->ns, count * sizeof(*loop->ns));
	loop->turn.flux.count = count;
	loop->count = 2 * count;
	return period_ns;
}

static int read_two(struct flux_source *source, u32 revolution, u32 turns, struct loop *loop)
{
	struct turn next = {};

	if (source->read(source, revolution, loop->ns, &loop->turn) ||
	    (revolution + 1 < turns &&
	     source->read(source, revolution + 1, loop->ns + loop->turn.flux.count, &next)))
		return -1;
	loop->count = loop->turn.flux.count + next.flux.count;
	return 0;
}

/*
 * Read revolution @choice of the selected track, which has @turns. A greater @choice goes through
 * them again, now closing each on itself, in case the flaw was in the revolution that followed.
 */
int loop_read(struct flux_source *source, u32 choice, u32 turns, struct loop *loop)
{
	const u32 revolution = choice % turns;

	if (read_two(source, revolution, turns, loop))
		return -1;
	/* With no index, a file's first revolution may be only a part of one. */
	if ((!source->indexed || choice + 1 >= turns) && !close_on_itself(loop, source->indexed) &&
	    !revolution && turns > 1) {
		if (read_two(source, 1, turns, loop))
			return -1;
		close_on_itself(loop, false);
	}
	loop->turn.period_ns = shugart_flux_ns(loop->ns, loop->turn.flux.count);
	return 0;
}
