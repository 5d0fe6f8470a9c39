/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls of <linux/fd.h>. */
#ifndef SHUGART_BLOCK_FLOPPY_H
#define SHUGART_BLOCK_FLOPPY_H

#include "block/unit.h"

int shugart_floppy_ioctl(struct shugart_unit *unit, blk_mode_t mode, unsigned int cmd,
			 void __user *arg);
int shugart_floppy_status_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg);

#endif
