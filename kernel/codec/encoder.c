// SPDX-License-Identifier: GPL-2.0
/* Turns sectors into the flux intervals that write them. */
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

/* The data cells come from @bytes, the clocks by rule unless @cells is set. */
static void put_words(struct shugart_encoder *to, const u8 *bytes, u32 step, u32 count, u16 cells)
{
	struct shugart_encoder encoder = *to; /* a copy can live in registers */
	const u16 encoding = encoder.mode.encoding;
	const u32 cell = 256 * 500000 / encoder.mode.kbps;
	const s32 precomp = encoding == SHUGART_MFM ? encoder.precomp_ns : 0;

	encoder.cells += count * IBM_CELLS_PER_BYTE;
	for (; count--; bytes += step) {
		u32 word = shugart_spread(*bytes);
		u32 left = IBM_CELLS_PER_BYTE + encoder.idle;

		word |= shugart_clocks(encoding, encoder.previous, word);
		word = cells ?: word;
		encoder.previous = word;
		while (word) {
			u32 bit = __fls(word);

			put_pulse(&encoder, cell, precomp, left - bit);
			left = bit;
			word ^= BIT(bit);
		}
		encoder.idle = left;
	}
	*to = encoder;
}

void shugart_encode_bytes(struct shugart_encoder *encoder, u8 byte, u32 times)
{
	put_words(encoder, &byte, 0, times, 0);
}

static void put_mark(struct shugart_encoder *encoder, u8 mark, u16 mfm_sync, u8 fm_clock)
{
	shugart_encode_bytes(encoder, 0, shugart_framing(encoder->mode)->preamble);
	if (encoder->mode.encoding == SHUGART_FM) {
		put_words(encoder, &mark, 0, 1,
			  shugart_spread(fm_clock) << 1 | shugart_spread(mark));
		return;
	}
	put_words(encoder, &mark, 0, 3, mfm_sync);
	shugart_encode_bytes(encoder, mark, 1);
}

void shugart_encode_index_mark(struct shugart_encoder *encoder)
{
	put_mark(encoder, IBM_MARK_INDEX, IBM_MFM_INDEX_SYNC, IBM_FM_INDEX_CLOCK);
}

void shugart_encode_field(struct shugart_encoder *encoder, u8 mark, const u8 *payload, u32 length,
			  bool bad_crc)
{
	u16 crc = shugart_field_crc(encoder->mode, mark, payload, length);

	if (bad_crc)
		crc = ~crc;
	put_mark(encoder, mark, IBM_MFM_SYNC, IBM_FM_MARK_CLOCK);
	put_words(encoder, payload, 1, length, 0);
	shugart_encode_bytes(encoder, crc >> 8, 1);
	shugart_encode_bytes(encoder, crc, 1);
}

/* Returns the number of intervals, or -ENOSPC. */
int shugart_encode_finish(struct shugart_encoder *encoder)
{
	put_pulse(encoder, 256 * 500000 / encoder->mode.kbps, 0, 0);
	return encoder->count <= encoder->size ? (int)encoder->count : -ENOSPC;
}

/* A data field that replaces an old one. A byte of gap shields its CRC. */
int shugart_encode_data(struct shugart_encoder *encoder, const u8 *payload, u32 length)
{
	shugart_encode_field(encoder, IBM_MARK_DATA, payload, length, false);
	shugart_encode_bytes(encoder, shugart_framing(encoder->mode)->filler, 1);
	return shugart_encode_finish(encoder);
}
