// SPDX-License-Identifier: GPL-2.0
/*
 * Joins a drive's captures of one track into a stream with no holes. An engine is blind
 * between captures, between SPI transfers and during a stall. What went by meanwhile has
 * also gone by a revolution earlier or later, so the stream crosses over to that reading,
 * and back as soon as it can. It takes as long as the disk did, but has those stretches twice.
 */
#include "flux/overlap.h"

/* Pieces must have this much in common to be joined. */
#define OVERLAP_MIN_NS (3 * NSEC_PER_MSEC)
/* An overlap this long always has an ID or a mark to match, so a longer one is no better. */
#define OVERLAP_AMPLE_NS (25 * NSEC_PER_MSEC)
/* A piece that adds less than this may have no place at which the stream can leave it. */
#define USEFUL_NS (15 * NSEC_PER_MSEC)
#define PIECE_MIN_NS NSEC_PER_MSEC
/* How many revolutions before and after a hole are searched for its flux. */
#define TURNS_NEAR 3
/* After a hole, the times of this many pulses are in doubt. */
#define DOUBTFUL_PULSES 2
/* INDEX is not timed as finely as flux, so an edge near a join may be on either side. */
#define EDGE_ERROR_NS (300 * NSEC_PER_USEC)
/* With no index, this much flux shows every place twice at any speed, and so times a turn. */
#define TIMING_NS (400 * NSEC_PER_MSEC)

/* Append @piece from its interval @first on. @shift moves its times to this revolution. */
static void append(struct joiner *joiner, const struct piece *piece, u32 first, s64 shift)
{
	struct stream *stream = &joiner->stream;
	const u32 count = piece->count - first;

	stream_reserve(stream, count);
	memcpy(stream->ns + stream->count, piece->ns + first, count * sizeof(*piece->ns));
	for (u32 i = 0; i < piece->edges; i++) {
		s64 after = (s64)piece->edge_ns[i] - piece->at_ns[first];

		if (after > -EDGE_ERROR_NS)
			stream_add_edge(stream, stream->length_ns + after);
	}
	stream->firm = stream->count;
	stream->count += count;
	stream->length_ns += piece->at_ns[piece->count] - piece->at_ns[first];
	joiner->last = piece;
	joiner->first = first;
	joiner->shift = shift;
}

/* Remove the last piece's intervals from @end on from the stream. @period is a tone's there, or 0. */
static void cut(struct joiner *joiner, u32 end, u32 period)
{
	const struct piece *last = joiner->last;
	struct stream *stream = &joiner->stream;

	stream->count -= last->count - end;
	stream->length_ns -= last->at_ns[last->count] - last->at_ns[end];
	while (stream->edges &&
	       stream->edge_ns[stream->edges - 1] > stream->length_ns + EDGE_ERROR_NS)
		stream->edges--;
	if (period)
		stream_add_tone(stream, period);
}

/* Cross as late as possible to @donor, from another revolution, about @shift away. */
static void cross_to_donor(struct joiner *joiner, const struct piece *donor, s64 shift)
{
	const struct piece *last = joiner->last;
	const s64 offset = joiner->shift - shift;
	const struct overlap_search search = {
		last, donor, last->count,
		max(joiner->first, piece_find(last, donor->start - offset)), offset
	};
	struct overlap at;

	if (!overlap_find(&search, &at)) {
		if (!overlap_find_tone(&search, &at))
			at = (struct overlap){ last->count,
					       piece_find(donor, piece_end(last) + offset) };
		joiner->stream.rough_joins++;
	}
	cut(joiner, at.own, at.period);
	append(joiner, donor, at.other,
	       piece_time(last, at.own) + joiner->shift - piece_time(donor, at.other));
}

/*
 * Cross as early as possible from the last piece to the one that was captured @next. Returns false
 * if they have no place in common, unless @anyhow asks for a join by the clock.
 */
static bool cross_back(struct joiner *joiner, const struct piece *next, bool anyhow)
{
	const struct piece *last = joiner->last;
	const s64 from = piece_time(last, joiner->first) + joiner->shift;
	const u32 first = piece_find(next, from + OVERLAP_REACH_NS);
	const struct overlap_search search = { next, last, first,
					       piece_find(next, piece_end(last) + joiner->shift),
					       -joiner->shift };
	struct overlap at;

	if (!overlap_find(&search, &at) || at.other < joiner->first) {
		if (!anyhow)
			return false;
		if (!overlap_find_tone(&search, &at) || at.other < joiner->first) {
			const u32 then = piece_find(last, piece_time(next, first) - joiner->shift);

			at = (struct overlap){ first, max(joiner->first, then) };
		}
		joiner->stream.rough_joins++;
	}
	cut(joiner, at.other, at.period);
	append(joiner, next, at.own, 0);
	return true;
}

/* The piece of a nearby revolution with the most flux on both sides of @time, or NULL. */
static const struct piece *find_donor(const struct joiner *joiner, s64 time, s64 *shift)
{
	const struct piece *donor = NULL;
	s64 best = 0;

	for (u32 i = 0; i < joiner->count; i++) {
		const struct piece *piece = joiner->pieces[i];

		for (s64 turns = -TURNS_NEAR; turns <= TURNS_NEAR; turns++) {
			const s64 there = time - turns * joiner->period_ns;
			const s64 room = min(there - piece->start, piece_end(piece) - there);
			/* The further away, the more the spindle has drifted. */
			const s64 worth = min_t(s64, room, OVERLAP_AMPLE_NS) / llabs(turns ?: 1);

			if (!turns || room < OVERLAP_MIN_NS || worth <= best)
				continue;
			best = worth;
			donor = piece;
			*shift = turns * joiner->period_ns;
		}
	}
	return donor;
}

/* The stream has reached the start of @next. Does that add too little to be worth joining? */
static bool can_skip(const struct joiner *joiner, const struct piece *next, bool has_donor)
{
	const s64 from = piece_time(joiner->last, joiner->first) + joiner->shift;

	return piece_end(next) - max(from, next->start) < USEFUL_NS &&
	       (has_donor || piece_end(next) <= piece_end(joiner->last) + joiner->shift);
}

/* Extend the stream towards the next piece. Returns false if that needs more captures. */
static bool advance(struct joiner *joiner)
{
	const s64 captured = piece_end(joiner->pieces[joiner->count - 1]);
	const struct piece *next = joiner->pieces[joiner->next], *donor;
	const s64 end = piece_end(joiner->last) + joiner->shift;
	s64 shift = 0;

	donor = find_donor(joiner, end, &shift);
	if (end >= next->start + OVERLAP_MIN_NS &&
	    (can_skip(joiner, next, donor) ||
	     cross_back(joiner, next, !donor || end >= next->start + OVERLAP_AMPLE_NS))) {
		joiner->next++;
		return true;
	}
	if (donor) {
		cross_to_donor(joiner, donor, shift);
		return true;
	}
	if (captured < end + (s64)TURNS_NEAR * joiner->period_ns + OVERLAP_AMPLE_NS)
		return false;

	stream_add_silence(&joiner->stream, max_t(s64, next->start - end, SHUGART_MIN_INTERVAL_NS));
	append(joiner, next, piece_find(next, end), 0);
	joiner->next++;
	return true;
}

/* Free the pieces that are too far back to fill any hole that is left. */
static void forget_old_pieces(struct joiner *joiner)
{
	const s64 horizon = piece_time(joiner->last, joiner->first) + joiner->shift -
			    (TURNS_NEAR + 1LL) * joiner->period_ns;
	u32 old = 0;

	for (; old < joiner->next && piece_end(joiner->pieces[old]) < horizon; old++)
		piece_free(joiner->pieces[old]);
	joiner->count -= old;
	joiner->next -= old;
	memmove(joiner->pieces, joiner->pieces + old, joiner->count * sizeof(struct piece *));
}

/* @flux starts @from_ns into @capture, which starts at @start. Returns its length. */
static u32 add_piece(struct joiner *joiner, const struct shugart_capture_flux *capture,
		     struct shugart_flux flux, s64 start, u32 from_ns)
{
	struct piece *piece = piece_create(flux);
	const u32 length = piece->at_ns[flux.count];

	piece->start = start + from_ns;
	if (length < PIECE_MIN_NS) {
		piece_free(piece);
		return length;
	}

	for (u32 i = 0; i < capture->edges; i++)
		if (capture->edge_ns[i] >= from_ns && capture->edge_ns[i] - from_ns <= length)
			piece->edge_ns[piece->edges++] = capture->edge_ns[i] - from_ns;
	if (joiner->count == joiner->size) {
		joiner->size = 2 * joiner->size + SHUGART_MAX_HOLES;
		joiner->pieces =
			must_reallocarray(joiner->pieces, joiner->size, sizeof(struct piece *));
	}
	joiner->pieces[joiner->count++] = piece;
	return length;
}

/* When @capture starts, leaving out the whole revolutions that no capture has seen. */
static s64 place_capture(struct joiner *joiner, const struct shugart_capture_flux *capture)
{
	s64 unseen;

	if (joiner->count && joiner->period_ns) {
		unseen = (s64)capture->start_ns - joiner->dropped_ns -
			 piece_end(joiner->pieces[joiner->count - 1]);
		joiner->dropped_ns += max_t(s64, unseen, 0) / joiner->period_ns * joiner->period_ns;
	}
	return (s64)capture->start_ns - joiner->dropped_ns;
}

static void split_at_holes(struct joiner *joiner, const struct shugart_capture_flux *capture,
			   const u16 *ns)
{
	const s64 start = place_capture(joiner, capture);
	u32 at = 0, from_ns = 0;

	for (u32 hole = 0; hole <= capture->holes; hole++) {
		const u32 end = hole < capture->holes ? capture->hole_at[hole] : capture->count;

		/* Skip the doubtful pulses after a hole; on a silent track, a short time. */
		for (u32 pulses = 0, silence = 0; at < end && pulses < DOUBTFUL_PULSES &&
						  silence < 2 * PIECE_MIN_NS / SHUGART_NO_PULSE;
		     at++) {
			from_ns += ns[at];
			*(ns[at] == SHUGART_NO_PULSE ? &silence : &pulses) += 1;
		}
		if (at < end)
			from_ns += add_piece(joiner, capture,
					     (struct shugart_flux){ ns + at, end - at }, start,
					     from_ns);
		at = max(at, end);
	}
}

/* Add a capture, whose intervals are @ns, and make the stream as long as it can be. */
void joiner_add(struct joiner *joiner, const struct shugart_capture_flux *capture, const u16 *ns)
{
	joiner->period_ns = capture->period_ns ?: joiner->period_ns;
	joiner->stream.holes += capture->stalls;
	split_at_holes(joiner, capture, ns);
	if (!joiner->count)
		return;
	if (!joiner->last)
		append(joiner, joiner->pieces[joiner->next++], 0, 0);

	if (!joiner->period_ns &&
	    piece_end(joiner->pieces[joiner->count - 1]) >= joiner->pieces[0]->start + TIMING_NS)
		joiner->period_ns = overlap_find_period(joiner->pieces, joiner->count) ?:
					    SHUGART_PERIOD_300_NS;
	while (joiner->period_ns && joiner->next < joiner->count && advance(joiner))
		forget_old_pieces(joiner);
	joiner->stuck = joiner->next < joiner->count;
}

void joiner_free(struct joiner *joiner)
{
	for (u32 i = 0; i < joiner->count; i++)
		piece_free(joiner->pieces[i]);
	free(joiner->pieces);
	free(joiner->stream.ns);
	free(joiner->stream.edge_ns);
	free(joiner->stream.tone);
	*joiner = (struct joiner){};
}
