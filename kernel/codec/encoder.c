// SPDX-License-Identifier: GPL-2.0
/* Turns bytes into the flux intervals that write them. */
#include "codec/encoder.h"

/*
 * Store the held pulse, now that the next is known to be @run cells after it.
 * On the disk, reversals that lie close together push each other apart, so in
 * MFM a pulse with one near neighbour is written towards that neighbour.
 */
static __always_inline void put_pulse(struct shugart_encoder *encoder, u32 cell, s32 precomp,
				      u32 run)
{
	u32 held = encoder->held, length = held * cell + encoder->carry;
	s32 shift = ((run == 2) - (held == 2)) * precomp;

	encoder->held = run;
	if (unlikely(!held))
		return;
	if (likely(encoder->count < encoder->size))
		encoder->flux[encoder->count] = (length >> 8) + shift - encoder->shift;
	encoder->count++;
	encoder->carry = length & 0xff;
	encoder->shift = shift;
}

/* Add the lowest @count bits of @cells, the highest of them first. */
static __always_inline void put_cells(struct shugart_encoder *encoder, u32 cell, s32 precomp,
				      u32 cells, u32 count)
{
	u32 left = count + encoder->idle;

	while (cells) {
		u32 bit = __fls(cells);

		put_pulse(encoder, cell, precomp, left - bit);
		left = bit;
		cells ^= BIT(bit);
	}
	encoder->idle = left;
}

/* For a code with no clock cells: the lowest @count bits of @cells, @times over. */
void shugart_encode_cells(struct shugart_encoder *to, u32 cells, u32 count, u32 times)
{
	struct shugart_encoder encoder = *to;
	const u32 cell = shugart_cell_length(encoder.mode);

	encoder.cells += count * times;
	while (times--)
		put_cells(&encoder, cell, 0, cells, count);
	*to = encoder;
}

/*
 * Encode @count bytes that lie @step apart, with clocks by the encoding's rule. If
 * @cells is not 0, it is written for each instead, as a mark with missing clocks is.
 */
void shugart_encode_words(struct shugart_encoder *to, const u8 *bytes, u32 step, u32 count,
			  u16 cells)
{
	struct shugart_encoder encoder = *to; /* a copy can live in registers */
	const u16 encoding = encoder.mode.encoding;
	const u32 cell = shugart_cell_length(encoder.mode);
	const s32 precomp = shugart_mode_is_mfm(encoder.mode) ? encoder.precomp_ns : 0;

	encoder.cells += count * SHUGART_CELLS_PER_BYTE;
	for (; count--; bytes += step) {
		u32 word = shugart_spread(*bytes);

		word |= shugart_clocks(encoding, encoder.previous, word);
		word = cells ?: word;
		encoder.previous = word;
		put_cells(&encoder, cell, precomp, word, SHUGART_CELLS_PER_BYTE);
	}
	*to = encoder;
}

void shugart_encode_bytes(struct shugart_encoder *encoder, u8 byte, u32 times)
{
	shugart_encode_words(encoder, &byte, 0, times, 0);
}

/* Returns the number of intervals, or -ENOSPC. */
int shugart_encode_finish(struct shugart_encoder *encoder)
{
	put_pulse(encoder, shugart_cell_length(encoder->mode), 0, 0);
	return encoder->count <= encoder->size ? (int)encoder->count : -ENOSPC;
}
