// SPDX-License-Identifier: GPL-2.0
/* Takes the driver off a drive's cable for a while, so that its lines can be used. */
#include <unistd.h>

#include "shugartctl/board/board.h"

#define BUSY_TRIES 50
#define BUSY_WAIT_US 100000

static char *resolve(int drive, const char *link)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/block/fd%d/%s", drive, link);
	return realpath(path, NULL);
}

/* Fail if the drive is in use or has rescued sectors. Unbinding would lose either. */
static int check_idle(int drive)
{
	char *folder __auto_free = resolve(drive, "shugart");
	struct shugart_rescued rescued;
	DEFINE_DEVICE(device);
	char name[16];

	if (!folder)
		return 0;
	snprintf(name, sizeof(name), "fd%d", drive);
	/* udev has the device for a moment after a disk has gone in. */
	for (u32 tries = 0; device_open(&device, name, IOCTL_ONLY | O_EXCL); tries++) {
		if (errno != EBUSY || tries == BUSY_TRIES)
			return -1;
		device_close(&device);
		usleep(BUSY_WAIT_US);
	}
	if (!device_get_rescued(&device, 0, &rescued))
		return fail("%s has sectors that are only in memory: save them with \"shugartctl rescue\", and reboot",
			    name);
	return 0;
}

static int tell_driver(const struct unbound *unbound, const char *action)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", unbound->driver, action);
	file = fopen(path, "we");
	if (!file)
		return fail("%s: %m", path);
	fputs(basename(unbound->device), file);
	return fclose(file) ? fail("%s: %m; dmesg may say why", path) : 0;
}

static void forget(struct unbound *unbound)
{
	free(unbound->driver);
	free(unbound->device);
	*unbound = (struct unbound){};
}

int driver_unbind(struct unbound *unbound, int drive)
{
	char *folder __auto_free = resolve(drive, "shugart");

	*unbound = (struct unbound){};
	if (!folder)
		return 0;
	for (int other = 0; other < SHUGART_MAX_DRIVES; other++)
		if (check_idle(other))
			return -1;

	*unbound = (struct unbound){ resolve(drive, "device/driver"), resolve(drive, "device") };
	if (!unbound->driver || !unbound->device)
		describe_failure("fd%d has no driver in sysfs", drive);
	else if (!tell_driver(unbound, "unbind"))
		return 0;
	forget(unbound);
	return -1;
}

int driver_rebind(struct unbound *unbound)
{
	int err = unbound->driver ? tell_driver(unbound, "bind") : 0;

	forget(unbound);
	return err;
}
