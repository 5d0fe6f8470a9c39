/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's block layer, as a driver sees it. */
#ifndef RIG_OS_BLOCK_H
#define RIG_OS_BLOCK_H

#include <linux/hdreg.h>

#include "os/settings.h"

#define SECTOR_SHIFT 9
#define SECTOR_SIZE 512
#define DISK_BYTES (2 << 20) /* more than any floppy holds */

typedef int blk_mode_t, blk_status_t, errseq_t;

enum {
	BLK_OPEN_READ = 1,
	BLK_OPEN_WRITE = 2,
	BLK_OPEN_EXCL = 4,
	BLK_OPEN_NDELAY = 8,
	BLK_OPEN_WRITE_IOCTL = 16,
};

enum { BLK_STS_OK, BLK_STS_IOERR, BLK_STS_NOTSUPP };
enum { READ, WRITE, REQ_OP_READ = READ, REQ_OP_WRITE = WRITE, REQ_IDLE = 2, REQ_RAHEAD = 4 };
enum { RQF_QUIET, GENHD_FL_REMOVABLE, GENHD_FL_NO_PART, DISK_EVENT_FLAG_UEVENT, NUMA_NO_NODE };

#define DISK_EVENT_MEDIA_CHANGE 1
#define S_SYNC 1

struct inode {
	u32 flags;
};

/* The device's page cache. */
struct address_space {
	struct inode *host;
	errseq_t wb_err;
	u8 data[DISK_BYTES];
	enum { PAGE_ABSENT, PAGE_CLEAN, PAGE_DIRTY } state[DISK_BYTES / SECTOR_SIZE];
};

struct folio {
	struct address_space *mapping; /* NULL for a program's own memory */
};

struct bio_vec {
	u8 *base;
	u32 bv_offset, bv_len;
};

struct bio {
	struct {
		u32 bi_size;
	} bi_iter;
	struct folio folio;
};

/* It has one bio, which has one segment. */
struct request {
	u32 cmd_flags, rq_flags;
	struct list_head queuelist;
	struct bio *bio;

	struct gendisk *disk;
	struct bio only_bio;
	u8 *buffer; /* for the bytes that are left */
	u32 offset; /* of those on the disk */
	blk_status_t status;
	struct completion done;
};

struct req_iterator {
	bool more;
};

#define req_op(rq) ((rq)->cmd_flags & WRITE)
#define rq_data_dir req_op
#define blk_rq_pos(rq) ((rq)->offset >> SECTOR_SHIFT)
#define blk_rq_bytes(rq) ((rq)->bio->bi_iter.bi_size)
#define blk_rq_sectors(rq) (blk_rq_bytes(rq) >> SECTOR_SHIFT)
#define blk_mq_start_request(rq)
#define rq_for_each_segment(segment, rq, iter)                                                    \
	for (segment = (struct bio_vec){ (rq)->buffer, 0, blk_rq_bytes(rq) }, (iter).more = true; \
	     (iter).more; (iter).more = false)
#define memcpy_from_bvec(to, bvec) memcpy(to, (bvec)->base + (bvec)->bv_offset, (bvec)->bv_len)
#define memcpy_to_bvec(bvec, from) memcpy((bvec)->base + (bvec)->bv_offset, from, (bvec)->bv_len)
#define bio_page(bio) (&(bio)->folio)
#define page_folio(page) (page)
#define folio_test_uptodate(folio) (!(folio)->mapping)
#define page_address(page) (page)
#define ZERO_PAGE(address) zero_page

extern u8 zero_page[PAGE_SIZE];

bool blk_update_request(struct request *rq, blk_status_t status, u32 bytes);
void __blk_mq_end_request(struct request *rq, blk_status_t status);

struct blk_mq_hw_ctx {
	struct request_queue *queue;
};

struct blk_mq_queue_data {
	struct request *rq;
};

struct blk_mq_ops {
	blk_status_t (*queue_rq)(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *data);
};

struct blk_mq_tag_set {
	const struct blk_mq_ops *ops;
	int nr_hw_queues, queue_depth, numa_node, flags;
};

struct queue_limits {
	u32 max_hw_sectors, max_segments, dma_alignment;
};

struct request_queue {
	const struct blk_mq_ops *ops;
	void *queuedata;
	u32 under_way;
	bool frozen;
};

struct block_device {
	struct gendisk *bd_disk;
	struct address_space *bd_mapping;
	u32 block_size;
	int read_only;
};

struct block_device_operations {
	void *owner;
	int (*open)(struct gendisk *disk, blk_mode_t mode);
	void (*release)(struct gendisk *disk);
	int (*ioctl)(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		     unsigned long arg);
	void *compat_ioctl;
	unsigned int (*check_events)(struct gendisk *disk, unsigned int clearing);
	int (*getgeo)(struct gendisk *disk, struct hd_geometry *geometry);
	void (*free_disk)(struct gendisk *disk);
};

struct backing_dev_info {
	unsigned long ra_pages;
};

struct gendisk {
	int major, first_minor, minors, flags, events, event_flags;
	char disk_name[8];
	const struct block_device_operations *fops;
	void *private_data;
	struct block_device part0[1];
	struct request_queue queue[1];
	struct backing_dev_info bdi[1];
	struct mutex open_mutex;

	struct device dev;
	const struct attribute_group **groups;
	struct address_space mapping;
	struct inode inode;
	u32 blocks, openers, references;
	unsigned long state; /* has only GD_READ_ONLY */
	bool live;
};

#define disk_to_dev(disk) (&(disk)->dev)
#define dev_to_disk(device) container_of(device, struct gendisk, dev)
#define disk_live(disk) ((disk)->live)
#define disk_openers(disk) ((disk)->openers)
#define disk_check_media_change(disk) ((disk)->fops->check_events(disk, DISK_EVENT_MEDIA_CHANGE))
#define get_capacity(disk) ((disk)->blocks)
#define set_capacity(disk, count) ((disk)->blocks = (count))
#define BD_READ_ONLY 0
#define GD_READ_ONLY 0
#define bdev_test_flag(bdev, flag) ((bdev)->read_only)
#define assign_bit(bit, word, value) (*(word) = (value))
#define kobject_uevent_env(object, action, properties) ((void)(properties))
#define block_size(bdev) ((bdev)->block_size)
#define inode_set_flags(inode, on, mask) ((inode)->flags = ((inode)->flags & ~(mask)) | (on))
#define errseq_check_and_advance(errors, seen) (*(seen) = *(errors), *(errors) = 0)
#define filemap_check_errors(mapping)
#define blk_mq_alloc_tag_set(set) 0
#define blk_mq_free_tag_set(set)
#define register_blkdev(major, name) 0
#define unregister_blkdev(major, name)
#define DEFINE_IDA(name) int name
#define ida_alloc_range(ida, least, most, flags) ((void)(ida), 0)
#define ida_free(ida, number)

struct gendisk *blk_mq_alloc_disk(struct blk_mq_tag_set *set, struct queue_limits *limits,
				  void *data);
int device_add_disk(struct device *parent, struct gendisk *disk,
		    const struct attribute_group **groups);
void del_gendisk(struct gendisk *disk);
void put_disk(struct gendisk *disk);
unsigned int blk_mq_freeze_queue(struct request_queue *queue);
void blk_mq_unfreeze_queue(struct request_queue *queue, unsigned int flags);
int sync_blockdev(struct block_device *bdev);
void invalidate_bdev(struct block_device *bdev);

/* Only block/pace.c, which the rig leaves out, would use this. */
struct delayed_work {
	int unused;
};

/* For the files that a case opens. */
struct gendisk *gendisk_of(u32 number);
void request_submit(struct gendisk *disk, struct request *rq, u32 flags, void *buffer, u32 offset,
		    u32 size);
int request_wait(struct request *rq);

#endif
