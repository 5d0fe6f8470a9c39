// SPDX-License-Identifier: GPL-2.0
/* shugartctl recalibrate. */
#include "shugartctl/cmd/cmd.h"

int run_recalibrate(const struct options *options)
{
	DEFINE_DEVICE(device);

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	return device_call(&device, SHUGART_RECALIBRATE, NULL);
}
