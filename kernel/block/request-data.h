/* SPDX-License-Identifier: GPL-2.0 */
/* Copies the data of requests. */
#ifndef SHUGART_BLOCK_REQUEST_DATA_H
#define SHUGART_BLOCK_REQUEST_DATA_H

#include "block/request.h"

static inline bool shugart_write_is_direct(const struct request *rq)
{
	return rq->cmd_flags & REQ_IDLE;
}

void shugart_queue_give(struct shugart_queue *queue, u8 *data, u32 length);
u32 shugart_queue_gather(struct shugart_queue *queue);

#endif
