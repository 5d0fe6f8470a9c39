/* SPDX-License-Identifier: GPL-2.0 */
/* One field as it was decoded, with the evidence for and against its bytes. */
#ifndef SHUGART_FIELD_H
#define SHUGART_FIELD_H

#include "codec/separator.h"

struct shugart_field {
	u8 mark;
	bool crc_ok;
	u16 crc; /* as recorded */
	u32 violations; /* clock cells that break the encoding's rule */
	u32 strained; /* runts, and pulses that all but fell into the next cell */
	u32 doubts; /* those of them that would have been legal there */
	bool in_step; /* the gap begins where it should */
	bool has_marks; /* its CRC holds, and there are sync words or marks among its bytes */
	u32 margin; /* of the worst pulse, in percent of half a cell */
	u32 end; /* intervals used, up to the end of the CRC */
};

/* The cells of one field from its mark on, packed into words. */
struct shugart_cells {
	u16 word[SHUGART_FIELD_MAX + 32];
};

#define SHUGART_ID_FLUX 192 /* an ID field in FM, with its lead */

/* Scratch space, too large for a stack. */
struct shugart_decoder {
	struct shugart_runs runs;
	struct shugart_cells cells;
	u16 id_flux[SHUGART_ID_FLUX];
};

int shugart_pack(const struct shugart_runs *runs, u32 skip, u32 count, struct shugart_cells *cells,
		 struct shugart_field *field);

/* A pulse this far off centre, in 256ths of a cell, is strained. */
#define SHUGART_STRAINED_ERROR 112
#define SHUGART_DOUBTS_MAX 48

/*
 * One wrong field in 65,536 passes the CRC, so that is not enough. Nearly all
 * wrong fields also break the clock rule, and those that do not have too few
 * wrong bits to get past the CRC. One clock pulse may have faded, if all else
 * is clean. More is the sign of a dropout, whose few and close errors match the
 * CRC's polynomial far more often than chance would have it.
 *
 * Heavy peak shift is the exception: it carries many pulses into cells where they
 * are legal. It leaves many more just short of that, so those are limited too.
 */
static inline bool shugart_field_credible(const struct shugart_field *field)
{
	if (field->doubts > SHUGART_DOUBTS_MAX || (!field->in_step && field->strained > 3))
		return false;
	return !field->violations || (field->violations == 1 && !field->strained && field->in_step);
}

static inline bool shugart_field_good(const struct shugart_field *field)
{
	return field->crc_ok && shugart_field_credible(field);
}

#endif
