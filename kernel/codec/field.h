/* SPDX-License-Identifier: GPL-2.0 */
/* Turns separated flux into the bytes of one ID or data field. */
#ifndef SHUGART_FIELD_H
#define SHUGART_FIELD_H

#include "codec/separator.h"

/* Cells from a start in the preamble to the end of the first sync word. */
#define SHUGART_LEAD_CELLS (4 * IBM_CELLS_PER_BYTE)

struct shugart_field {
	u8 mark;
	bool crc_ok;
	u16 crc; /* as recorded */
	u32 violations; /* clock cells that break the encoding's rule */
	u32 strained; /* runts, and pulses that all but fell into the next cell */
	u32 doubts; /* those of them that would have been legal there */
	bool in_step; /* the gap begins where it should */
	u32 margin; /* of the worst pulse, in percent of half a cell */
	u32 end; /* intervals used, up to the end of the CRC */
};

/* The cells of one field from its mark on, packed into words. */
struct shugart_cells {
	u16 word[SHUGART_FIELD_MAX + 32];
};

/* Cells to separate after the lead: sync, mark, payload, CRC and gap. */
static inline u32 shugart_field_cells(u32 length)
{
	return (length + 8) * IBM_CELLS_PER_BYTE;
}

/*
 * One wrong field in 65,536 passes the CRC, so that is not enough. Nearly all
 * wrong fields also break the clock rule, and those that do not have too few
 * wrong bits to get past the CRC. One clock pulse may have faded, if all else
 * is clean. More is the sign of a dropout, whose few and close errors match the
 * CRC's polynomial far more often than chance would have it.
 */
static inline bool shugart_field_credible(const struct shugart_field *field)
{
	if (!field->in_step && field->strained > 3)
		return false;
	return !field->violations || (field->violations == 1 && !field->strained && field->in_step);
}

static inline bool shugart_field_good(const struct shugart_field *field)
{
	return field->crc_ok && shugart_field_credible(field);
}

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

int shugart_field_frame(struct shugart_mode mode, const struct shugart_runs *runs,
			struct shugart_cells *cells, u8 *payload, u32 length,
			struct shugart_field *field);

#endif
