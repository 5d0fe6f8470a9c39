// SPDX-License-Identifier: GPL-2.0
/*
 * shugart-probe DEVICE: tells udev of the disk in a drive, and of its filesystem unless blkid has.
 * docs/mounting.md lists the properties. An image file may stand in for the drive.
 */
#include <err.h>
#include <fnmatch.h>

#include "config/config.h"
#include "device/device.h"
#include "shugart-probe/label.h"

/* blkid leaves an HFS name in Mac OS Roman, and a FAT's in its code page. */
static bool blkid_has_told(void)
{
	const char *type = getenv("ID_FS_TYPE");

	if (!type || !*type || !strcmp(type, "hfs"))
		return false;
	return strcmp(type, "vfat") != 0 ||
	       fnmatch("*\\\\x[89a-f]*", getenv("ID_FS_LABEL_ENC") ?: "", 0) != 0;
}

static void print_filesystem(const char *name)
{
	const struct volume_options options = {
		.fs.codepage = config_codepage(volume_drive_number(name)),
	};
	DEFINE_VOLUME(volume);
	const struct fs_volume *found = &volume.tree.volume;

	if (volume_open(&volume, name, &options)) {
		printf("SHUGART_PROBLEM=%s\n", failure());
		return;
	}
	printf("ID_FS_TYPE=%s\nID_FS_USAGE=filesystem\n", volume.tree.fs->type);
	label_print(found->label, found->label_length, found->charset);
}

/* Reading the disk has had it identified, unless that has failed. */
static void print_disk(struct device *device)
{
	const struct shugart_status *status = &device->status;
	char value[32];

	if (device_call(device, SHUGART_GET_STATUS, &device->status) || device_get_shape(device))
		errx(2, "%s", failure());
	printf("SHUGART_MEDIA=%s\n", device_attribute(device, "media", value));
	if (status->media >= SHUGART_MEDIA_PRESENT)
		printf("SHUGART_PROTECTED=%d\n", !!(status->flags & SHUGART_STATUS_PROTECTED));
	if (device_is_formatted(device))
		printf("SHUGART_FORMAT=%s\n", spec_of(&device->shape.map));
}

int main(int argc, char **argv)
{
	DEFINE_DEVICE(device);

	if (argc != 2)
		errx(2, "usage: shugart-probe DEVICE");
	if (volume_drive_number(argv[1]) < 0) {
		print_filesystem(argv[1]);
		return 0;
	}
	if (device_open(&device, argv[1], IOCTL_ONLY))
		errx(2, "%s", failure());
	/* The driver sends another event when that program has let go. */
	if (device_number(&device, "operated"))
		puts("SHUGART_PROBLEM=another program is working the drive");
	else if (device.status.media != SHUGART_MEDIA_ABSENT && !blkid_has_told())
		print_filesystem(argv[1]);
	print_disk(&device);
	return 0;
}
