/* SPDX-License-Identifier: GPL-2.0 */
/* A track of raw flux that is to be written, and how it is fitted to an engine. */
#ifndef SHUGART_TRACK_RAW_TRACK_H
#define SHUGART_TRACK_RAW_TRACK_H

#include "lib/flux-rate.h"

/* Intervals either side of the flux: more than a millisecond of the shortest filler. */
#define SHUGART_RAW_MARGIN 1024

struct shugart_abilities;

/* Starts zeroed. */
struct shugart_raw_track {
	struct shugart_write_flux request; /* with no intervals for an erasure */
	u32 erase_ns;
	struct shugart_flux_rate rate;

	/* Once it has been fitted. */
	u32 first, count; /* in @room */
	u32 cell_ns;
	u32 lead_ns, gate_ns; /* as in struct shugart_emission */
	s32 start_ns; /* of WRITE GATE, after the index */

	u16 room[SHUGART_RAW_MARGIN + SHUGART_MAX_WRITE_FLUX + SHUGART_RAW_MARGIN];
};

/* Where the request's intervals go. */
static inline u16 *shugart_raw_intervals(struct shugart_raw_track *raw)
{
	return raw->room + SHUGART_RAW_MARGIN;
}

const char *shugart_raw_check(struct shugart_raw_track *raw);
void shugart_raw_make_noise(struct shugart_raw_track *raw, u32 cell_ns, u32 length_ns);
void shugart_raw_cut(struct shugart_raw_track *raw, u32 length_ns);
void shugart_raw_fit_exactly(struct shugart_raw_track *raw, u32 cell_ns);
void shugart_raw_fit_cells(struct shugart_raw_track *raw, const struct shugart_abilities *can,
			   u32 cell_ns, s32 error_ppm);

#endif
