/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The differences between the kernels from 6.1 on. Kbuild includes this ahead
 * of each source file, and the sources are written for the newest interfaces.
 */
#ifndef SHUGART_COMPAT_H
#define SHUGART_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/platform_device.h>

#ifdef HAVE_LINUX_UNALIGNED
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifndef HAVE_KTHREAD_RUN_WORKER
#define kthread_run_worker kthread_create_worker
#endif

#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifdef HAVE_SHOULD_MERGE
#define SHUGART_MQ_FLAGS BLK_MQ_F_SHOULD_MERGE
#else
#define SHUGART_MQ_FLAGS 0
#endif

/* Unlike bdev_read_only(), this goes by "blockdev --setro" alone. */
static inline bool shugart_set_read_only_by_user(struct block_device *bdev)
{
#ifdef HAVE_BDEV_FLAGS
	return bdev_test_flag(bdev, BD_READ_ONLY);
#else
	return bdev->bd_read_only;
#endif
}

static inline struct gendisk *shugart_alloc_disk(struct blk_mq_tag_set *set,
						 unsigned int max_sectors, unsigned int alignment,
						 void *data)
{
#ifdef HAVE_QUEUE_LIMITS_ARG
	struct queue_limits limits = {
		.max_hw_sectors = max_sectors,
		.max_segments = max_sectors,
		.dma_alignment = alignment,
#ifdef BLK_FEAT_ROTATIONAL
		.features = BLK_FEAT_ROTATIONAL,
#endif
	};

	return blk_mq_alloc_disk(set, &limits, data);
#else
	struct gendisk *disk = blk_mq_alloc_disk(set, data);

	if (!IS_ERR(disk)) {
		blk_queue_max_hw_sectors(disk->queue, max_sectors);
		blk_queue_max_segments(disk->queue, max_sectors);
		blk_queue_dma_alignment(disk->queue, alignment);
	}
	return disk;
#endif
}

/* The page cache of the device itself. */
static inline struct address_space *shugart_disk_mapping(const struct gendisk *disk)
{
#ifdef HAVE_BD_MAPPING
	return disk->part0->bd_mapping;
#else
	return disk->part0->bd_inode->i_mapping;
#endif
}

static inline unsigned int shugart_freeze_queue(struct request_queue *queue)
{
#ifdef HAVE_FREEZE_FLAGS
	return blk_mq_freeze_queue(queue);
#else
	blk_mq_freeze_queue(queue);
	return 0;
#endif
}

static inline void shugart_unfreeze_queue(struct request_queue *queue, unsigned int flags)
{
#ifdef HAVE_FREEZE_FLAGS
	blk_mq_unfreeze_queue(queue, flags);
#else
	blk_mq_unfreeze_queue(queue);
#endif
}

/*
 * A callback whose signature has changed is followed by SHUGART_ADAPT_*(), which
 * defines a wrapper if this kernel needs one, and is named in its table through
 * SHUGART_ADAPTED_*().
 */
#ifdef HAVE_BLK_MODE_T
#define SHUGART_ADAPT_OPEN(...)
#define SHUGART_ADAPTED_OPEN(fn) fn
#else
#define blk_mode_t fmode_t
#define BLK_OPEN_READ FMODE_READ
#define BLK_OPEN_WRITE FMODE_WRITE
#define BLK_OPEN_EXCL FMODE_EXCL
#define BLK_OPEN_NDELAY FMODE_NDELAY
#define BLK_OPEN_WRITE_IOCTL FMODE_WRITE_IOCTL
#define disk_check_media_change(disk) bdev_check_media_change((disk)->part0)
#define SHUGART_ADAPT_OPEN(open, release)                              \
	static int open##_old(struct block_device *bdev, fmode_t mode) \
	{                                                              \
		return open(bdev->bd_disk, mode);                      \
	}                                                              \
	static void release##_old(struct gendisk *disk, fmode_t mode)  \
	{                                                              \
		release(disk);                                         \
	}
#define SHUGART_ADAPTED_OPEN(fn) fn##_old
#endif

#ifdef HAVE_GETGEO_DISK
#define SHUGART_ADAPT_GETGEO(...)
#define SHUGART_ADAPTED_GETGEO(fn) fn
#else
#define SHUGART_ADAPT_GETGEO(fn)                                                \
	static int fn##_old(struct block_device *bdev, struct hd_geometry *geo) \
	{                                                                       \
		return fn(bdev->bd_disk, geo);                                  \
	}
#define SHUGART_ADAPTED_GETGEO(fn) fn##_old
#endif

#ifdef HAVE_REMOVE_VOID
#define SHUGART_ADAPT_REMOVE(...)
#define SHUGART_ADAPTED_REMOVE(fn) fn
#else
#define SHUGART_ADAPT_REMOVE(fn)                          \
	static int fn##_old(struct platform_device *pdev) \
	{                                                 \
		fn(pdev);                                 \
		return 0;                                 \
	}
#define SHUGART_ADAPTED_REMOVE(fn) fn##_old
#endif

#ifdef HAVE_GPIO_SET_INT
#define SHUGART_ADAPT_GPIO_SET(...)
#define SHUGART_ADAPTED_GPIO_SET(fn) fn
#else
#define SHUGART_ADAPT_GPIO_SET(fn)                                                   \
	static void fn##_old(struct gpio_chip *chip, unsigned int offset, int value) \
	{                                                                            \
		fn(chip, offset, value);                                             \
	}
#define SHUGART_ADAPTED_GPIO_SET(fn) fn##_old
#endif

#endif
