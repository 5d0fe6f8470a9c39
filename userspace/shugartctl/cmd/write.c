// SPDX-License-Identifier: GPL-2.0
/* shugartctl write. */
#include "shugartctl/cmd/cmd.h"

static bool consent(const char *question)
{
	return true;
}

int run_write(const struct options *options)
{
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	DEFINE_IMAGE(result);
	struct outcome outcome = { "wrote and verified", &result, .file = options->args[0] };

	device.show_progress = options->show_progress;
	device.may_reformat = options->force ? consent : can_ask() ? ask_yes : NULL;
	if (source_open(&source, outcome.file, stated_options(options)) ||
	    device_write_file(&device, options->device, &source, &result))
		return -1;
	outcome.map = result.map.cylinders ? &result.map : NULL;
	return report(options->json, &outcome);
}
