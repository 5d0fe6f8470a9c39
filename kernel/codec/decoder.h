/* SPDX-License-Identifier: GPL-2.0 */
/* Finds and reads ID and data fields in captured flux. */
#ifndef SHUGART_DECODER_H
#define SHUGART_DECODER_H

#include "codec/field.h"

#define SHUGART_ID_FLUX 192 /* an ID field in FM, with its lead */

/* Scratch space, too large for a stack. */
struct shugart_decoder {
	struct shugart_runs runs;
	struct shugart_cells cells;
	u16 id_flux[SHUGART_ID_FLUX];
};

/* An ID field that passed its CRC. */
struct shugart_header {
	struct shugart_id id;
	u32 cell_ns; /* as measured on its preamble */
};

/* Where a field may start: an interval, and a PLL that is locked there. */
struct shugart_start {
	u32 at;
	struct shugart_pll pll;
	struct shugart_pll steady; /* on all of the preamble, step or no step */
};

bool shugart_find_start(struct shugart_mode mode, struct shugart_flux flux, u32 *cursor,
			struct shugart_start *start);
bool shugart_read_id(struct shugart_decoder *decoder, struct shugart_mode mode,
		     struct shugart_flux flux, struct shugart_start start, struct shugart_id *id,
		     struct shugart_field *field);
bool shugart_find_id(struct shugart_decoder *decoder, struct shugart_mode mode,
		     struct shugart_flux flux, u32 *cursor, struct shugart_header *header);
bool shugart_has_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
		      struct shugart_mode mode);
bool shugart_find_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
		       struct shugart_mode *mode);
u32 shugart_mark_reach(struct shugart_mode mode, struct shugart_flux flux, u32 missed_ns);
int shugart_read_data(struct shugart_decoder *decoder, struct shugart_mode mode,
		      struct shugart_flux flux, u32 missed_ns, u8 *payload, u32 length,
		      struct shugart_field *field);

#endif
