/* SPDX-License-Identifier: GPL-2.0 */
/* Drives as block devices: all that the layer above needs. */
#ifndef SHUGART_BLOCK_DISK_H
#define SHUGART_BLOCK_DISK_H

#include <linux/kthread.h>

#include "media/media.h"

struct shugart_unit;

/* One drive, at each layer. They must last until its unit has been removed. */
struct shugart_unit_parts {
	struct shugart_drive *drive;
	struct shugart_channel *channel;
	struct shugart_medium *medium;
	struct shugart_log *log;
};

int shugart_block_register(void);
void shugart_block_unregister(void);
struct shugart_unit *shugart_unit_add(struct device *dev, struct kthread_worker *worker,
				      const struct shugart_unit_parts *parts);
void shugart_unit_park(struct shugart_unit *unit, bool parked);
void shugart_unit_remove(struct shugart_unit *unit);

#endif
