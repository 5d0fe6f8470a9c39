// SPDX-License-Identifier: GPL-2.0
/* A track's flux of any length, with its index pulses, as the joiner builds it. */
#include "flux/overlap.h"

#define EDGE_APART_NS (1200 * NSEC_PER_USEC)

void stream_reserve(struct stream *stream, u32 more)
{
	if (stream->count + more <= stream->size)
		return;
	stream->size = 2 * (stream->count + more);
	stream->ns = must_reallocarray(stream->ns, stream->size, sizeof(*stream->ns));
}

void stream_add_edge(struct stream *stream, s64 ns)
{
	if (ns < 0 || (stream->edges && ns < stream->edge_ns[stream->edges - 1] + EDGE_APART_NS))
		return;
	if (stream->edges == stream->edge_size) {
		stream->edge_size = 2 * stream->edge_size + SHUGART_MAX_EDGES;
		stream->edge_ns = must_reallocarray(stream->edge_ns, stream->edge_size,
						    sizeof(*stream->edge_ns));
	}
	stream->edge_ns[stream->edges++] = ns;
}

void stream_add_silence(struct stream *stream, s64 ns)
{
	stream_reserve(stream, ns / SHUGART_NO_PULSE + 1);
	stream->length_ns += ns;
	for (; ns >= SHUGART_NO_PULSE; ns -= SHUGART_NO_PULSE)
		stream->ns[stream->count++] = SHUGART_NO_PULSE;
	stream->ns[stream->count++] = ns;
	stream->holes++;
}

/* Note that the stream ends in a tone, which the next piece is to continue. */
void stream_add_tone(struct stream *stream, u32 period)
{
	stream->tone = must_reallocarray(stream->tone, stream->tones + 1, sizeof(*stream->tone));
	stream->tone[stream->tones++] = (struct tone){ stream->count, period, stream->length_ns };
}

/* Add @more repeats to @tone, or take some away. @ns must have room. Returns its new @count. */
u32 tone_stretch(const struct tone *tone, s32 more, u16 *ns, u32 count)
{
	const u32 end = tone->at + more * tone->period;

	memmove(ns + end, ns + tone->at, (count - tone->at) * sizeof(*ns));
	/* Copy as many repeats as are added, since one alone would multiply its jitter. */
	if (more > 0)
		memcpy(ns + tone->at, ns + tone->at - (end - tone->at),
		       (end - tone->at) * sizeof(*ns));
	return count + more * tone->period;
}

void stream_stretch(struct stream *stream, const struct tone *tone, s32 more)
{
	const u32 intervals = abs(more) * tone->period;
	const s64 length_ns = shugart_flux_ns(stream->ns + tone->at - intervals, intervals);
	const s64 ns = more > 0 ? length_ns : -length_ns;

	stream_reserve(stream, intervals);
	stream->count = tone_stretch(tone, more, stream->ns, stream->count);
	stream->length_ns += ns;
	for (u32 i = 0; i < stream->edges; i++)
		if (stream->edge_ns[i] > tone->ns)
			stream->edge_ns[i] += ns;
}

/* Forget the first @count intervals, which must be firm, and every tone. Times stay as they are. */
void stream_drop(struct stream *stream, u32 count)
{
	stream->count -= count;
	stream->firm -= count;
	stream->tones = 0;
	memmove(stream->ns, stream->ns + count, stream->count * sizeof(*stream->ns));
}
