/* SPDX-License-Identifier: GPL-2.0 */
/*
 * FM and MFM. A byte takes 16 cells, clock and data in turn, most significant
 * first; a cell that holds 1 has a flux reversal.
 */
#ifndef SHUGART_CODEC_CELLS_H
#define SHUGART_CODEC_CELLS_H

#include "lib/units.h"

#define SHUGART_CELLS_PER_BYTE 16
#define SHUGART_CLOCK_CELLS 0xaaaa
#define SHUGART_DATA_CELLS 0x5555

/* Spread a byte over the data cells of a word. */
static inline u16 shugart_spread(u8 byte)
{
	u32 cells = (byte | byte << 4) & 0x0f0f;

	cells = (cells | cells << 2) & 0x3333;
	return (cells | cells << 1) & SHUGART_DATA_CELLS;
}

static inline u8 shugart_gather(u16 word)
{
	u32 bits = word & SHUGART_DATA_CELLS;

	bits = (bits | bits >> 1) & 0x3333;
	bits = (bits | bits >> 2) & 0x0f0f;
	return bits | bits >> 4;
}

/* The clock cells that belong with @word's data, when it follows @previous. */
static inline u16 shugart_clocks(u16 encoding, u16 previous, u16 word)
{
	u32 data = (previous & 1) << 16 | (word & SHUGART_DATA_CELLS);

	if (encoding == SHUGART_FM)
		return SHUGART_CLOCK_CELLS;
	return ~(data << 1 | data >> 1) & SHUGART_CLOCK_CELLS;
}

#endif
