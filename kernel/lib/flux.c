// SPDX-License-Identifier: GPL-2.0
/* Flux, as engines deliver it and decoders take it. */
#include "lib/flux.h"

#define BLOCK 64 /* intervals */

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

	/* Adding up a block is far quicker than comparing at each of its intervals. */
	for (i = 0; flux.count - i >= BLOCK; i += BLOCK) {
		const u32 block_ns = shugart_flux_ns(flux.ns + i, BLOCK);

		if (block_ns > ns)
			break;
		ns -= block_ns;
	}
	for (; i < flux.count && flux.ns[i] <= ns; i++)
		ns -= flux.ns[i];
	return i;
}
