// SPDX-License-Identifier: GPL-2.0
/* What dd, fdformat and the like do with /dev/fdN. */
#include <linux/fd.h>
#include <linux/fs.h>

#include "os/block.h"
#include "rig.h"

/* For a shell to start a program. */
#define START_MS 3

static struct {
	struct thread *thread;
	u32 block, count;
	bool ended_well;
} background;

static int open_device(u32 drive, int flags, struct file **file)
{
	pause_ms(START_MS);
	return file_open(drive, flags, file);
}

/* /dev/fd0, as a mount or a shell would hold it. */
struct file *hold_open(int flags)
{
	struct file *file;

	is(open_device(0, flags, &file), 0);
	return file;
}

int try_open(int flags)
{
	struct file *file;
	int err = open_device(0, flags, &file);

	if (!err)
		file_close(file);
	return err;
}

int read_blocks(u32 drive, int flags, void *data, u32 block, u32 count)
{
	struct file *file;
	int err = open_device(drive, flags, &file);

	if (err)
		return err;
	err = file_read(file, data, block * BLOCK, count * BLOCK);
	file_close(file);
	return err;
}

/* A direct read. One that succeeds with anything but @disk's data fails the case. */
bool can_read(u32 drive, u32 disk, u32 block, u32 count)
{
	u8 *data = calloc(count, BLOCK);
	int err = read_blocks(drive, O_RDONLY | O_DIRECT, data, block, count);

	holds(err || !memcmp(data, image(disk) + block * BLOCK, (size_t)count * BLOCK));
	free(data);
	return !err;
}

/* A direct write of random data. If it succeeds, @disk's image gets that too. */
bool can_write(u32 drive, u32 disk, u32 block, u32 count)
{
	const u32 size = count * BLOCK;
	struct file *file;
	u8 *data;
	int err;

	/* Given a place to seek to, dd opens its output for reading as well. */
	if (open_device(drive, (block ? O_RDWR : O_WRONLY) | O_DIRECT, &file))
		return false;
	data = malloc(size);
	fill_at_random(data, size);
	err = file_write(file, data, block * BLOCK, size);
	file_close(file);
	if (!err)
		memcpy(image(disk) + block * BLOCK, data, size);
	free(data);
	return !err;
}

/* Writes zeros that no image gets. */
int dirty(struct file *file, u32 block, u32 count)
{
	static const u8 zeros[DISK_BYTES];

	return file_write(file, zeros, block * BLOCK, count * BLOCK);
}

static void write_in_background(void *unused)
{
	background.ended_well = can_write(0, 0, background.block, background.count);
}

/* Has another program write to disk 0 in drive 0 while the case goes on. */
void begin_write(u32 block, u32 count)
{
	background.block = block;
	background.count = count;
	background.thread = thread_start(write_in_background, NULL);
}

bool write_is_running(void)
{
	return thread_is_running(background.thread);
}

/* Waits for that program. */
bool write_ends_well(void)
{
	thread_join(background.thread);
	return background.ended_well;
}

/* One ioctl, on /dev/fd0 opened with @flags. */
int call(int flags, unsigned int cmd, void *arg)
{
	struct file *file;
	int err = open_device(0, flags, &file);

	if (err)
		return err;
	err = file_ioctl(file, cmd, arg);
	file_close(file);
	return err;
}

u32 device_blocks(void)
{
	unsigned long blocks = 0;

	is(call(O_RDONLY, BLKGETSIZE, &blocks), 0);
	return blocks;
}

/* As fdformat does it. */
int format_cylinder(u32 cylinder)
{
	struct format_descr which = { .track = cylinder };
	struct floppy_struct parameters = {};
	struct file *file;
	int err = open_device(0, O_RDWR, &file);

	if (err)
		return err;
	err = file_ioctl(file, FDGETPRM, &parameters) ?: file_ioctl(file, FDFMTBEG, NULL);
	for (; !err && which.head < parameters.head; which.head++)
		err = file_ioctl(file, FDFMTTRK, &which);
	err = err ?: file_ioctl(file, FDFMTEND, NULL);
	file_close(file);
	return err;
}

static int capture_flux(struct shugart_capture_flux request)
{
	static u16 intervals[SHUGART_MAX_FLUX];

	request.intervals = (uintptr_t)intervals;
	return call(O_RDONLY, SHUGART_CAPTURE_FLUX, &request);
}

int capture_turn(u32 position)
{
	return capture_flux((struct shugart_capture_flux){ .track.position = position,
							   .flags = SHUGART_CAPTURE_ONE_TURN });
}

/* Of track 0. */
int capture(u32 length_ms, u32 density)
{
	return capture_flux((struct shugart_capture_flux){
		.track.density = density, .length_ns = length_ms * NSEC_PER_MSEC });
}

/* A file of /sys/block/fd0. */
const char *sysfs(const char *path)
{
	return strim(sysfs_show(gendisk_of(0), path));
}

u32 stat_of(const char *name)
{
	return strtoul(sysfs(text("shugart/%s", name)), NULL, 10);
}

/*
 * Has the disk identified and turning, and the head on track 0. The first read may come from
 * what identifying has read, and leave the head where the search for the disk's end did.
 */
void at_track_0(void)
{
	reads(0, 0, 1);
	reads(0, 0, 1);
}

/* Reads and writes across the first track's end, and at the disk's. */
void exercise(u32 disk)
{
	const u32 blocks = DIV_ROUND_UP(disk_bytes(disk), BLOCK);

	is(device_blocks(), blocks);
	reads(disk, 3, 17);
	writes(disk, 7, 3);
	writes(disk, blocks - 3, 2);
	reads(disk, blocks - 4, 3);
	intact(disk);
}
