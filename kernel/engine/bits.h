/* SPDX-License-Identifier: GPL-2.0 */
/* Between flux and evenly spaced samples, most significant bit first. */
#ifndef SHUGART_BITS_H
#define SHUGART_BITS_H

#include "engine/transfer.h"

/* Times in 256ths of a nanosecond. A byte is more than 8 bits if it has a gap. */
struct shugart_sampling {
	u32 bit, byte;
};

/*
 * Append the leading edges in @words, which begin @from_ns into the capture.
 * Nothing is sampled while this runs, so it goes by words.
 */
static inline void shugart_bits_to_flux(const __be32 *words, u32 length,
					struct shugart_sampling sampling, u32 from_ns, u32 *last_ns,
					struct shugart_capture *capture)
{
	u16 *flux = capture->flux + capture->count;
	const u16 *end = capture->flux + capture->size;
	u32 last = *last_ns, before = 1, offset[32], i;
	u64 time = (u64)from_ns << 8;

	for (i = 0; i < 32; i++)
		offset[31 - i] = (i / 8 * sampling.byte + i % 8 * sampling.bit) >> 8;

	for (; length--; time += 4ULL * sampling.byte) {
		u32 word = be32_to_cpu(*words++);
		u32 edges = word & ~(before << 31 | word >> 1);

		for (before = word; edges && flux < end; edges ^= 1U << i) {
			u32 ns;

			i = __fls(edges);
			ns = (time >> 8) + offset[i];
			for (; unlikely(ns - last >= SHUGART_NO_PULSE) && flux + 1 < end;
			     last += SHUGART_NO_PULSE)
				*flux++ = SHUGART_NO_PULSE;
			*flux++ = ns - last;
			last = ns;
		}
	}
	capture->count = flux - capture->flux;
	*last_ns = last;
}

/* Pulses lie on @steps to a cell of @cell_ns. A step is @step_bits, and a pulse up to 9 bits. */
struct shugart_grid {
	u32 cell_ns, steps;
	u32 step_bits, pulse_bits;
};

/* Intervals are rounded to whole steps. Returns the bytes used, or -ENOSPC. */
static inline int shugart_flux_to_bits(const u16 *flux, u32 count, struct shugart_grid grid,
				       u8 *bytes, u32 size)
{
	const u32 steps_per_ns = (grid.steps << 24) / grid.cell_ns;
	const u16 pulse = ~(U16_MAX >> grid.pulse_bits);
	u32 bit = 0, i;

	memset(bytes, 0, size);
	for (i = 0; i < count; i++) {
		bit += grid.step_bits * (u32)(((u64)flux[i] * steps_per_ns + (1 << 23)) >> 24);
		/* The last bit must be a 0, which MOSI may keep. */
		if (bit / 8 + 2 >= size)
			return -ENOSPC;
		if (unlikely(flux[i] == SHUGART_NO_PULSE))
			continue;
		bytes[bit / 8] |= pulse >> bit % 8 >> 8;
		bytes[bit / 8 + 1] = pulse >> bit % 8;
	}
	return (int)((bit + grid.pulse_bits) / 8 + 1);
}

#endif
