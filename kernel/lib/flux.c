// SPDX-License-Identifier: GPL-2.0
/* Flux, as engines deliver it and decoders take it. */
#include "lib/flux.h"

u32 shugart_flux_ns(const u16 *ns, u32 count)
{
	u32 total = 0;

	while (count--)
		total += *ns++;
	return total;
}

/* How many intervals of @flux end within @ns. */
u32 shugart_flux_within(struct shugart_flux flux, u32 ns)
{
	u32 i;

	for (i = 0; i < flux.count && flux.ns[i] <= ns; i++)
		ns -= flux.ns[i];
	return i;
}
