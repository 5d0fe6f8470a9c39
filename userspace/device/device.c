// SPDX-License-Identifier: GPL-2.0
/* A drive, through /dev/fdN and sysfs. */
#include <linux/fs.h>
#include <linux/major.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "device/device.h"

/* udev has the device open for some seconds after a disk has gone in. */
#define BUSY_TRIES 100
#define BUSY_WAIT_US 100000

/* Has the device been set read-only, as by blockdev, and not by its disk? This keeps errno. */
static bool is_read_only(const struct device *device)
{
	int saved = errno, fd = open(device->path, IOCTL_ONLY | O_CLOEXEC), read_only = 0;
	struct shugart_status status = {};

	if (fd >= 0) {
		ioctl(fd, SHUGART_GET_STATUS, &status);
		ioctl(fd, BLKROGET, &read_only);
		close(fd);
	}
	errno = saved;
	return read_only && !(status.flags & SHUGART_STATUS_PROTECTED);
}

static int explain(const struct device *device)
{
	static const struct {
		int code;
		const char *text;
	} causes[] = {
		{ ENOMEDIUM, "no disk in the drive" },
		{ EROFS, "the disk is write-protected" },
		{ ENXIO, "the drive does not answer; try \"shugartctl wiring\"" },
		{ ESTALE, "the disk was changed while in use" },
		{ EBUSY, "the disk is mounted, or another program is using it" },
		{ ENOENT, "no such drive; try \"shugartctl doctor\"" },
		{ EACCES, "permission denied; join the group floppy" },
		{ ENOTTY, "not a Shugart drive, or the driver was upgraded and needs a reboot" },
		{ EINVAL, "the drive cannot do that; dmesg may say why" },
		{ ERANGE, "the drive turns at another speed at the density of this flux" },
		{ EIO, "input/output error; dmesg has the cause" },
	};

	if (errno == EROFS && is_read_only(device))
		return fail("%s: the device is set read-only; \"blockdev --setrw\" undoes that",
			    device->path);
	for (u32 i = 0; i < ARRAY_SIZE(causes); i++)
		if (causes[i].code == errno)
			return fail("%s: %s", device->path, causes[i].text);
	return fail("%s: %m", device->path);
}

int device_call(struct device *device, unsigned long request, void *arg)
{
	for (u32 tries = 0; ioctl(device->fd, request, arg); tries++) {
		if (errno != EBUSY || tries == BUSY_TRIES || interrupted())
			return explain(device);
		usleep(BUSY_WAIT_US);
	}
	return 0;
}

int device_open(struct device *device, const char *name, int flags)
{
	struct stat status;

	snprintf(device->path, sizeof(device->path), "%s%s",
		 drive_number(name) >= 0 && *name == 'f' ? "/dev/" : "", name);
	if (stat(device->path, &status))
		return explain(device);
	if (!S_ISBLK(status.st_mode) || major(status.st_rdev) != FLOPPY_MAJOR)
		return fail("%s: not a Shugart drive", device->path);

	device->fd = open(device->path, flags | O_CLOEXEC);
	if (device->fd < 0 || ioctl(device->fd, SHUGART_GET_PROFILE, &device->profile))
		return explain(device);
	return device_call(device, SHUGART_GET_STATUS, &device->status);
}

void device_close(struct device *device)
{
	if (device->fd >= 0)
		close(device->fd);
	device->fd = -1;
}

/* The N of /dev/fdN, whatever name the device was opened by. */
int device_drive_number(const struct device *device)
{
	struct stat status = {};

	fstat(device->fd, &status);
	return (int)minor(status.st_rdev);
}

/* A file of the drive's directory "shugart" in sysfs; empty if there is none. */
const char *device_attribute(struct device *device, const char *name, char value[32])
{
	char path[128];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/dev/block/%u:%d/shugart/%s", FLOPPY_MAJOR,
		 device_drive_number(device), name);
	file = fopen(path, "re");
	if (!file || !fgets(value, 32, file))
		*value = '\0';
	if (file)
		fclose(file);
	value[strcspn(value, "\n")] = '\0';
	return value;
}

u32 device_number(struct device *device, const char *name)
{
	char value[32];

	return strtoul(device_attribute(device, name, value), NULL, 10);
}

/* A 40-track format is double-stepped in a 96 tpi drive, and never in a 48. */
void device_fit(const struct device *device, struct shugart_disk_map *map)
{
	if (device->profile.cylinders <= SHUGART_WIDE_CYLINDERS)
		map->flags &= ~SHUGART_DOUBLE_STEP;
	else if (map->cylinders <= SHUGART_WIDE_CYLINDERS &&
		 !shugart_mode_is_high(shugart_map_mode(map)) &&
		 device->status.flags & SHUGART_STATUS_96_TPI)
		map->flags |= SHUGART_DOUBLE_STEP;
}

int device_get_shape(struct device *device)
{
	if (device_call(device, SHUGART_GET_SHAPE, &device->shape))
		return -1;
	/* The XDF of a 5.25-inch drive is another. */
	if ((device->status.flags & (SHUGART_STATUS_XDF | SHUGART_STATUS_STATED |
				     SHUGART_STATUS_96_TPI)) == SHUGART_STATUS_XDF)
		xdf_map(&device->shape.map);
	return 0;
}

int device_identify(struct device *device)
{
	return device_call(device, SHUGART_IDENTIFY, &device->status) ?: device_get_shape(device);
}

/* The driver counts an XDF disk as one of unknown format. */
bool device_is_formatted(const struct device *device)
{
	return device->status.media == SHUGART_MEDIA_FORMATTED || map_is_xdf(&device->shape.map);
}

bool device_has_layout(const struct device *device)
{
	return device_is_formatted(device) || device->status.flags & SHUGART_STATUS_STATED;
}

bool device_seems_blank(const struct device *device)
{
	return !device_has_layout(device) &&
	       !(device->status.flags & SHUGART_STATUS_UNKNOWN_FORMAT);
}

/* State a format until the disk is changed. A formatted disk keeps the stepping of its IDs. */
int device_state_format(const char *name, const struct shugart_disk_map *format)
{
	struct shugart_disk_map map = *format;
	DEFINE_DEVICE(device);

	if (map_is_xdf(format))
		return fail("the driver cannot map XDF; give each command --format " XDF_NAME);
	if (device_open(&device, name, IOCTL_ONLY) || device_identify(&device))
		return -1;
	if (device.status.media != SHUGART_MEDIA_FORMATTED ||
	    device.status.flags & SHUGART_STATUS_STATED ||
	    device.profile.cylinders <= SHUGART_WIDE_CYLINDERS)
		device_fit(&device, &map);
	else if (map.cylinders <= SHUGART_WIDE_CYLINDERS)
		map.flags |= device.shape.map.flags & SHUGART_DOUBLE_STEP;
	return device_call(&device, SHUGART_SET_MAP, &map);
}

/* Open the disk for reading, in the @format that the user states, if that is not NULL. */
int device_open_disk(struct device *device, const char *name, const struct shugart_disk_map *format)
{
	/* A disk with no index pulses cannot be identified, which only O_NONBLOCK allows. */
	if (device->no_index)
		return device_open(device, name, O_RDONLY | O_NONBLOCK) ?: device_get_shape(device);
	if ((format && !map_is_xdf(format) && device_state_format(name, format)) ||
	    device_open(device, name, O_RDONLY | O_DIRECT) || device_identify(device))
		return -1;
	if (format && map_is_xdf(format))
		device->shape.map = *format;
	else if (format && !(device->status.flags & SHUGART_STATUS_STATED))
		return fail("%s: the disk was changed", device->path);
	return 0;
}

int device_require_layout(const struct device *device)
{
	if (device_has_layout(device))
		return 0;
	return fail("%s: the disk is %s; state a format with --format, or read it to an .scp file",
		    device->path,
		    device->status.flags & SHUGART_STATUS_UNKNOWN_FORMAT ? "in an unknown format" :
									   "blank");
}

/* The block device's one reading is too few for a weak checksum. */
bool device_needs_votes(const struct device *device)
{
	return checksum_is_weak(shugart_map_mode(&device->shape.map));
}

bool device_needs_flux(const struct device *device)
{
	return device_needs_votes(device) || map_is_xdf(&device->shape.map);
}

/* Get a sector that a write has cost. Fails with ENOENT after the last, and describes nothing. */
int device_get_rescued(struct device *device, u32 index, struct shugart_rescued *sector)
{
	*sector = (struct shugart_rescued){ .index = index };
	return ioctl(device->fd, SHUGART_GET_RESCUED, sector);
}
