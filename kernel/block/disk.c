// SPDX-License-Identifier: GPL-2.0
/* A drive's life as /dev/fdN: creation, opening, events and removal. */
#include <linux/backing-dev-defs.h>
#include <linux/hdreg.h>
#include <linux/idr.h>
#include <linux/major.h>
#include <linux/slab.h>

#include "block/disk.h"
#include "block/ioctl.h"

#define REQUEST_SECTORS 2048
/* Enough requests for all that a paced writer can be ahead by, as the scheduler merges them. */
#define QUEUE_DEPTH 4
/* The CPU copies, so direct I/O can take any buffer; 0 would mean the default. */
#define BUFFER_ALIGNMENT_MASK 1
/* Enough to keep a sequential reader ahead; the default takes 3 s to read. */
#define READ_AHEAD_BYTES SZ_32K

/* Device names are global, whichever bus a drive is on. */
static DEFINE_IDA(shugart_minors);

struct opening {
	blk_mode_t mode;
	bool event; /* the disk has changed, and the block layer has not heard of it */
};

/*
 * Decide on an open for writing that Linux would let through, although every write is known
 * to fail with @err. EROFS has mount try again for reading alone.
 */
static int refuse_writer(struct shugart_unit *unit, blk_mode_t mode, int err)
{
	if (shugart_drive_protected(unit->drive))
		return shugart_fail(unit->log, -EROFS, "the disk is write-protected");
	if (!shugart_medium_check_sectors(unit->medium))
		return -EROFS;
	/* Let fdformat open a blank disk: it opens to read and write, unlike dd, cp and cat. */
	return mode & BLK_OPEN_READ ? 0 : err;
}

static int open_disk(struct shugart_unit *unit, blk_mode_t mode)
{
	const struct shugart_medium_state *state = shugart_medium_state(unit->medium);
	int err, write_err = 0;

	if (mode & BLK_OPEN_WRITE && shugart_unit_read_only(unit))
		return shugart_report(unit->log, shugart_unit_check_writable(unit));
	/* A new user may be here to check the disk, and not our copy of it. */
	shugart_medium_drop_cache(unit->medium);

	/*
	 * The server's client must not be kept waiting while a disk is identified, for udev or for the
	 * server's own open. The claim still ties this user to the disk that was last there.
	 */
	if (state->operated && mode & BLK_OPEN_NDELAY &&
	    (state->media < SHUGART_MEDIA_BLANK || mode & BLK_OPEN_EXCL)) {
		if (state->media >= SHUGART_MEDIA_PRESENT)
			shugart_medium_claim(unit->medium);
		return 0;
	}
	/*
	 * udev opens a new drive like this, before it has its profile. Finding the
	 * size under the wrong one may step too far, so leave that to a read.
	 */
	if (!state->ever_mapped && state->media != SHUGART_MEDIA_ABSENT &&
	    (mode & (BLK_OPEN_NDELAY | BLK_OPEN_WRITE)) == BLK_OPEN_NDELAY) {
		shugart_medium_guess_size(unit->medium);
		return 0;
	}

	err = shugart_medium_ready_lazily(unit->medium);
	if (mode & BLK_OPEN_WRITE)
		write_err = err ?: shugart_unit_check_block_writes(unit);
	if (!err && write_err && !(mode & BLK_OPEN_NDELAY))
		err = refuse_writer(unit, mode, write_err);
	if (err && !(mode & BLK_OPEN_NDELAY))
		return shugart_report(unit->log, err);

	if (!err)
		shugart_medium_claim(unit->medium);
	if (write_err)
		shugart_report_writes_at_once(unit->disk, true);
	return 0;
}

static int open_media(struct shugart_unit *unit, void *arg)
{
	const struct shugart_medium_state *state = shugart_medium_state(unit->medium);
	struct opening *opening = arg;
	int err = open_disk(unit, opening->mode);

	opening->event = state->event;
	/* While the device is stale, more of the last disk's writes may fail. */
	if (!state->stale && unit->errors_generation != state->generation) {
		unit->errors_generation = state->generation;
		shugart_forget_write_errors(unit->disk);
	}
	return err;
}

static int shugart_open(struct gendisk *disk, blk_mode_t mode)
{
	struct shugart_unit *unit = disk->private_data;
	struct opening opening = { mode };
	int err;

	disk_check_media_change(disk);
	/* Access mode 3 is for ioctls alone, and those that need a disk look for it themselves. */
	if (!(mode & (BLK_OPEN_READ | BLK_OPEN_WRITE)))
		return 0;

	err = shugart_call(unit, open_media, &opening);
	/* Report the change now. Later, Linux would take it for one that happened to this user. */
	if (opening.event)
		disk_check_media_change(disk);
	invalidate_bdev(disk->part0);
	/* An exclusive opener needs no pacing: it is a filesystem, or calls fsync() like mkfs. */
	if (!err && (mode & (BLK_OPEN_WRITE | BLK_OPEN_EXCL)) == BLK_OPEN_WRITE)
		shugart_pace_start(&unit->pace);
	return err;
}

static int release_media(struct shugart_unit *unit, void *arg)
{
	const bool has_left = shugart_medium_state(unit->medium)->stale;

	shugart_medium_release(unit->medium);
	shugart_cache_allow_retries(unit->cache);
	shugart_report_writes_at_once(unit->disk, false);
	shugart_unit_announce_writes(unit, has_left);
	return 0;
}

static void shugart_release(struct gendisk *disk)
{
	struct shugart_unit *unit = disk->private_data;

	if (disk_openers(disk)) {
		/* Linux writes the page cache out at the last close, which may now be udev's. */
		if (shugart_udev_may_be_looking(unit))
			sync_blockdev(disk->part0);
		return;
	}
	shugart_pace_stop(&unit->pace);
	shugart_call_always(unit, release_media, NULL);
}

SHUGART_ADAPT_OPEN(shugart_open, shugart_release)

static int take_event(struct shugart_unit *unit, void *arg)
{
	shugart_medium_poll(unit->medium);
	return shugart_medium_take_event(unit->medium);
}

static unsigned int shugart_check_events(struct gendisk *disk, unsigned int clearing)
{
	if (shugart_call(disk->private_data, take_event, NULL) <= 0)
		return 0;
	invalidate_bdev(disk->part0);
	return DISK_EVENT_MEDIA_CHANGE;
}

static int shugart_getgeo(struct gendisk *disk, struct hd_geometry *geo)
{
	struct shugart_medium_view view;
	int err;

	err = shugart_call(disk->private_data, shugart_get_view, &view);
	if (err)
		return err;
	geo->cylinders = view.geometry.cylinders;
	geo->heads = view.geometry.heads;
	geo->sectors = shugart_layout_bytes(view.geometry.side) / SECTOR_SIZE;
	return 0;
}

SHUGART_ADAPT_GETGEO(shugart_getgeo)

static void free_unit(struct shugart_unit *unit)
{
	shugart_rescue_free(&unit->rescue);
	shugart_cache_free(unit->cache);
	kvfree(unit);
}

static void shugart_free_disk(struct gendisk *disk)
{
	if (disk->private_data)
		free_unit(disk->private_data);
}

static const struct block_device_operations shugart_fops = {
	.owner = THIS_MODULE,
	.open = SHUGART_ADAPTED_OPEN(shugart_open),
	.release = SHUGART_ADAPTED_OPEN(shugart_release),
	.ioctl = shugart_ioctl,
	.compat_ioctl = PTR_IF(IS_ENABLED(CONFIG_COMPAT), shugart_compat_ioctl),
	.check_events = shugart_check_events,
	.getgeo = SHUGART_ADAPTED_GETGEO(shugart_getgeo),
	.free_disk = shugart_free_disk,
};

static struct shugart_unit *alloc_unit(struct kthread_worker *worker,
				       const struct shugart_unit_parts *parts)
{
	struct shugart_unit *unit = kvzalloc(sizeof(*unit), GFP_KERNEL);

	if (!unit)
		return NULL;
	unit->drive = parts->drive;
	unit->channel = parts->channel;
	unit->medium = parts->medium;
	unit->log = parts->log;
	unit->number = parts->log->number;
	shugart_rescue_init(&unit->rescue, shugart_medium_state(unit->medium), unit->log);
	unit->cache = shugart_cache_create(unit->medium, &unit->rescue);
	if (!unit->cache) {
		free_unit(unit);
		return NULL;
	}
	unit->tags = (struct blk_mq_tag_set){
		.ops = &shugart_mq_ops,
		.nr_hw_queues = 1,
		.queue_depth = QUEUE_DEPTH,
		.numa_node = NUMA_NO_NODE,
		.flags = SHUGART_MQ_FLAGS,
	};
	shugart_queue_init(&unit->queue);
	shugart_work_attach(unit, worker);
	return unit;
}

static int register_disk(struct shugart_unit *unit, struct device *parent)
{
	struct gendisk *disk;
	int err;

	disk = shugart_alloc_disk(&unit->tags, REQUEST_SECTORS, BUFFER_ALIGNMENT_MASK, unit);
	if (IS_ERR(disk))
		return PTR_ERR(disk);

	unit->disk = disk;
	shugart_pace_init(&unit->pace, disk);
	unit->log->dev = disk_to_dev(disk);
	disk->major = FLOPPY_MAJOR;
	disk->first_minor = (int)unit->number;
	disk->minors = 1;
	disk->fops = &shugart_fops;
	disk->private_data = unit;
	disk->flags = GENHD_FL_REMOVABLE | GENHD_FL_NO_PART;
	/* Not polled unless someone sets events_poll_msecs. */
	disk->events = DISK_EVENT_MEDIA_CHANGE;
	disk->event_flags = DISK_EVENT_FLAG_UEVENT;
	snprintf(disk->disk_name, sizeof(disk->disk_name), "fd%u", unit->number);

	err = device_add_disk(parent, disk, shugart_disk_groups);
	if (err) {
		disk->private_data = NULL;
		put_disk(disk);
		return err;
	}
	disk->bdi->ra_pages = DIV_ROUND_UP(READ_AHEAD_BYTES, PAGE_SIZE);
	return 0;
}

struct shugart_unit *shugart_unit_add(struct device *dev, struct kthread_worker *worker,
				      const struct shugart_unit_parts *parts)
{
	struct shugart_unit *unit = alloc_unit(worker, parts);
	int err;

	if (!unit)
		return ERR_PTR(-ENOMEM);
	err = ida_alloc_range(&shugart_minors, unit->number, unit->number, GFP_KERNEL);
	if (err < 0) {
		dev_err(dev, "there is an fd%u already\n", unit->number);
		goto out_unit;
	}
	err = blk_mq_alloc_tag_set(&unit->tags);
	if (err)
		goto out_minor;
	err = register_disk(unit, dev);
	if (err)
		goto out_tags;
	return unit;

out_tags:
	blk_mq_free_tag_set(&unit->tags);
out_minor:
	ida_free(&shugart_minors, unit->number);
out_unit:
	free_unit(unit);
	return ERR_PTR(err);
}

static int park(struct shugart_unit *unit, void *parked)
{
	shugart_medium_park(unit->medium, *(bool *)parked);
	if (*(bool *)parked)
		return 0;

	unit->resumes++;
	shugart_sysfs_notify(unit->disk, "resumes");
	kthread_queue_work(unit->work.worker, &unit->queue.serve);
	return 0;
}

/* Stop the drive and hold back its requests, or let them go again. */
void shugart_unit_park(struct shugart_unit *unit, bool parked)
{
	shugart_call_always(unit, park, &parked);
}

/* Dirty data is written first. The unit lives on for as long as it is open. */
void shugart_unit_remove(struct shugart_unit *unit)
{
	del_gendisk(unit->disk);
	shugart_work_detach(unit);
	blk_mq_free_tag_set(&unit->tags);
	ida_free(&shugart_minors, unit->number);
	put_disk(unit->disk);
}

int __init shugart_block_register(void)
{
	shugart_sysfs_init();
	return register_blkdev(FLOPPY_MAJOR, "fd");
}

void shugart_block_unregister(void)
{
	unregister_blkdev(FLOPPY_MAJOR, "fd");
}
