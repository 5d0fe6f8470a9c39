/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a recording, in any format, from the noise of a blank track. */
#ifndef SHUGART_DENSITY_H
#define SHUGART_DENSITY_H

#include "codec/separator.h"

enum shugart_density {
	SHUGART_DENSITY_NONE, /* noise, or silence */
	SHUGART_DENSITY_DOUBLE,
	SHUGART_DENSITY_HIGH,
};

enum shugart_density shugart_flux_density(struct shugart_flux flux, u32 period_ns);

#endif
