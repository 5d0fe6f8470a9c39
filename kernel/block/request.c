// SPDX-License-Identifier: GPL-2.0
/*
 * Serves block requests, a track at a time. Blocks are 512 bytes whatever the
 * disk's sectors are, so a block may span sectors and even tracks, or fill only
 * part of a sector. Each block fails or succeeds by itself.
 */
#include <linux/highmem.h>

#include "block/bus.h"

/* The part of a request that lies on one track. */
struct span {
	u32 track;
	u32 start, end; /* bytes from the start of the track */
	u32 shift; /* log2 of the sector size */
};

static blk_status_t shugart_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct shugart_unit *unit = hctx->queue->queuedata;
	struct request *rq = bd->rq;
	unsigned long flags;

	if (req_op(rq) != REQ_OP_READ && req_op(rq) != REQ_OP_WRITE)
		return BLK_STS_NOTSUPP;

	/* The driver logs each failure once, with its cause. */
	rq->rq_flags |= RQF_QUIET;
	blk_mq_start_request(rq);
	/* Without the lock, the request might end and the bus go first. */
	spin_lock_irqsave(&unit->queue_lock, flags);
	list_add_tail(&rq->queuelist, &unit->queue);
	kthread_queue_work(unit->bus->worker, &unit->serve);
	spin_unlock_irqrestore(&unit->queue_lock, flags);
	return BLK_STS_OK;
}

const struct blk_mq_ops shugart_mq_ops = {
	.queue_rq = shugart_queue_rq,
};

/* Copy between @buffer and the request, from its next byte on. */
static void copy(struct shugart_progress *progress, u8 *buffer, u32 length)
{
	u32 skip = progress->next % SECTOR_SIZE;
	struct request *rq = progress->rq;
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

static void complete_bytes(struct shugart_progress *progress, u32 bytes)
{
	blk_status_t status = progress->failed ? BLK_STS_IOERR : BLK_STS_OK;

	progress->failed = false;
	if (blk_update_request(progress->rq, status, bytes)) {
		progress->next = blk_rq_pos(progress->rq) << SECTOR_SHIFT;
		return;
	}
	__blk_mq_end_request(progress->rq, status);
	progress->rq = NULL;
}

static void fail_request(struct shugart_progress *progress)
{
	progress->failed = true;
	complete_bytes(progress, blk_rq_bytes(progress->rq));
}

/* A read that has failed is not worth wearing the disk for. */
static void complete_block(struct shugart_progress *progress)
{
	struct request *rq = progress->rq;

	if (!progress->failed || rq_data_dir(rq) == WRITE)
		complete_bytes(progress, SECTOR_SIZE);
	else if (rq->cmd_flags & REQ_RAHEAD)
		fail_request(progress);
	else
		complete_bytes(progress, rq->bio->bi_iter.bi_size);
}

/* Move past @span, of which the sectors in @good have been transferred. */
static void advance(struct shugart_progress *progress, const struct span *span, u64 good)
{
	u32 base = progress->next - span->start;

	while (progress->rq && progress->next < base + span->end) {
		progress->failed |= !(good & BIT_ULL((progress->next - base) >> span->shift));
		progress->next += shugart_sector_bytes(0);
		if (!(progress->next % SECTOR_SIZE))
			complete_block(progress);
	}
}

static u64 sectors_touched(const struct span *span)
{
	return GENMASK_ULL((span->end - 1) >> span->shift, span->start >> span->shift);
}

static u64 read_span(struct shugart_unit *unit, const struct span *span)
{
	u8 *data = unit->cache->data[span->track];
	u64 good = shugart_cache_fill(unit, span->track, sectors_touched(span));
	u32 slot;

	/* Whatever the cache held before may be from another disk. */
	shugart_for_each_sector(slot, sectors_touched(span) & ~good)
		memset(data + (slot << span->shift), 0, BIT(span->shift));
	copy(&unit->progress, data + span->start, span->end - span->start);
	return good;
}

/*
 * The page cache writes whole blocks, which may be as large as a page, however
 * little has changed in them. Direct writes have REQ_IDLE, and mean what they say.
 */
static bool may_be_padded(const struct shugart_unit *unit)
{
	return !(unit->progress.rq->cmd_flags & REQ_IDLE) &&
	       block_size(unit->disk->part0) > SECTOR_SIZE;
}

static u64 write_span(struct shugart_unit *unit, const struct span *span)
{
	u64 sectors = sectors_touched(span), partial = 0, same = 0;
	u32 within = BIT(span->shift) - 1;

	if (span->start & within)
		partial |= BIT_ULL(span->start >> span->shift);
	if (span->end & within)
		partial |= BIT_ULL(span->end >> span->shift);
	sectors &= ~partial | shugart_cache_fill(unit, span->track, partial);
	if (!sectors)
		return 0;

	copy(&unit->progress, unit->cache->data[span->track] + span->start,
	     span->end - span->start);
	if (may_be_padded(unit))
		same = shugart_cache_unchanged(unit, span->track, sectors);
	return same | shugart_cache_store(unit, span->track, sectors & ~same);
}

/* A disk's last block may be partly beyond its last sector. */
static void pad_block(struct shugart_progress *progress)
{
	if (rq_data_dir(progress->rq) == READ)
		copy(progress, page_address(ZERO_PAGE(0)),
		     SECTOR_SIZE - progress->next % SECTOR_SIZE);
	complete_block(progress);
}

static int check_media(struct shugart_unit *unit, bool write)
{
	int err = shugart_media_ready(unit);

	if (err)
		return err;
	unit->claimed = true;
	if (unit->media == SHUGART_MEDIA_BLANK && !unit->stated.cylinders)
		return shugart_drive_fail(
			&unit->drive, -EIO,
			unit->unknown_format ?
				"the disk is in an unknown format; \"shugartctl read disk.scp\" captures its flux" :
				"the disk is blank");
	return write ? shugart_media_writable(unit) : 0;
}

static void serve_track(struct shugart_unit *unit)
{
	const struct shugart_geometry *geometry = &unit->geometry;
	struct shugart_progress *progress = &unit->progress;
	struct request *rq = progress->rq;
	bool write = rq_data_dir(rq) == WRITE;
	const struct shugart_layout *layout;
	struct span span;
	u32 base, end;

	if (shugart_report(unit, check_media(unit, write))) {
		fail_request(progress);
		return;
	}
	if (progress->next >= shugart_geometry_bytes(geometry)) {
		if (progress->next % SECTOR_SIZE)
			pad_block(progress);
		else
			fail_request(progress);
		return;
	}

	span.track = shugart_geometry_find(geometry, progress->next);
	layout = shugart_geometry_layout(geometry, span.track);
	base = shugart_geometry_offset(geometry, span.track);
	end = (blk_rq_pos(rq) << SECTOR_SHIFT) + blk_rq_bytes(rq);
	span.start = progress->next - base;
	span.end = min(end - base, shugart_layout_bytes(layout));
	span.shift = ilog2(shugart_sector_bytes(layout->size_code));
	advance(progress, &span, write ? write_span(unit, &span) : read_span(unit, &span));
}

static void begin_request(struct shugart_unit *unit)
{
	struct shugart_progress *progress = &unit->progress;

	/* The page cache follows a failed read-ahead with the same read at once. */
	if (!progress->read_ahead)
		shugart_cache_allow_retries(unit);
	progress->read_ahead = progress->rq->cmd_flags & REQ_RAHEAD;
	progress->next = blk_rq_pos(progress->rq) << SECTOR_SHIFT;
}

/* Do one track's worth of work. Returns false if there was none to do. */
bool shugart_request_step(struct shugart_unit *unit)
{
	struct shugart_progress *progress = &unit->progress;

	if (!progress->rq) {
		spin_lock_irq(&unit->queue_lock);
		progress->rq = list_first_entry_or_null(&unit->queue, struct request, queuelist);
		if (progress->rq)
			list_del_init(&progress->rq->queuelist);
		spin_unlock_irq(&unit->queue_lock);
		if (!progress->rq)
			return false;
		begin_request(unit);
	}
	serve_track(unit);
	return true;
}
