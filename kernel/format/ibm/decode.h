/* SPDX-License-Identifier: GPL-2.0 */
/* Finds and reads ID and data fields in captured flux. */
#ifndef SHUGART_IBM_DECODE_H
#define SHUGART_IBM_DECODE_H

#include "format/format.h"
#include "format/ibm/ibm.h"

/* Cells from a start in the preamble to the end of the first sync word. */
#define SHUGART_LEAD_CELLS (4 * SHUGART_CELLS_PER_BYTE)

/* Cells to separate after the lead: sync, mark, payload, CRC and gap. */
static inline u32 shugart_ibm_field_cells(u32 length)
{
	return (length + 8) * SHUGART_CELLS_PER_BYTE;
}

/* Where a field may start: an interval, and a PLL that is locked there. */
struct shugart_ibm_start {
	u32 at;
	struct shugart_pll pll;
	struct shugart_pll steady; /* on all of the preamble, step or no step */
};

/* field.c */
int shugart_ibm_read_field(struct shugart_mode mode, const struct shugart_runs *runs,
			   struct shugart_cells *cells, u8 *payload, u32 length,
			   struct shugart_field *field);

/* decode.c */
bool shugart_ibm_find_start(struct shugart_mode mode, struct shugart_flux flux, u32 *cursor,
			    struct shugart_ibm_start *start);
bool shugart_ibm_read_id(struct shugart_decoder *decoder, struct shugart_mode mode,
			 struct shugart_flux flux, struct shugart_ibm_start start,
			 struct shugart_id *id, struct shugart_field *field);
bool shugart_ibm_find_id(struct shugart_decoder *decoder, struct shugart_mode mode,
			 struct shugart_flux flux, u32 *cursor, struct shugart_header *header);
bool shugart_ibm_has_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
			  struct shugart_mode mode);
bool shugart_ibm_find_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
			   struct shugart_mode *mode);
u32 shugart_ibm_mark_reach(struct shugart_mode mode, struct shugart_flux flux, u32 missed_ns);
int shugart_ibm_read_data(struct shugart_decoder *decoder, struct shugart_mode mode,
			  struct shugart_flux flux, u32 missed_ns, u8 *payload, u32 length,
			  struct shugart_field *field);

/* expect.c */
bool shugart_ibm_mend_sync(struct shugart_mode mode, u16 *ns, u32 count);
u32 shugart_ibm_match_id(struct shugart_mode mode, struct shugart_id id, struct shugart_flux flux,
			 u32 reach);

/* recover.c */
enum shugart_step shugart_ibm_recover(struct shugart_recovery *recovery,
				      struct shugart_attempt *attempt,
				      const struct shugart_take *take, u8 *payload,
				      struct shugart_field *field);

/* trigger.c */
void shugart_ibm_arm_trigger(struct shugart_trigger *outer, struct shugart_mode mode);
bool shugart_ibm_watch(void *context, u32 interval);

#endif
