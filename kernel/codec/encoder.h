/* SPDX-License-Identifier: GPL-2.0 */
/* Turns bytes into the flux intervals that write them. */
#ifndef SHUGART_CODEC_ENCODER_H
#define SHUGART_CODEC_ENCODER_H

#include "codec/cells.h"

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

void shugart_encode_cells(struct shugart_encoder *to, u32 cells, u32 count, u32 times);
void shugart_encode_words(struct shugart_encoder *to, const u8 *bytes, u32 step, u32 count,
			  u16 cells);
void shugart_encode_bytes(struct shugart_encoder *encoder, u8 byte, u32 times);
int shugart_encode_finish(struct shugart_encoder *encoder);

#endif
