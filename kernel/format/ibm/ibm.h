/* SPDX-License-Identifier: GPL-2.0 */
/* IBM's FM and MFM formats: their marks, gaps and CRC. */
#ifndef SHUGART_IBM_H
#define SHUGART_IBM_H

#include "codec/cells.h"
#include "format/track-map.h"

#define IBM_MODES 6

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

extern const struct shugart_mode shugart_ibm_modes[IBM_MODES];

/* Lengths in bytes. */
struct shugart_ibm_framing {
	u8 filler;
	u8 gap4a; /* from the index to the index mark */
	u8 gap1; /* from there to the first sector */
	u8 gap2; /* from an ID field to its data field */
	u8 preamble;
	u8 mark; /* sync bytes and the mark itself */
	u8 mark_limit; /* a data mark later than this is another sector's */
};

static inline const struct shugart_ibm_framing *shugart_ibm_framing(struct shugart_mode mode)
{
	static const struct shugart_ibm_framing framing[] = {
		[SHUGART_MFM] = { 0x4e, 80, 50, 22, 12, 4, 56 },
		[SHUGART_FM] = { 0xff, 40, 26, 11, 6, 1, 30 },
	};

	return &framing[mode.encoding];
}

/* From the first byte of a field's preamble to the last of its CRC. */
static inline u32 shugart_ibm_field_bytes(struct shugart_mode mode, u32 payload)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(mode);

	return framing->preamble + framing->mark + payload + IBM_CRC_BYTES;
}

static inline u16 shugart_ibm_field_crc(struct shugart_mode mode, u8 mark, const u8 *payload,
					u32 length)
{
	u16 crc = mode.encoding == SHUGART_MFM ? IBM_MFM_SYNC_CRC : 0xffff;

	return crc_itu_t(crc_itu_t(crc, &mark, 1), payload, length);
}

/* From the start of a sector's ID preamble to the end of its data. */
static inline u32 shugart_ibm_sector_span(struct shugart_mode mode, u32 size)
{
	return shugart_ibm_field_bytes(mode, IBM_ID_BYTES) + shugart_ibm_framing(mode)->gap2 +
	       shugart_ibm_field_bytes(mode, size);
}

/* From the start of the index mark's preamble to the first sector. */
static inline u32 shugart_ibm_index_mark_bytes(struct shugart_mode mode)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(mode);

	return framing->preamble + framing->mark + framing->gap1;
}

static inline bool shugart_ibm_mark_is_id(u8 mark)
{
	return mark >= IBM_MARK_INDEX;
}

/* Western Digital's controllers also write F9 and FA. */
static inline bool shugart_ibm_mark_is_data(u8 mark)
{
	return mark >= IBM_MARK_DELETED && mark <= IBM_MARK_DATA;
}

static inline bool shugart_ibm_mark_is_deleted(u8 mark)
{
	return mark == IBM_MARK_DELETED || mark == IBM_MARK_DELETED + 1;
}

static inline u8 shugart_ibm_flags_mark(u8 flags)
{
	u8 mark = flags & SHUGART_SECTOR_DELETED ? IBM_MARK_DELETED : IBM_MARK_DATA;

	return mark ^ !!(flags & SHUGART_SECTOR_OTHER_MARK);
}

static inline u8 shugart_ibm_mark_flags(u8 mark)
{
	u8 flags = shugart_ibm_mark_is_deleted(mark) ? SHUGART_SECTOR_DELETED : 0;

	return flags | (mark == shugart_ibm_flags_mark(flags) ? 0 : SHUGART_SECTOR_OTHER_MARK);
}

#endif
