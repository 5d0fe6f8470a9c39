/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A unit is one drive as a block device. Its fields belong to the worker unless they
 * say otherwise, and other threads get things done through shugart_call().
 */
#ifndef SHUGART_BLOCK_UNIT_H
#define SHUGART_BLOCK_UNIT_H

#include <linux/blk-mq.h>

#include "block/cache.h"
#include "block/pace.h"
#include "block/request.h"
#include "block/work.h"
#include "block/write-errors.h"

struct shugart_unit {
	/* These last only while the bus is bound, which is while calls succeed. */
	struct shugart_drive *drive;
	struct shugart_channel *channel;
	struct shugart_medium *medium;
	struct shugart_log *log;

	struct gendisk *disk; /* its last reference frees the unit */
	struct blk_mq_tag_set tags;
	u32 number;

	struct shugart_work work;
	struct shugart_queue queue;
	struct shugart_pace pace;
	struct shugart_cache *cache;
	struct shugart_rescue rescue;
	u32 resumes;
	u32 seek_errors; /* as last notified */
	u32 errors_generation; /* the disk that the page cache's errors belong to */
};

/* As "blockdev --setro" makes it; the block layer does not stop every write. */
static inline bool shugart_unit_read_only(const struct shugart_unit *unit)
{
	return bdev_read_only(unit->disk->part0);
}

int shugart_unit_writable(struct shugart_unit *unit);
int shugart_unit_takes_blocks(struct shugart_unit *unit);
void shugart_unit_publish(struct shugart_unit *unit);

#endif
