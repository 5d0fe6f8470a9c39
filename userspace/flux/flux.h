/* SPDX-License-Identifier: GPL-2.0 */
/* Flux, a revolution at a time: its sources, cells, ideal flux, joining and splicing. */
#ifndef SHUGART_FLUX_H
#define SHUGART_FLUX_H

#include "common/sectors.h"

/* The most intervals in one revolution, and the most revolutions of a track. */
#define TURN_FLUX_MAX 500000
#define TURNS_MAX U8_MAX

/**
 * struct flux_source - the first member of each kind's own state, which is freed with it
 * @select: go to a track. Returns how many revolutions it has, which may be 0, or fails.
 * @read: get one of those. @ns has room for TURN_FLUX_MAX intervals, and becomes its flux.
 * @release: free what the selected track takes up; may be NULL
 * @preferred: as for scanner_prefer()
 * @indexed: the selected track's revolutions start at the index
 * @ideal: it was made from sectors, and not captured
 */
struct flux_source {
	int (*select)(struct flux_source *source, u32 position, u32 head);
	int (*read)(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn);
	void (*release)(struct flux_source *source);
	const struct shugart_format *preferred;
	bool indexed, ideal;
};

/* Called for each track's first revolution. */
typedef void flux_viewer(void *context, u32 cylinder, u32 head, const struct turn *turn);

/* Add an interval of any length to the @count in @ns. Returns the new count, which stops when full. */
static inline u32 flux_append(u16 *ns, u32 count, u64 interval)
{
	for (; unlikely(interval >= SHUGART_NO_PULSE) && count < TURN_FLUX_MAX;
	     interval -= SHUGART_NO_PULSE)
		ns[count++] = SHUGART_NO_PULSE;
	if (likely(count < TURN_FLUX_MAX))
		ns[count++] = interval;
	return count;
}

/* Free what the selected track takes up. Afterwards no track is selected. */
static inline void flux_source_release(struct flux_source *source)
{
	if (source->release)
		source->release(source);
}

/* @source may be NULL. */
static inline void flux_source_free(struct flux_source *source)
{
	if (source)
		flux_source_release(source);
	free(source);
}

/* ideal.c */
struct flux_source *flux_of_image(const struct image *image);

/* nested.c */
u32 flux_of_nested_sectors(const struct track *track, u32 period_ns, u16 *ns);

/* cells.c: a track as a circle of cells of one length, each with a pulse or without. */
#define CELLS_MAX (1 << 21)
#define CELL_SHIFT 8 /* a player's times are in 256ths of a nanosecond */

/* FM and GCR get two of these cells for each of their own, so pulses are never neighbours. */
struct cells {
	u32 count, cell_ns;
	bool recorded; /* the track is not blank, so @cell_ns is its own */
	u8 bits[CELLS_MAX / 8]; /* the first cell is the lowest bit */
};

/* Turns cells into flux. Callers set the first two members and zero the rest. */
struct cell_player {
	u16 *ns; /* with room for TURN_FLUX_MAX */
	u64 cell;
	u64 now;
	u64 pulse_ns; /* when the last one came */
	u32 count;
};

void cells_play(struct cell_player *player, const u8 *bits, u32 count);
int cells_close_circle(struct cell_player *player, struct turn *turn);
bool cells_separate(struct cells *cells, struct shugart_runs *runs,
		    const struct flux_source *source, struct turn turn, const struct track *track,
		    u32 usual_cell_ns);
u32 cells_length_ns(struct shugart_mode mode);

/* stream.c. Times are since the stream began. */
/* A join within flux that repeats itself, which may have lost or added whole repeats. */
struct tone {
	u32 at; /* the first interval after the join */
	u32 period; /* intervals in a repeat */
	s64 ns; /* when the join is */
};

struct stream {
	u16 *ns;
	u32 count, size;
	u32 firm; /* so many intervals will stay; a join may yet replace later ones */
	s64 length_ns;
	s64 *edge_ns; /* when INDEX was asserted */
	u32 edges, edge_size;
	u32 holes; /* stretches that no other revolution could fill */
	u32 rough_joins; /* joins made by the clock, as the flux there is noise or all alike */
	struct tone *tone;
	u32 tones;
};

u32 tone_stretch(const struct tone *tone, s32 more, u16 *ns, u32 count);
void stream_stretch(struct stream *stream, const struct tone *tone, s32 more);
void stream_drop(struct stream *stream, u32 count);

/* join.c: a drive's captures of one track, as a stream with no holes. */
/* Starts zeroed, but for @period_ns if that is known. */
struct joiner {
	struct stream stream;
	u32 period_ns;
	bool stuck; /* the stream ends at a hole, which only more captures can fill */

	struct piece **pieces; /* in the order in which they were captured */
	u32 count, size;
	u32 next; /* the first that the stream has not reached */
	s64 dropped_ns; /* whole revolutions that went by between captures */

	/* The stream ends with all of this piece from @first on. It may be another revolution's. */
	const struct piece *last;
	u32 first;
	s64 shift; /* added to that piece's times, gives their place in this revolution */
};

void joiner_add(struct joiner *joiner, const struct shugart_capture_flux *capture, const u16 *ns);
void joiner_free(struct joiner *joiner);

#define DEFINE_JOINER(name) struct joiner name __attribute__((cleanup(joiner_free))) = {}

/* loop.c: a revolution that runs on into the next, with no pulse lost or doubled. */
struct loop {
	struct turn turn; /* at the start of @ns */
	u32 count; /* intervals in @ns, including the next revolution */
	u16 ns[2 * TURN_FLUX_MAX];
};

int loop_read(struct flux_source *source, u32 choice, u32 turns, struct loop *loop);

/* splice.c */
u32 splice_choose(const struct turn *turn, const struct track *track);

#endif
