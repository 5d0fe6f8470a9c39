// SPDX-License-Identifier: GPL-2.0
/* Keeps a drive for one program, and tells it when a disk comes and goes. */
#include <linux/fd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "device/device.h"

#define LOOK_US 100000
#define LOOKS_PER_TURNING 20

/* O_EXCL keeps the disk from being mounted, and SHUGART_OPERATE keeps udev off it. */
static int claim(struct hold *hold, const char *name)
{
	if (!device_open(&hold->drive, name, IOCTL_ONLY | O_EXCL | O_NONBLOCK) &&
	    !device_call(&hold->drive, SHUGART_OPERATE, &(struct shugart_operate){}))
		return 0;
	device_close(&hold->drive);
	return -1;
}

/* Fails if the disk is mounted. */
int hold_take(struct hold *hold, const char *name)
{
	if (claim(hold, name))
		return -1;
	snprintf(hold->name, sizeof(hold->name), "fd%d", device_drive_number(&hold->drive));
	return 0;
}

/*
 * Returns 1 if there is a disk. Between two disks it returns 0 at least once, however quickly they
 * were swapped. After a failure it may be called again.
 */
int hold_look(struct hold *hold)
{
	struct shugart_operate poll = { SHUGART_OPERATE_POLL };
	const struct shugart_status *status = &hold->drive.status;

	if ((hold->drive.fd < 0 && claim(hold, hold->name)) ||
	    device_call(&hold->drive, SHUGART_OPERATE, &poll) ||
	    device_call(&hold->drive, SHUGART_GET_STATUS, &hold->drive.status)) {
		hold_release(hold);
		return -1;
	}
	/* The driver takes up a new disk only once everybody has closed the device. */
	if (status->flags & SHUGART_STATUS_STALE ||
	    (hold->has_disk && status->generation != hold->generation)) {
		hold_release(hold);
		return claim(hold, hold->name);
	}
	hold->has_disk = status->media >= SHUGART_MEDIA_PRESENT;
	hold->generation = status->generation;
	hold->sees_protected_go |= !hold->has_disk && !(poll.sensed & SHUGART_SENSED_PROTECTED);
	return hold->has_disk;
}

/*
 * Without DISK CHANGE, nothing shows a protected 3.5-inch disk leaving. A program that waits for
 * that calls this every few seconds. It starts the motor, to see if the disk still turns.
 */
void hold_check_by_turning(struct hold *hold)
{
	struct shugart_status status = hold->drive.status;

	if (status.pin34 == SHUGART_PIN34_DISK_CHANGE || hold->sees_protected_go ||
	    !(status.flags & SHUGART_STATUS_PROTECTED) || status.flags & SHUGART_STATUS_96_TPI)
		return;
	ioctl(hold->drive.fd, SHUGART_MEASURE, &status);
	hold_stop_motor(hold);
}

/* Returns 1 once the drive has a disk, or has none. Returns 0 if the user has interrupted. */
int hold_wait(struct hold *hold, bool disk)
{
	fflush(stdout);
	for (u32 looks = 1; !interrupted(); looks++) {
		const int has_disk = hold_look(hold);

		if (has_disk < 0 || has_disk == disk)
			return has_disk < 0 ? -1 : 1;
		if (has_disk && !(looks % LOOKS_PER_TURNING))
			hold_check_by_turning(hold);
		usleep(LOOK_US);
	}
	return 0;
}

/* The lamp goes off. The disk is then not mounted when the drive is let go, either. */
void hold_stop_motor(struct hold *hold)
{
	ioctl(hold->drive.fd, FDEJECT);
}

void hold_release(struct hold *hold)
{
	device_close(&hold->disk);
	device_close(&hold->drive);
	hold->has_disk = false;
}
