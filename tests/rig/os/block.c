// SPDX-License-Identifier: GPL-2.0
/* Linux's gendisks and their requests. */
#include "os/block.h"
#include "uapi/shugart.h"

u8 zero_page[PAGE_SIZE];

static struct gendisk *disks[SHUGART_MAX_DRIVES];

struct gendisk *blk_mq_alloc_disk(struct blk_mq_tag_set *set, struct queue_limits *limits,
				  void *data)
{
	struct gendisk *disk = calloc(1, sizeof(*disk));

	*disk->part0 = (struct block_device){ disk, &disk->mapping };
	*disk->queue = (struct request_queue){ set->ops, data };
	disk->dev.name = disk->disk_name;
	disk->mapping.host = &disk->inode;
	disk->references = 1;
	return disk;
}

int device_add_disk(struct device *parent, struct gendisk *disk,
		    const struct attribute_group **groups)
{
	disk->groups = groups;
	disk->live = true;
	disks[disk->first_minor] = disk;
	return 0;
}

/* NULL if there is no such device. */
struct gendisk *gendisk_of(u32 number)
{
	return number < SHUGART_MAX_DRIVES ? disks[number] : NULL;
}

void del_gendisk(struct gendisk *disk)
{
	mutex_lock(&disk->open_mutex);
	disks[disk->first_minor] = NULL;
	mutex_unlock(&disk->open_mutex);
	sync_blockdev(disk->part0);
	invalidate_bdev(disk->part0);
	disk->live = false;
	blk_mq_unfreeze_queue(disk->queue, blk_mq_freeze_queue(disk->queue));
}

void put_disk(struct gendisk *disk)
{
	if (--disk->references)
		return;
	disk->fops->free_disk(disk);
	free(disk);
}

unsigned int blk_mq_freeze_queue(struct request_queue *queue)
{
	queue->frozen = true;
	while (queue->under_way)
		sleep_on(queue);
	return 0;
}

void blk_mq_unfreeze_queue(struct request_queue *queue, unsigned int flags)
{
	queue->frozen = false;
	wake_all(queue);
}

bool blk_update_request(struct request *rq, blk_status_t status, u32 bytes)
{
	assert(bytes <= blk_rq_bytes(rq));
	rq->status = rq->status ?: status;
	rq->buffer += bytes;
	rq->offset += bytes;
	blk_rq_bytes(rq) -= bytes;
	return blk_rq_bytes(rq);
}

void __blk_mq_end_request(struct request *rq, blk_status_t status)
{
	rq->status = rq->status ?: status;
	rq->disk->queue->under_way--;
	wake_all(rq->disk->queue);
	complete(&rq->done);
}

/* Hands @rq to the driver. A @buffer within the page cache makes it the page cache's request. */
void request_submit(struct gendisk *disk, struct request *rq, u32 flags, void *buffer, u32 offset,
		    u32 size)
{
	struct request_queue *queue = disk->queue;

	*rq = (struct request){ flags, .disk = disk, .buffer = buffer, .offset = offset };
	rq->bio = &rq->only_bio;
	rq->bio->bi_iter.bi_size = size;
	if (buffer == disk->mapping.data + offset)
		rq->bio->folio.mapping = &disk->mapping;

	while (queue->frozen)
		sleep_on(queue);
	queue->under_way++;
	if (!disk->live || offset + size > disk->blocks * SECTOR_SIZE ||
	    queue->ops->queue_rq(&(struct blk_mq_hw_ctx){ queue },
				 &(struct blk_mq_queue_data){ rq }))
		__blk_mq_end_request(rq, BLK_STS_IOERR);
}

/* Waits for @rq. Returns 0 or -EIO. */
int request_wait(struct request *rq)
{
	wait_for_completion(&rq->done);
	return rq->status ? -EIO : 0;
}
