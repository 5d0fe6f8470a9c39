/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the driver off a drive's cable for a while, so that its lines can be used. */
#ifndef SHUGARTCTL_UNBIND_H
#define SHUGARTCTL_UNBIND_H

#include "common/error.h"

struct unbound {
	char *driver, *device; /* their folders in sysfs; NULL if there was no such drive */
};

int driver_unbind(struct unbound *unbound, int drive);
int driver_rebind(struct unbound *unbound);

#endif
