/* SPDX-License-Identifier: GPL-2.0 */
/* Flux, as engines deliver it and decoders take it. */
#ifndef SHUGART_LIB_FLUX_H
#define SHUGART_LIB_FLUX_H

#include "compat/portable.h"

/* Times between pulses, in nanoseconds. */
struct shugart_flux {
	const u16 *ns;
	u32 count;
};

static inline struct shugart_flux shugart_flux_from(struct shugart_flux flux, u32 first)
{
	return (struct shugart_flux){ flux.ns + first, flux.count - first };
}

u32 shugart_flux_ns(const u16 *ns, u32 count);
u32 shugart_flux_within(struct shugart_flux flux, u32 ns);

/* Every engine can capture this long without a seam, which any usual sector fits in. */
#define SHUGART_SEAMLESS_MIN_NS (45 * NSEC_PER_MSEC)

#endif
