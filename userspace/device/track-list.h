/* SPDX-License-Identifier: GPL-2.0 */
/* Which tracks a whole-disk command visits. */
#ifndef SHUGART_SHUGARTCTL_ITINERARY_H
#define SHUGART_SHUGARTCTL_ITINERARY_H

#include "device/device.h"

struct itinerary {
	u32 cylinders, heads;
	u32 stride; /* steps from one cylinder of the image to the next */
	bool beyond_map; /* it has tracks that the disk's map has not */
};

void itinerary_of_map(struct itinerary *itinerary, const struct device *device);
int itinerary_of_everything(struct itinerary *itinerary, struct device *device);
void itinerary_stop(const struct itinerary *itinerary, const struct device *device, u32 number,
		    struct stop *stop);

static inline u32 itinerary_length(const struct itinerary *itinerary)
{
	return itinerary->cylinders * itinerary->heads;
}

#endif
