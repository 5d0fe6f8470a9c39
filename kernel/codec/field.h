/* SPDX-License-Identifier: GPL-2.0 */
/* Turns separated flux into the bytes of one ID or data field. */
#ifndef SHUGART_FIELD_H
#define SHUGART_FIELD_H

#include "codec/separator.h"

/* Cells to separate beyond a payload: lead-in, sync, mark and CRC. */
#define SHUGART_FIELD_EXTRA_CELLS (12 * IBM_CELLS_PER_BYTE)

struct shugart_field {
	u8 mark;
	bool crc_ok;
	u16 crc; /* as recorded */
	u32 violations; /* clock cells that break the encoding's rule */
	u32 doubts; /* pulses that all but fell into the next cell */
	u32 margin; /* of the worst pulse, in percent of half a cell */
	u32 end; /* intervals used, up to the end of the CRC */
};

/* The cells of one field from its mark on, packed into words. */
struct shugart_cells {
	u16 word[SHUGART_FIELD_MAX + 32];
};

static inline bool shugart_mark_is_id(u8 mark)
{
	return mark >= IBM_MARK_INDEX;
}

/* Western Digital's controllers also write F9 and FA. */
static inline bool shugart_mark_is_data(u8 mark)
{
	return mark >= IBM_MARK_DELETED && mark <= IBM_MARK_DATA;
}

static inline bool shugart_mark_is_deleted(u8 mark)
{
	return mark == IBM_MARK_DELETED || mark == IBM_MARK_DELETED + 1;
}

int shugart_field_frame(struct shugart_mode mode,
			const struct shugart_runs *runs,
			struct shugart_cells *cells, u8 *payload, u32 length,
			struct shugart_field *field);

#endif
