// SPDX-License-Identifier: GPL-2.0
/* shugartctl seek. */
#include "shugartctl/cmd/cmd.h"

int run_seek(const struct options *options)
{
	DEFINE_DEVICE(device);
	u32 position;

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	if (!parse_number(options->args[0], device.profile.cylinders - 1, &position))
		return fail("this drive has cylinders 0 to %u, not \"%s\"",
			    device.profile.cylinders - 1, options->args[0]);
	return device_call(&device, SHUGART_SEEK, &position);
}
