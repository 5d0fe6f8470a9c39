// SPDX-License-Identifier: GPL-2.0
/* shugartctl format. */
#include "shugartctl/cmd/cmd.h"

int run_format(const struct options *options)
{
	const char *label = options->label ?: options->fat ? "" : NULL;
	DEFINE_DEVICE(device);
	DEFINE_IMAGE(result);

	device.show_progress = options->show_progress;
	if ((label && fat_check_label(label)) ||
	    device_format(&device, options->device, options->format, label, &result))
		return -1;
	return report(options->json,
		      &(struct outcome){ "formatted and verified", &result, &result.map });
}
