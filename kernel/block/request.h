/* SPDX-License-Identifier: GPL-2.0 */
/* Serves block requests. */
#ifndef SHUGART_BLOCK_REQUEST_H
#define SHUGART_BLOCK_REQUEST_H

#include <linux/blk-mq.h>
#include <linux/kthread.h>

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
};

extern const struct blk_mq_ops shugart_mq_ops;

void shugart_queue_init(struct shugart_queue *queue);

#endif
