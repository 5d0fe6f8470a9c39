// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a program that writes to /dev/fdN within a few tracks of the disk. The page cache would
 * take a whole image in a moment, and the program would end well whatever became of it.
 *
 * So every few pages of the device's page cache, an empty page is kept locked as a barrier.
 * Whoever comes to one waits for the lock. What has been written up to there is then sent to
 * the disk, and the barrier is lifted once little of that is left. docs/design.md says why
 * Linux's own limits on dirty pages do not serve.
 */
#include <linux/pagemap.h>

#include "block/pace.h"

/* Two of the longest tracks, so that the drive has work until the writer has brought more. */
#define BACKLOG_BYTES (2 * SHUGART_MAX_TRACK_BYTES)
#define POLL_MS 20

static loff_t offset_of(u32 number)
{
	return (loff_t)(number + 1) * SHUGART_BARRIER_BYTES;
}

static pgoff_t index_of(u32 number)
{
	return offset_of(number) >> PAGE_SHIFT;
}

/* Put up a barrier, unless the page cache has that page already. */
static void place(struct shugart_pace *pace, u32 number)
{
	struct address_space *mapping = shugart_disk_mapping(pace->disk);
	struct folio *folio = folio_alloc(mapping_gfp_mask(mapping), 0);

	if (!folio)
		return;
	if (filemap_add_folio(mapping, folio, index_of(number), GFP_KERNEL))
		folio_put(folio);
	else
		pace->barrier[number] = folio;
}

static void lift(struct shugart_pace *pace, u32 number)
{
	if (!pace->barrier[number])
		return;
	folio_unlock(pace->barrier[number]);
	folio_put(pace->barrier[number]);
	pace->barrier[number] = NULL;
}

static void lift_all(struct shugart_pace *pace)
{
	u32 number;

	for (number = 0; number < SHUGART_BARRIERS; number++)
		lift(pace, number);
}

/*
 * A program may come by again, so put back the barriers whose pages it has finished with. Not
 * those whose pages are gone: Linux is then emptying the page cache, and would never finish.
 */
static void put_back(struct shugart_pace *pace)
{
	struct address_space *mapping = shugart_disk_mapping(pace->disk);
	u32 number;

	for (number = 0; number < SHUGART_BARRIERS; number++)
		if (!pace->barrier[number] &&
		    invalidate_mapping_pages(mapping, index_of(number), index_of(number)))
			place(pace, number);
}

/* Returns once nothing is left unwritten but the last tracks before @offset. */
static void write_up_to(struct address_space *mapping, loff_t offset)
{
	filemap_flush(mapping);
	if (offset > BACKLOG_BYTES)
		filemap_fdatawait_range_keep_errors(mapping, 0, offset - BACKLOG_BYTES - 1);
	filemap_fdatawait_range_keep_errors(mapping, offset, LLONG_MAX);
}

/* Returns SHUGART_BARRIERS if nobody waits at any. */
static u32 find_waiter(const struct shugart_pace *pace)
{
	u32 number;

	for (number = 0; number < SHUGART_BARRIERS; number++)
		if (pace->barrier[number] && folio_test_waiters(pace->barrier[number]))
			break;
	return number;
}

static void pace_work(struct work_struct *work)
{
	struct shugart_pace *pace = container_of(work, struct shugart_pace, work.work);
	const u32 number = find_waiter(pace);

	if (number == SHUGART_BARRIERS) {
		queue_delayed_work(system_long_wq, &pace->work, msecs_to_jiffies(POLL_MS));
		return;
	}
	/* The last close empties the page cache before it tells the driver. */
	if (!disk_openers(pace->disk)) {
		lift_all(pace);
		return;
	}
	write_up_to(shugart_disk_mapping(pace->disk), offset_of(number));
	put_back(pace);
	lift(pace, number);
	queue_delayed_work(system_long_wq, &pace->work, 1);
}

void shugart_pace_init(struct shugart_pace *pace, struct gendisk *disk)
{
	pace->disk = disk;
	INIT_DELAYED_WORK(&pace->work, pace_work);
}

/* Call when a writer opens the device, once the clean pages have been dropped. */
void shugart_pace_start(struct shugart_pace *pace)
{
	const loff_t size = bdev_nr_bytes(pace->disk->part0);
	u32 number;

	cancel_delayed_work_sync(&pace->work);
	for (number = 0; number < SHUGART_BARRIERS && offset_of(number) < size; number++)
		place(pace, number);
	queue_delayed_work(system_long_wq, &pace->work, 1);
}

/* Call at the last close. */
void shugart_pace_stop(struct shugart_pace *pace)
{
	cancel_delayed_work_sync(&pace->work);
	lift_all(pace);
}
