// SPDX-License-Identifier: GPL-2.0
/* shugartctl set-format. */
#include <linux/fd.h>

#include "shugartctl/cmd/cmd.h"

int run_set_format(const struct options *options)
{
	const char *text = options->args[0], *why;
	struct shugart_disk_map map;
	DEFINE_DEVICE(device);

	if (!strcasecmp(text, "auto"))
		return device_open(&device, options->device, IOCTL_ONLY) ?:
			       device_call(&device, FDCLRPRM, NULL);
	why = spec_parse(text, &map);
	return why ? fail("%s: %s", text, why) : device_state_format(options->device, &map);
}
