// SPDX-License-Identifier: GPL-2.0
/* Which disk the PC sees, and its blocks. A PC does not say which disk a write is meant for. */
#include <err.h>
#include <unistd.h>

#include "shugart-usb/usb.h"

/* Linux waits 30 s for a command, and a bad track can add some seconds to this. */
#define COMMAND_SECONDS 15

static void complain_once(struct medium *medium, const char *text)
{
	if (!medium->has_complained)
		warnx("the PC sees no disk: %s", text);
	medium->has_complained = true;
}

/* The driver refuses to open a disk for writing if it is protected, or its shape is in doubt. */
static int open_disk(struct medium *medium)
{
	struct hold *hold = &medium->hold;

	medium->is_writable = medium->may_write &&
			      !device_open(&hold->disk, hold->name, O_RDWR | O_DIRECT) &&
			      !device_identify(&hold->disk);
	if (medium->is_writable)
		return 0;
	device_close(&hold->disk);
	if (!device_open_disk(&hold->disk, hold->name, NULL))
		return 0;
	device_close(&hold->disk);
	return -1;
}

static enum sense show_disk(struct medium *medium)
{
	const struct device *disk = &medium->hold.disk;

	if (open_disk(medium)) {
		complain_once(medium, failure());
		return SENSE_NO_MEDIUM;
	}
	warnx("the PC sees a disk: %s, %s",
	      device_has_layout(disk) ? spec_of(&disk->shape.map) : "with no sectors",
	      medium->is_writable ? "writable" : "read-only");
	medium->is_shown = true;
	medium->is_sized = false;
	medium->has_complained = false;
	medium->unfinished.count = 0;
	return SENSE_MEDIUM_CHANGED;
}

static void hide_disk(struct medium *medium)
{
	device_close(&medium->hold.disk);
	medium->is_withheld |= medium->is_shown && medium->is_locked;
	medium->is_shown = false;
}

/* Look at the drive. Returns SENSE_NONE if it still has the disk that the PC has been told of. */
enum sense medium_check(struct medium *medium)
{
	int has_disk;

	if (medium->is_ejected)
		hold_check_by_turning(&medium->hold);
	has_disk = hold_look(&medium->hold);
	if (has_disk < 0)
		complain_once(medium, failure());
	if (!has_disk)
		medium->has_complained = false;
	if (has_disk <= 0)
		medium->is_ejected = false;
	if (has_disk <= 0 || medium->is_ejected) {
		hide_disk(medium);
		return SENSE_NO_MEDIUM;
	}
	if (medium->is_withheld) {
		complain_once(medium, "it still has the last one mounted or open");
		return SENSE_NO_MEDIUM;
	}
	return medium->is_shown ? SENSE_NONE : show_disk(medium);
}

/* 0 if the disk is blank, or in an unknown format. */
u32 medium_blocks(const struct medium *medium)
{
	const struct device *disk = &medium->hold.disk;

	return device_has_layout(disk) && !map_is_xdf(&disk->shape.map) ?
		       DIV_ROUND_UP(shugart_map_bytes(&disk->shape.map), DEVICE_BLOCK) :
		       0;
}

/* A PC locks a disk in for as long as it may have data for it. Nothing can hold a floppy in. */
void medium_lock(struct medium *medium, bool locked)
{
	medium->is_locked = locked;
	medium->is_withheld &= locked;
	if (locked || !medium->has_failed_write)
		return;
	/* The driver may refuse every write after one that failed, until the device is closed. */
	medium->has_failed_write = false;
	hide_disk(medium);
	hold_release(&medium->hold);
	hold_look(&medium->hold);
}

/* If @run is the one that took too long, it goes on from where that ended. */
static void take_up(struct medium *medium, struct run *run, u8 *data)
{
	const struct run *earlier = &medium->unfinished;
	const size_t size = (size_t)earlier->done * DEVICE_BLOCK;

	if (earlier->count && earlier->write == run->write && earlier->first == run->first &&
	    earlier->count == run->count &&
	    (!run->write || !memcmp(data, medium->unfinished_data, size))) {
		memcpy(data, medium->unfinished_data, size);
		run->done = earlier->done;
	}
	medium->unfinished.count = 0;
}

static enum sense put_aside(struct medium *medium, const struct run *run, const u8 *data)
{
	medium->unfinished = *run;
	medium->unfinished_data =
		must_reallocarray(medium->unfinished_data, run->done, DEVICE_BLOCK);
	memcpy(medium->unfinished_data, data, (size_t)run->done * DEVICE_BLOCK);
	return SENSE_IN_PROGRESS;
}

/* Returns false if it has stopped at a block that fails. The driver reads each write back. */
static bool transfer_track(struct device *disk, struct run *run, u8 *data)
{
	const u32 first = run->first + run->done;
	const u32 count = min(run->count - run->done, device_blocks_in_track(disk, first));
	const u32 size = count * DEVICE_BLOCK;
	u32 done;

	data += (size_t)run->done * DEVICE_BLOCK;
	if (run->write)
		done = pwrite(disk->fd, data, size, (off_t)first * DEVICE_BLOCK) == size ? count :
											   0;
	else
		done = device_read_blocks(disk, first, count, data);
	run->done += done;
	return done == count;
}

/* A run that is slow fails with a sense that has the PC send it again. */
enum sense medium_transfer(struct medium *medium, struct run *run, u8 *data)
{
	const double deadline = seconds() + COMMAND_SECONDS;

	if (run->write && !medium->is_writable)
		return SENSE_PROTECTED;
	/* A PC that has not asked for this disk's size has its mind on the last one. */
	if (run->write && !medium->is_sized)
		return SENSE_MEDIUM_CHANGED;
	take_up(medium, run, data);
	while (run->done < run->count) {
		if (run->done && seconds() > deadline)
			return put_aside(medium, run, data);
		if (transfer_track(&medium->hold.disk, run, data))
			continue;
		medium->has_failed_write |= run->write;
		return medium_check(medium) ?: run->write ? SENSE_WRITE_ERROR : SENSE_READ_ERROR;
	}
	return SENSE_NONE;
}
