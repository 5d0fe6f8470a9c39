/* SPDX-License-Identifier: GPL-2.0 */
/* A track as a circle of cells of one length, each with a pulse or without. */
#ifndef SHUGART_IMAGE_CELLS_H
#define SHUGART_IMAGE_CELLS_H

#include "flux/flux.h"

#define CELLS_MAX (1 << 21)
#define CELL_SHIFT 8 /* a player's times are in 256ths of a nanosecond */

/* FM and GCR have two of these for each of their own, so no two pulses are ever neighbours. */
struct cells {
	u32 count, cell_ns;
	bool recorded; /* and so @cell_ns is the track's own */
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
u32 cells_length_ns(struct shugart_mode mode);
bool track_crosses_index(const struct track *track);

struct cell_maker;

struct cell_maker *cell_maker_create(struct flux_source *flux, const struct image *image,
				     bool padded);
int cells_make(struct cell_maker *maker, u32 position, u32 head, struct cells *cells);
void cell_maker_report(const struct cell_maker *maker, const char *title);
void cell_maker_destroy(struct cell_maker *maker);

#endif
