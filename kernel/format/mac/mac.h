/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Macintosh's GCR format. A nibble is six bits that are recorded as eight cells. Each
 * field is some sync bytes, a mark, its nibbles and a trailer.
 */
#ifndef SHUGART_FORMAT_MAC_H
#define SHUGART_FORMAT_MAC_H

#include "format/reader.h"

#define MAC_SYNC 0x3fc /* FF, and two cells that let a reader fall into step */
#define MAC_ID_MARK 0xd5aa96
#define MAC_DATA_MARK 0xd5aaad
#define MAC_TRAILER 0xdeaa
#define MAC_SECTORS_MAX 12

#define MAC_TAG_BYTES 12
#define MAC_SUM_BYTES 3
#define MAC_BYTES (MAC_TAG_BYTES + SHUGART_BLOCK_BYTES)

/* An ID's nibbles. */
enum { MAC_CYLINDER, MAC_NUMBER, MAC_SIDE, MAC_FORMAT, MAC_ID_SUM, MAC_ID_NIBBLES };
#define MAC_SIDE_HEAD 0x20
#define MAC_SIDE_CYLINDER 0x01 /* its seventh bit */
#define MAC_FORMAT_TWO_SIDES 0x20
#define MAC_FORMAT_INTERLEAVE 0x0f

/* A data field's: the sector's number again, the tags and the data, and their checksum. */
#define MAC_BODY_NIBBLES 699
#define MAC_DATA_NIBBLES (1 + MAC_BODY_NIBBLES + 4)

/* Lengths in cells. */
#define MAC_SYNCS 5
#define MAC_SYNC_CELLS 10
#define MAC_MARK_CELLS 24
#define MAC_TRAILER_CELLS 16
#define MAC_PAD_CELLS 8 /* after a trailer, for a write to start or end in */
#define MAC_FIELD_CELLS(nibbles) \
	(MAC_SYNCS * MAC_SYNC_CELLS + MAC_MARK_CELLS + 8 * (nibbles) + MAC_TRAILER_CELLS)
#define MAC_SPAN_CELLS \
	(MAC_FIELD_CELLS(MAC_ID_NIBBLES) + MAC_FIELD_CELLS(MAC_DATA_NIBBLES) + 2 * MAC_PAD_CELLS)
#define MAC_GAP_MIN_CELLS 32
/* From an ID to the end of a data mark that can be its own. */
#define MAC_MARK_LIMIT_CELLS 512

/* From the last pulse of each mark to the last of its trailer. The ID's mark ends with a 0. */
#define MAC_ID_CELLS (8 * MAC_ID_NIBBLES + MAC_TRAILER_CELLS)
#define MAC_DATA_CELLS (8 * MAC_DATA_NIBBLES + MAC_TRAILER_CELLS - 1)

static inline u32 shugart_mac_ns(struct shugart_mode mode, u32 cells)
{
	return (u64)cells * shugart_cell_length(mode) >> 8;
}

/* gcr.c */
#define MAC_NO_NIBBLE 0x40
u8 shugart_mac_cells_of(u8 nibble);
u8 shugart_mac_nibble_of(u8 cells);
void shugart_mac_scramble(u8 bytes[MAC_BYTES], bool undo, u8 sum[MAC_SUM_BYTES]);

/* decode.c */
extern const struct shugart_reader shugart_mac_reader;

/* encode.c */
void shugart_mac_prepare_track(struct shugart_track_map *track, u32 heads, u32 period_ns);
int shugart_mac_lay_out(struct shugart_track_map *track, u32 period_ns);
int shugart_mac_encode_track(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			     const u8 *data, u32 length_ns);
int shugart_mac_encode_sector(struct shugart_encoder *encoder, const struct shugart_sector *sector,
			      const u8 *payload);

#endif
