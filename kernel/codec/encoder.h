/* SPDX-License-Identifier: GPL-2.0 */
/* Turns sectors into the flux intervals that write them. */
#ifndef SHUGART_ENCODER_H
#define SHUGART_ENCODER_H

#include "codec/ibm.h"

/* Callers set the first four members and zero the rest. */
struct shugart_encoder {
	struct shugart_mode mode;
	u32 precomp_ns;
	u16 *flux;
	u32 size;

	u32 count; /* beyond @size if the flux did not fit */
	u32 cells; /* encoded so far */
	u32 idle; /* cells since the last pulse */
	u32 held; /* cells before the pulse that waits for its successor */
	u32 carry; /* the fraction of a nanosecond left over, in 256ths */
	s32 shift; /* precompensation of the last pulse stored */
	u16 previous; /* word */
};

/* What a sector write puts on the disk, from WRITE GATE on to off. */
static inline u32 shugart_write_bytes(struct shugart_mode mode, u32 length)
{
	return shugart_field_bytes(mode, length) + 1;
}

void shugart_encode_bytes(struct shugart_encoder *encoder, u8 byte, u32 times);
void shugart_encode_field(struct shugart_encoder *encoder, u8 mark, const u8 *payload, u32 length,
			  bool bad_crc);
void shugart_encode_index_mark(struct shugart_encoder *encoder);
int shugart_encode_finish(struct shugart_encoder *encoder);
int shugart_encode_data(struct shugart_encoder *encoder, const u8 *payload, u32 length);

#endif
