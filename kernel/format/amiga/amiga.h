/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Amiga's MFM format. A track is written in one piece, anywhere, and has one gap.
 * A sector is two zero bytes, two sync words, and the blocks below. Each block has
 * its odd bits first and then its even ones, so 16 cells hold one bit of eight pairs.
 */
#ifndef SHUGART_FORMAT_AMIGA_H
#define SHUGART_FORMAT_AMIGA_H

#include "format/reader.h"

#define AMIGA_SYNC 0x4489
#define AMIGA_MARK (AMIGA_SYNC << 16 | AMIGA_SYNC)
#define AMIGA_VERSION 0xff
#define AMIGA_SECTORS_MAX 22

/* Where each block starts, in bytes or in words of cells after the sync. */
#define AMIGA_INFO 0
#define AMIGA_LABEL 4
#define AMIGA_HEADER_SUM 20
#define AMIGA_DATA_SUM 24
#define AMIGA_DATA 28
#define AMIGA_END (AMIGA_DATA + SHUGART_BLOCK_BYTES)
#define AMIGA_LEAD 4 /* the zeros and the sync */
#define AMIGA_SPAN (AMIGA_LEAD + AMIGA_END)

#define AMIGA_SUM_BYTES 4
#define AMIGA_LABEL_BYTES 16

struct amiga_info {
	u8 version;
	u8 track; /* 2 * cylinder + head */
	u8 number;
	u8 to_gap; /* sectors, this one included */
};

/* The exclusive or of each 32 cells' data. It has only 16 bits, one for each column. */
static inline u32 shugart_amiga_sum(const u8 *bytes, u32 length)
{
	u32 sum = 0, i;

	for (i = 0; i < length; i += AMIGA_SUM_BYTES)
		sum ^= get_unaligned_be32(bytes + i);
	return (sum ^ sum >> 1) & 0x55555555;
}

/* decode.c */
extern const struct shugart_reader shugart_amiga_reader;

/* bridge.c */
bool shugart_amiga_bridge_seam(struct shugart_mode mode, struct shugart_flux before,
			       struct shugart_flux after, struct shugart_bridge *bridge);

/* encode.c */
int shugart_amiga_lay_out(struct shugart_track_map *track, u32 period_ns);
int shugart_amiga_encode_track(struct shugart_encoder *encoder,
			       const struct shugart_track_map *track, const u8 *data,
			       u32 length_ns);

#endif
