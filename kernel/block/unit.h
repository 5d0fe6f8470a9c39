/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A unit is one drive as a block device. Its fields belong to the worker unless they
 * say otherwise, and other threads get things done through shugart_call().
 */
#ifndef SHUGART_BLOCK_UNIT_H
#define SHUGART_BLOCK_UNIT_H

#include <linux/blk-mq.h>
#include <linux/kthread.h>
#include <linux/mutex.h>

#include "block/cache.h"
#include "block/pace.h"

struct shugart_work {
	struct mutex call_lock; /* held across a call, so that unbinding can clear @worker */
	struct kthread_worker *worker;
	struct kthread_delayed_work idle;
};

struct shugart_queue {
	spinlock_t lock; /* protects @waiting */
	struct list_head waiting;
	struct kthread_work serve;

	/* The request being served. */
	struct request *rq;
	u32 next; /* the byte to transfer next, from the start of the disk */
	bool failed; /* a part of the 512-byte block that holds @next has failed */
	struct shugart_track_map track; /* that holds @next */
	struct list_head joined; /* writes that go on from @rq, in order; they are served next */
	u8 gathered[SZ_32K]; /* the data of a write and of those joined to it, from @next on */
};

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
	u32 writes; /* as udev was last told of them */
	ktime_t udev_looks_until; /* it may have the device open until then, having been told */
};

typedef int shugart_call_fn(struct shugart_unit *unit, void *arg);

/* Has "blockdev --setro" made the device read-only? The block layer does not stop every write. */
static inline bool shugart_unit_read_only(const struct shugart_unit *unit)
{
	return shugart_set_read_only_by_user(unit->disk->part0);
}

static inline bool shugart_udev_may_be_looking(const struct shugart_unit *unit)
{
	return ktime_before(ktime_get(), READ_ONCE(unit->udev_looks_until));
}

static inline bool shugart_write_is_direct(const struct request *rq)
{
	return rq->cmd_flags & REQ_IDLE;
}

/* unit.c */
int shugart_unit_check_writable(struct shugart_unit *unit);
int shugart_unit_check_block_writes(struct shugart_unit *unit);
void shugart_unit_publish(struct shugart_unit *unit);
void shugart_unit_announce_writes(struct shugart_unit *unit, bool has_left);
void shugart_report_writes_at_once(struct gendisk *disk, bool on);
void shugart_forget_write_errors(struct gendisk *disk);

/* work.c */
void shugart_work_attach(struct shugart_unit *unit, struct kthread_worker *worker);
void shugart_work_detach(struct shugart_unit *unit);
void shugart_work_finish(struct shugart_unit *unit);
int shugart_call(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
void shugart_call_always(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
int shugart_call_alone(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
int shugart_call_remap(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);

/* request.c */
extern const struct blk_mq_ops shugart_mq_ops;
void shugart_queue_init(struct shugart_queue *queue);

/* request-data.c */
void shugart_queue_give(struct shugart_queue *queue, u8 *data, u32 length);
u32 shugart_queue_gather(struct shugart_queue *queue);

/* sysfs.c */
extern const struct attribute_group *shugart_disk_groups[];
void shugart_sysfs_init(void);
void shugart_sysfs_notify(struct gendisk *disk, const char *name);

#endif
