/* SPDX-License-Identifier: GPL-2.0 */
/* What the ioctls ask of the worker, and who may ask. */
#ifndef SHUGART_BLOCK_CONTROL_H
#define SHUGART_BLOCK_CONTROL_H

#include <linux/capability.h>

#include "block/unit.h"

static inline bool shugart_may_write(blk_mode_t mode)
{
	return mode & (BLK_OPEN_WRITE | BLK_OPEN_WRITE_IOCTL);
}

/* Access mode 3 takes read permission too. */
static inline bool shugart_may_read(blk_mode_t mode)
{
	return mode & (BLK_OPEN_READ | BLK_OPEN_WRITE_IOCTL);
}

/* For what changes the drive's state but not the disk. */
static inline bool shugart_may_control(blk_mode_t mode)
{
	return shugart_may_write(mode) || capable(CAP_SYS_ADMIN);
}

shugart_call_fn shugart_get_status, shugart_get_identity, shugart_get_speed;
shugart_call_fn shugart_get_view, shugart_get_shape, shugart_set_map;
shugart_call_fn shugart_get_bad_sectors, shugart_get_rescued, shugart_get_any_rescued;
shugart_call_fn shugart_get_profile, shugart_set_profile;
shugart_call_fn shugart_recalibrate, shugart_seek, shugart_operate, shugart_begin_format;

#endif
