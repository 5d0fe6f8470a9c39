/* SPDX-License-Identifier: GPL-2.0 */
/* mount.shugart and umount.shugart, which mount(8) and umount(8) run. */
#ifndef SHUGART_MOUNT_H
#define SHUGART_MOUNT_H

#include "device/device.h"

/* In a mount's options, this has umount(8) run umount.shugart for users other than root. */
#define UMOUNT_HELPER "shugart"

/* Whose the files seem to be. */
struct ownership {
	uid_t user;
	gid_t group;
	mode_t mask;
};

/* fuse.c */
int fuse_serve(struct volume *volume, int fd, struct ownership ownership);

#endif
