/* SPDX-License-Identifier: GPL-2.0 */
/* Finds where two pieces of flux show the same place on a track. Private to flux/. */
#ifndef SHUGART_FLUX_OVERLAP_H
#define SHUGART_FLUX_OVERLAP_H

#include "flux/flux.h"

/* How far the clock may be out, through the spindle's drift and a transfer's late start. */
#define OVERLAP_REACH_NS (2 * NSEC_PER_MSEC)

/* Flux with no hole in it. */
struct piece {
	u16 *ns;
	u32 *at_ns; /* when each interval starts, since @start; and then when the last ends */
	u32 count;
	s64 start;
	u32 edges;
	u32 edge_ns[SHUGART_MAX_EDGES]; /* of INDEX, since @start */
};

/* One place, as an interval of each of two pieces. */
struct overlap {
	u32 own, other;
	u32 period; /* as in struct tone; 0 if the place is exact */
};

/* Which of a piece's intervals to look for in another. */
struct overlap_search {
	const struct piece *own, *other;
	u32 from, to; /* searched from @from, which may be the greater */
	s64 offset; /* from a time in @own to that of the same place in @other, or about */
};

static inline s64 piece_time(const struct piece *piece, u32 interval)
{
	return piece->start + piece->at_ns[interval];
}

static inline s64 piece_end(const struct piece *piece)
{
	return piece_time(piece, piece->count);
}

struct piece *piece_create(struct shugart_flux flux);
void piece_free(struct piece *piece);
u32 piece_find(const struct piece *piece, s64 time);
bool overlap_find(const struct overlap_search *search, struct overlap *overlap);
bool overlap_find_tone(const struct overlap_search *search, struct overlap *overlap);
u32 overlap_find_period(struct piece *const *pieces, u32 count);

/* stream.c */
void stream_reserve(struct stream *stream, u32 more);
void stream_add_edge(struct stream *stream, s64 ns);
void stream_add_silence(struct stream *stream, s64 ns);
void stream_add_tone(struct stream *stream, u32 period);

#endif
