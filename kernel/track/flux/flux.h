/* SPDX-License-Identifier: GPL-2.0 */
/* Writing raw flux, and erasing. */
#ifndef SHUGART_TRACK_FLUX_FLUX_H
#define SHUGART_TRACK_FLUX_FLUX_H

#include "engine/engine.h"
#include "track/track.h"

/* A raw track's flux as an engine is to send it. */
struct shugart_fitted_flux {
	u16 *ns; /* in the raw track's room; NULL until it has been fitted */
	u32 count;
	u32 cell_ns;
	u32 lead_ns, gate_ns; /* as in struct shugart_emission */
	s32 start_ns; /* of WRITE GATE, after the index */
};

/* fit.c */
void shugart_raw_make_noise(struct shugart_raw_track *raw, u32 cell_ns, u32 length_ns);
void shugart_raw_cut(struct shugart_raw_track *raw, u32 length_ns);
const char *shugart_raw_fit(struct shugart_raw_track *raw, struct shugart_engine *engine,
			    u32 class_cell_ns, struct shugart_fitted_flux *fitted);

/* write.c */
int shugart_write_flux_step(struct shugart_job *job);

#endif
