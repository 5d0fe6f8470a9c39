// SPDX-License-Identifier: GPL-2.0
/* shugartctl rpm. */
#include <math.h>

#include "shugartctl/cmd/cmd.h"

#define RPM_TOLERANCE 1.5 /* percent, in every datasheet */
#define RPM_TURNS 5

int run_rpm(const struct options *options)
{
	double rpm, nominal, error, total = 0;
	DEFINE_DEVICE(device);

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	for (u32 i = 0; i < RPM_TURNS; i++) {
		if (device_call(&device, SHUGART_MEASURE, &device.status))
			return -1;
		total += device.status.period_ns;
	}
	rpm = 60e9 * RPM_TURNS / total;
	nominal = shugart_period_is_360(device.status.period_ns) ? 360 : 300;
	error = (double)lround(1000 * (rpm / nominal - 1)) / 10;

	if (options->json) {
		json_open(NULL, '{');
		json_number("rpm", round(rpm * 10) / 10);
		json_number("nominal", nominal);
		json_close();
	} else {
		printf("%.1f rpm, %+.1f%% from %.0f%s\n", rpm, error, nominal,
		       fabs(error) > RPM_TOLERANCE ? ": out of tolerance" : "");
	}
	return fabs(error) > RPM_TOLERANCE ? STATUS_FLAWED : STATUS_OK;
}
