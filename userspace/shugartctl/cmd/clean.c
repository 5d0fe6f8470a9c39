// SPDX-License-Identifier: GPL-2.0
/* shugartctl clean. */
#include <unistd.h>

#include "shugartctl/cmd/cmd.h"

#define CLEAN_STRIDE 8
#define CLEAN_DWELL_US 200000

int run_clean(const struct options *options)
{
	DEFINE_DEVICE(device);
	u32 cylinders;

	if (device_open(&device, options->device, IOCTL_ONLY | O_EXCL))
		return -1;
	/* A drive of unknown make may end at cylinder 39. */
	cylinders = min_t(u32, device.profile.cylinders,
			  device.profile.tpi ? SHUGART_LONG_DRIVE : SHUGART_SHORT_DRIVE);
	for (u32 pass = 1; pass <= options->passes; pass++) {
		if (options->show_progress)
			fprintf(stderr, "pass %u of %u\n", pass, options->passes);
		for (u32 position = 0; position < cylinders; position += CLEAN_STRIDE) {
			if (device_call(&device, SHUGART_SEEK, &position))
				return -1;
			usleep(CLEAN_DWELL_US);
		}
	}
	return device_call(&device, SHUGART_RECALIBRATE, NULL);
}
