// SPDX-License-Identifier: GPL-2.0
/*
 * Copies the data of requests. A write is gathered together with those that go on from it, as
 * a track that is written in two parts takes a revolution or two more.
 */
#include <linux/highmem.h>

#include "block/unit.h"

/* Copy between @buffer and what is left of @rq, from its byte @skip on. */
static void copy(struct request *rq, u32 skip, u8 *buffer, u32 length)
{
	struct req_iterator iter;
	struct bio_vec segment;

	rq_for_each_segment(segment, rq, iter) {
		struct bio_vec bvec = segment;

		if (skip >= bvec.bv_len) {
			skip -= bvec.bv_len;
			continue;
		}
		bvec.bv_offset += skip;
		bvec.bv_len = min(bvec.bv_len - skip, length);
		if (rq_data_dir(rq) == WRITE)
			memcpy_from_bvec((char *)buffer, &bvec);
		else
			memcpy_to_bvec(&bvec, (char *)buffer);
		buffer += bvec.bv_len;
		length -= bvec.bv_len;
		skip = 0;
		if (!length)
			return;
	}
}

/* Give @data to the read that is being served, from its next byte on. */
void shugart_queue_give(struct shugart_queue *queue, u8 *data, u32 length)
{
	copy(queue->rq, queue->next % SECTOR_SIZE, data, length);
}

static bool continues(const struct request *next, const struct request *rq)
{
	return rq_data_dir(next) == WRITE &&
	       blk_rq_pos(next) == blk_rq_pos(rq) + blk_rq_sectors(rq) &&
	       shugart_write_is_direct(next) == shugart_write_is_direct(rq);
}

/* The write that goes on from @rq, which then is among those joined; or NULL. */
static struct request *join_next(struct shugart_queue *queue, const struct request *rq)
{
	struct request *next;

	list_for_each_entry(next, &queue->joined, queuelist)
		if (continues(next, rq))
			return next;

	spin_lock_irq(&queue->lock);
	list_for_each_entry(next, &queue->waiting, queuelist) {
		if (!continues(next, rq))
			continue;
		list_move_tail(&next->queuelist, &queue->joined);
		spin_unlock_irq(&queue->lock);
		return next;
	}
	spin_unlock_irq(&queue->lock);
	return NULL;
}

/* Fill queue->gathered from the next byte of the write that is being served. Returns how many. */
u32 shugart_queue_gather(struct shugart_queue *queue)
{
	u32 skip = queue->next % SECTOR_SIZE, length = 0;
	struct request *rq = queue->rq;

	do {
		u32 part = min_t(u32, blk_rq_bytes(rq) - skip, sizeof(queue->gathered) - length);

		copy(rq, skip, queue->gathered + length, part);
		length += part;
		skip = 0;
	} while (length < sizeof(queue->gathered) && (rq = join_next(queue, rq)));
	return length;
}
