/* SPDX-License-Identifier: GPL-2.0 */
/* The files in /sys/block/fdN/{shugart,profile}. */
#ifndef SHUGART_BLOCK_SYSFS_H
#define SHUGART_BLOCK_SYSFS_H

#include <linux/blkdev.h>

extern const struct attribute_group *shugart_disk_groups[];

void shugart_sysfs_init(void);
void shugart_sysfs_notify(struct gendisk *disk, const char *name);

#endif
