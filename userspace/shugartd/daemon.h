/* SPDX-License-Identifier: GPL-2.0 */
/*
 * shugartd has the policy: which profile a drive gets, how often it is polled,
 * and when it is recalibrated. It never holds a drive open and never moves the
 * lines itself, so it can be killed at any moment.
 */
#ifndef SHUGARTD_H
#define SHUGARTD_H

#include <syslog.h>
#include <systemd/sd-device.h>
#include <systemd/sd-event.h>

#include "config/config.h"

enum { COUNTER_SEEK_ERRORS, COUNTER_RESUMES, COUNTERS };

struct drive {
	sd_device *device; /* NULL while there is none */
	sd_event_source *retry, *counter[COUNTERS];
	struct drive_config config;
	struct shugart_profile original; /* no name until it has been read */

	/* Still to do. */
	bool configure, recalibrate;
};

__printf(2, 3) void say(int priority, const char *format, ...);

int drive_attach(struct drive *drive, sd_event *event, sd_device *device);
void drive_detach(struct drive *drive);
void drive_configure(struct drive *drive, const struct drive_config *config);
void drive_recalibrate(struct drive *drive);

#endif
