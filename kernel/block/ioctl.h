/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls: Shugart's own, and those of <linux/fd.h>. */
#ifndef SHUGART_IOCTL_H
#define SHUGART_IOCTL_H

#include "block/bus.h"

/* ioctl.c */
int shugart_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd, unsigned long arg);
int shugart_compat_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
			 unsigned long arg);
bool shugart_may_write(blk_mode_t mode);
bool shugart_may_control(blk_mode_t mode);
int shugart_call_alone(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);

/* floppy.c */
int shugart_floppy_ioctl(struct shugart_unit *unit, blk_mode_t mode, unsigned int cmd,
			 void __user *arg);

/* floppy-status.c */
int shugart_floppy_status_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg);

/* control.c: these run on the worker */
struct shugart_statement {
	struct shugart_geometry geometry; /* no cylinders withdraws it */
	bool for_good;
};

shugart_call_fn shugart_get_status, shugart_get_identity, shugart_get_speed;
shugart_call_fn shugart_get_geometry, shugart_state_geometry, shugart_get_bad_sectors;
shugart_call_fn shugart_get_profile, shugart_set_profile;
shugart_call_fn shugart_recalibrate, shugart_seek;

#endif
