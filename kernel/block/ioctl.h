/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls: who may make them, and what they ask of the worker. */
#ifndef SHUGART_BLOCK_IOCTL_H
#define SHUGART_BLOCK_IOCTL_H

#include <linux/capability.h>

#include "block/unit.h"

static inline bool shugart_may_write(blk_mode_t mode)
{
	return mode & (BLK_OPEN_WRITE | BLK_OPEN_WRITE_IOCTL);
}

/* Opening with access mode 3, for ioctls alone, needs read permission too. */
static inline bool shugart_may_read(blk_mode_t mode)
{
	return mode & (BLK_OPEN_READ | BLK_OPEN_WRITE_IOCTL);
}

/* May the caller change the drive's state, which leaves the disk as it is? */
static inline bool shugart_may_control(blk_mode_t mode)
{
	return shugart_may_write(mode) || capable(CAP_SYS_ADMIN);
}

/* Copies an ioctl's argument in and out by itself. @space is zeroed, for it to work in. */
typedef int shugart_ioctl_fn(struct shugart_unit *unit, void __user *arg, void *space);

/* ioctl.c */
int shugart_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd, unsigned long arg);
int shugart_compat_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
			 unsigned long arg);

/* floppy.c and floppy-status.c */
int shugart_floppy_ioctl(struct shugart_unit *unit, blk_mode_t mode, unsigned int cmd,
			 void __user *arg);
int shugart_floppy_status_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg);

/* raw.c */
shugart_ioctl_fn shugart_raw_capture, shugart_raw_write, shugart_raw_erase;

/* control.c */
shugart_call_fn shugart_get_status, shugart_get_identity, shugart_get_speed;
shugart_call_fn shugart_get_view, shugart_get_shape, shugart_set_map;
shugart_call_fn shugart_get_bad_sectors, shugart_get_rescued, shugart_get_any_rescued;
shugart_call_fn shugart_get_profile, shugart_set_profile;
shugart_call_fn shugart_recalibrate, shugart_seek, shugart_operate, shugart_begin_format;

#endif
