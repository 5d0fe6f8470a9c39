/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The IBM recording formats. A byte takes 16 cells, clock and data in turn,
 * most significant first; a cell that holds 1 has a flux reversal.
 */
#ifndef SHUGART_IBM_H
#define SHUGART_IBM_H

#include "compat/portable.h"

#define IBM_CELLS_PER_BYTE 16
#define IBM_CLOCK_CELLS 0xaaaa
#define IBM_DATA_CELLS 0x5555

#define IBM_MARK_ID 0xfe
#define IBM_MARK_INDEX 0xfc
#define IBM_MARK_DATA 0xfb
#define IBM_MARK_DELETED 0xf8

#define IBM_MFM_SYNC 0x4489 /* A1 with a clock missing */
#define IBM_MFM_INDEX_SYNC 0x5224 /* C2 with a clock missing */
#define IBM_MFM_SYNC_BYTE 0xa1
#define IBM_MFM_SYNC_CRC 0xcdb4 /* after three A1 */
#define IBM_FM_MARK_CLOCK 0xc7
#define IBM_FM_INDEX_CLOCK 0xd7

#define IBM_ID_BYTES 4
#define IBM_CRC_BYTES 2

/* Lengths in bytes. */
struct shugart_framing {
	u8 filler;
	u8 gap4a; /* from the index to the index mark */
	u8 gap1; /* from there to the first sector */
	u8 gap2; /* from an ID field to its data field */
	u8 preamble;
	u8 mark; /* sync bytes and the mark itself */
	u8 mark_limit; /* a data mark later than this is another sector's */
};

static inline const struct shugart_framing *shugart_framing(struct shugart_mode mode)
{
	static const struct shugart_framing framing[] = {
		[SHUGART_MFM] = { 0x4e, 80, 50, 22, 12, 4, 56 },
		[SHUGART_FM] = { 0xff, 40, 26, 11, 6, 1, 30 },
	};

	return &framing[mode.encoding];
}

static inline u32 shugart_cell_ns(struct shugart_mode mode)
{
	return 500000 / mode.kbps;
}

static inline u32 shugart_bytes_ns(struct shugart_mode mode, u32 bytes)
{
	return bytes * (8000000 / mode.kbps);
}

static inline u32 shugart_sector_bytes(u8 size_code)
{
	return 128U << size_code;
}

/* From the first byte of a field's preamble to the last of its CRC. */
static inline u32 shugart_field_bytes(struct shugart_mode mode, u32 payload)
{
	const struct shugart_framing *framing = shugart_framing(mode);

	return framing->preamble + framing->mark + payload + IBM_CRC_BYTES;
}

static inline u16 shugart_field_crc(struct shugart_mode mode, u8 mark, const u8 *payload,
				    u32 length)
{
	u16 crc = mode.encoding == SHUGART_MFM ? IBM_MFM_SYNC_CRC : 0xffff;

	return crc_itu_t(crc_itu_t(crc, &mark, 1), payload, length);
}

/* Spread a byte over the data cells of a word. */
static inline u16 shugart_spread(u8 byte)
{
	u32 cells = (byte | byte << 4) & 0x0f0f;

	cells = (cells | cells << 2) & 0x3333;
	return (cells | cells << 1) & IBM_DATA_CELLS;
}

static inline u8 shugart_gather(u16 word)
{
	u32 bits = word & IBM_DATA_CELLS;

	bits = (bits | bits >> 1) & 0x3333;
	bits = (bits | bits >> 2) & 0x0f0f;
	return bits | bits >> 4;
}

/* The clock cells that belong with @word's data, when it follows @previous. */
static inline u16 shugart_clocks(u16 encoding, u16 previous, u16 word)
{
	u32 data = (previous & 1) << 16 | (word & IBM_DATA_CELLS);

	if (encoding == SHUGART_FM)
		return IBM_CLOCK_CELLS;
	return ~(data << 1 | data >> 1) & IBM_CLOCK_CELLS;
}

#endif
