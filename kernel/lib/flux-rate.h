/* SPDX-License-Identifier: GPL-2.0 */
/* What raw flux asks of a drive, whatever format it is in. */
#ifndef SHUGART_LIB_FLUX_RATE_H
#define SHUGART_LIB_FLUX_RATE_H

#include "lib/flux.h"

struct shugart_flux_rate {
	u64 length_ns;
	u32 shortest_ns, longest_ns; /* of the intervals after the first */
	enum shugart_flux_density density; /* SHUGART_FLUX_AUTO if it does not show */
	u32 cell_ns; /* at high density */
};

struct shugart_flux_rate shugart_flux_rate(struct shugart_flux flux);

#endif
