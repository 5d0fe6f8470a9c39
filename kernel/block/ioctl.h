/* SPDX-License-Identifier: GPL-2.0 */
/* Shugart's own ioctls, and the way in to all the others. */
#ifndef SHUGART_BLOCK_IOCTL_H
#define SHUGART_BLOCK_IOCTL_H

#include <linux/blkdev.h>

int shugart_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd, unsigned long arg);
int shugart_compat_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
			 unsigned long arg);

#endif
