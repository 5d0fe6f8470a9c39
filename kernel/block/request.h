/* SPDX-License-Identifier: GPL-2.0 */
/* Serves block requests. */
#ifndef SHUGART_BLOCK_REQUEST_H
#define SHUGART_BLOCK_REQUEST_H

#include <linux/blk-mq.h>
#include <linux/kthread.h>
#include <linux/sizes.h>

#include "media/media.h"

struct shugart_queue {
	spinlock_t lock; /* protects @waiting */
	struct list_head waiting;
	struct kthread_work serve;

	/* The request being served. */
	struct request *rq;
	u32 next; /* byte to transfer, from the start of the disk */
	bool failed; /* some of the 512-byte block that holds it */
	struct shugart_track_map track; /* that holds @next */
	struct list_head joined; /* writes that go on from @rq, in order; they are served next */
	u8 gathered[SZ_32K]; /* the data of a write and of those joined to it, from @next on */
};

extern const struct blk_mq_ops shugart_mq_ops;

void shugart_queue_init(struct shugart_queue *queue);

#endif
