// SPDX-License-Identifier: GPL-2.0
/*
 * Serves block requests, a track at a time. Blocks are 512 bytes whatever the
 * disk's sectors are, so a block may span sectors and even tracks, or fill only
 * part of a sector. Each block fails or succeeds by itself.
 */
#include <linux/mm.h>

#include "block/unit.h"

/* Drives on one cable take turns of this length, as changing over can cost a second. */
#define TURN_MS 1500

/* The part of a request, or of several writes, that lies on the queue's track. */
struct span {
	struct shugart_medium_place place;
	u32 start, end; /* bytes from the start of the track */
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
	/* Queue the work under the lock, or the request could end and the bus be unbound first. */
	spin_lock_irqsave(&unit->queue.lock, flags);
	list_add_tail(&rq->queuelist, &unit->queue.waiting);
	kthread_queue_work(unit->work.worker, &unit->queue.serve);
	spin_unlock_irqrestore(&unit->queue.lock, flags);
	return BLK_STS_OK;
}

const struct blk_mq_ops shugart_mq_ops = {
	.queue_rq = shugart_queue_rq,
};

/* Make the next request the one being served. Returns false if there is none. */
static bool take_request(struct shugart_queue *queue)
{
	spin_lock_irq(&queue->lock);
	queue->rq = list_first_entry_or_null(list_empty(&queue->joined) ? &queue->waiting :
									  &queue->joined,
					     struct request, queuelist);
	if (queue->rq)
		list_del_init(&queue->rq->queuelist);
	spin_unlock_irq(&queue->lock);
	if (queue->rq)
		queue->next = blk_rq_pos(queue->rq) << SECTOR_SHIFT;
	return queue->rq;
}

static void complete_bytes(struct shugart_queue *queue, u32 bytes)
{
	struct shugart_unit *unit = container_of(queue, struct shugart_unit, queue);
	blk_status_t status = queue->failed ? BLK_STS_IOERR : BLK_STS_OK;

	if (queue->failed && rq_data_dir(queue->rq) == WRITE) {
		shugart_report_writes_at_once(unit->disk, true);
		shugart_medium_write_failed(unit->medium);
	}
	queue->failed = false;
	if (blk_update_request(queue->rq, status, bytes)) {
		queue->next = blk_rq_pos(queue->rq) << SECTOR_SHIFT;
		return;
	}
	__blk_mq_end_request(queue->rq, status);
	queue->rq = NULL;
}

static void fail_request(struct shugart_queue *queue)
{
	queue->failed = true;
	complete_bytes(queue, blk_rq_bytes(queue->rq));
}

/* If a block of a read has failed, skip the rest of its bio or read-ahead, to spare the disk. */
static void complete_block(struct shugart_queue *queue)
{
	struct request *rq = queue->rq;

	if (!queue->failed || rq_data_dir(rq) == WRITE)
		complete_bytes(queue, SECTOR_SIZE);
	else if (rq->cmd_flags & REQ_RAHEAD)
		fail_request(queue);
	else
		complete_bytes(queue, rq->bio->bi_iter.bi_size);
}

/* The sectors that have any of the track's bytes from @start up to @end. */
static u64 sectors_in(const struct shugart_track_map *track, u32 start, u32 end)
{
	u64 sectors = 0;
	u32 slot;

	for (slot = 0; slot < track->count; slot++)
		if (track->sector[slot].offset < end &&
		    track->sector[slot].offset + track->sector[slot].size > start)
			sectors |= BIT_ULL(slot);
	return sectors;
}

/* Move past @span, of which the sectors in @good have been transferred. */
static void advance(struct shugart_queue *queue, const struct span *span, u64 good)
{
	const u32 base = span->place.offset;

	while (queue->rq && queue->next < base + span->end) {
		u32 end = min(round_up(queue->next + 1, SECTOR_SIZE), base + span->end);

		queue->failed |=
			!!(sectors_in(&queue->track, queue->next - base, end - base) & ~good);
		queue->next = end;
		if (!(end % SECTOR_SIZE))
			complete_block(queue);
		if (!queue->rq && !list_empty(&queue->joined))
			take_request(queue);
	}
}

/*
 * Is the request a program's own, and not the page cache's? A filesystem asks for a bad sector
 * again and again, which would wear the disk out. Linux has no flag for a direct read, but
 * the page cache reads into pages that are not up to date yet, or that belong to the device.
 */
static bool is_direct_read(const struct shugart_unit *unit)
{
	struct folio *folio = page_folio(bio_page(unit->queue.rq->bio));

	return folio_test_uptodate(folio) && folio->mapping != shugart_disk_mapping(unit->disk);
}

static u64 read_span(struct shugart_unit *unit, const struct span *span)
{
	const struct shugart_track_map *track = &unit->queue.track;
	u8 *data = shugart_cache_data(unit->cache, span->place.number);
	u64 sectors = sectors_in(track, span->start, span->end);
	u64 good = shugart_cache_fill(unit->cache, span->place, sectors, is_direct_read(unit));
	u32 slot;

	/* Zero the sectors that failed, as what the cache has there may be from another disk. */
	shugart_for_each_sector(slot, sectors & ~good)
		memset(data + track->sector[slot].offset, 0, track->sector[slot].size);
	shugart_queue_give(&unit->queue, data + span->start, span->end - span->start);
	return good;
}

/*
 * The page cache writes whole blocks, which may be as large as a page, however
 * little has changed in them. A direct write has only what the program wrote.
 */
static bool may_be_padded(const struct shugart_unit *unit)
{
	return !shugart_write_is_direct(unit->queue.rq) &&
	       block_size(unit->disk->part0) > SECTOR_SIZE;
}

static u64 write_span(struct shugart_unit *unit, const struct span *span)
{
	const struct shugart_track_map *track = &unit->queue.track;
	const bool direct = shugart_write_is_direct(unit->queue.rq);
	u64 sectors = sectors_in(track, span->start, span->end), same = 0;
	u64 partial = sectors & (sectors_in(track, 0, span->start) |
				 sectors_in(track, span->end, track->bytes));

	sectors &= ~partial | shugart_cache_fill(unit->cache, span->place, partial, direct);
	if (!sectors)
		return 0;

	memcpy(shugart_cache_data(unit->cache, span->place.number) + span->start,
	       unit->queue.gathered, span->end - span->start);
	if (may_be_padded(unit))
		same = shugart_cache_unchanged(unit->cache, span->place, sectors);
	return same | shugart_cache_store(unit->cache, span->place, sectors & ~same, direct);
}

/* A disk's last block may be partly beyond its last sector. */
static void pad_block(struct shugart_queue *queue)
{
	if (rq_data_dir(queue->rq) == READ)
		shugart_queue_give(queue, page_address(ZERO_PAGE(0)),
				   SECTOR_SIZE - queue->next % SECTOR_SIZE);
	complete_block(queue);
}

static int check_disk(struct shugart_unit *unit, bool write)
{
	int err = shugart_medium_ready_as_mapped(unit->medium);

	shugart_unit_publish(unit);
	if (err)
		return err;
	shugart_medium_claim(unit->medium);
	return write ? shugart_unit_check_block_writes(unit) :
		       shugart_medium_check_sectors(unit->medium);
}

/* Set the bounds of @span, and for a write have its data gathered and allowed. */
static int prepare_span(struct shugart_unit *unit, struct span *span, bool write)
{
	struct shugart_queue *queue = &unit->queue;
	const u32 length = write ? shugart_queue_gather(queue) :
				   blk_rq_bytes(queue->rq) - queue->next % SECTOR_SIZE;

	shugart_medium_track(unit->medium, span->place.number, &queue->track);
	span->start = queue->next - span->place.offset;
	span->end = min_t(u32, span->start + length, queue->track.bytes);
	if (!write)
		return 0;
	return shugart_medium_allow_write(unit->medium, queue->next, queue->gathered, length);
}

static void serve_track(struct shugart_unit *unit)
{
	struct shugart_queue *queue = &unit->queue;
	bool write = rq_data_dir(queue->rq) == WRITE;
	struct span span;

	if (shugart_report(unit->log, check_disk(unit, write))) {
		fail_request(queue);
		return;
	}
	if (!shugart_medium_locate(unit->medium, queue->next, &span.place)) {
		if (queue->next % SECTOR_SIZE)
			pad_block(queue);
		else
			fail_request(queue);
		return;
	}

	if (shugart_report(unit->log, prepare_span(unit, &span, write)))
		fail_request(queue);
	else
		advance(queue, &span, write ? write_span(unit, &span) : read_span(unit, &span));
}

/* Do one track's worth of work. Returns false if there was none to do. */
static bool serve_next(struct shugart_unit *unit)
{
	if (!unit->queue.rq && !take_request(&unit->queue))
		return false;
	serve_track(unit);
	return true;
}

static void serve_work(struct kthread_work *work)
{
	struct shugart_unit *unit = container_of(work, struct shugart_unit, queue.serve);
	ktime_t end = ktime_add_ms(ktime_get(), TURN_MS);

	while (!shugart_medium_parked(unit->medium) && serve_next(unit)) {
		if (ktime_after(ktime_get(), end)) {
			kthread_queue_work(unit->work.worker, work);
			break;
		}
	}
	shugart_work_finish(unit);
}

void shugart_queue_init(struct shugart_queue *queue)
{
	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->waiting);
	INIT_LIST_HEAD(&queue->joined);
	kthread_init_work(&queue->serve, serve_work);
}
