// SPDX-License-Identifier: GPL-2.0
/*
 * Open files of a block device, and its page cache. That reads nothing ahead, and writes back
 * only when it is told to, so a case knows which pages are dirty.
 */
#include <fcntl.h>
#include <linux/fs.h>

#include "os/block.h"
#include "support/device-file.h"

struct file {
	struct gendisk *disk;
	blk_mode_t mode;
	bool direct;
};

static u32 disk_bytes(const struct gendisk *disk)
{
	return disk->blocks * SECTOR_SIZE;
}

static blk_mode_t mode_of(int flags)
{
	static const blk_mode_t by_access[] = { BLK_OPEN_READ, BLK_OPEN_WRITE,
						BLK_OPEN_READ | BLK_OPEN_WRITE,
						BLK_OPEN_WRITE_IOCTL };

	return by_access[flags & O_ACCMODE] | (flags & O_EXCL ? BLK_OPEN_EXCL : 0) |
	       (flags & O_NDELAY ? BLK_OPEN_NDELAY : 0);
}

int file_open(u32 drive, int flags, struct file **file)
{
	struct gendisk *disk = gendisk_of(drive);
	int err;

	if (!disk)
		return -ENOENT;
	mutex_lock(&disk->open_mutex);
	err = disk->fops->open(disk, mode_of(flags));
	if (!err) {
		const u32 sizes = disk_bytes(disk) | PAGE_SIZE;

		/* The first open sets the largest block size, up to a page, that divides the disk. */
		if (!disk->openers++)
			disk->part0->block_size = sizes & -sizes;
		disk->references++;
		*file = malloc(sizeof(**file));
		**file = (struct file){ disk, mode_of(flags), flags & O_DIRECT };
	}
	mutex_unlock(&disk->open_mutex);
	return err;
}

void file_close(struct file *file)
{
	struct gendisk *disk = file->disk;

	mutex_lock(&disk->open_mutex);
	if (!--disk->openers) {
		sync_blockdev(disk->part0);
		invalidate_bdev(disk->part0);
	}
	disk->fops->release(disk);
	mutex_unlock(&disk->open_mutex);
	/* Linux looks for a new disk once more after each close. */
	disk_check_media_change(disk);
	put_disk(disk);
	free(file);
}

int sync_blockdev(struct block_device *bdev)
{
	struct address_space *mapping = bdev->bd_mapping;
	struct request *writes = calloc(ARRAY_SIZE(mapping->state), sizeof(*writes));
	const u32 size = bdev->block_size;
	u32 count = 0;
	int err = 0;

	for (u32 block = 0; block < ARRAY_SIZE(mapping->state); block++) {
		if (mapping->state[block] != PAGE_DIRTY)
			continue;
		mapping->state[block] = PAGE_CLEAN;
		request_submit(bdev->bd_disk, &writes[count++], WRITE, mapping->data + block * size,
			       block * size, size);
	}
	for (u32 i = 0; i < count; i++)
		err = request_wait(&writes[i]) ?: err;
	free(writes);
	mapping->wb_err = mapping->wb_err ?: err;
	return err;
}

void invalidate_bdev(struct block_device *bdev)
{
	struct address_space *mapping = bdev->bd_mapping;

	for (u32 block = 0; block < ARRAY_SIZE(mapping->state); block++)
		if (mapping->state[block] == PAGE_CLEAN)
			mapping->state[block] = PAGE_ABSENT;
}

/* It reports a failure of any write-back since the last call, whoever's that was. */
int file_sync(struct file *file)
{
	int err;

	sync_blockdev(file->disk->part0);
	errseq_check_and_advance(&file->disk->mapping.wb_err, &err);
	return err;
}

static int transfer(struct gendisk *disk, u32 flags, void *buffer, u32 offset, u32 size)
{
	struct request rq;

	if ((offset | size) % SECTOR_SIZE)
		return -EINVAL;
	request_submit(disk, &rq, flags, buffer, offset, size);
	return request_wait(&rq);
}

static int transfer_cached(struct gendisk *disk, bool write, u8 *buffer, u32 offset, u32 size)
{
	struct address_space *mapping = &disk->mapping;
	const u32 block_size = disk->part0->block_size;

	for (u32 end = offset + size, part; offset < end; offset += part, buffer += part) {
		const u32 block = offset / block_size, start = block * block_size;

		part = min(end, start + block_size) - offset;
		if (mapping->state[block] == PAGE_ABSENT && !(write && part == block_size)) {
			if (transfer(disk, READ, mapping->data + start, start, block_size))
				return -EIO;
			mapping->state[block] = PAGE_CLEAN;
		}
		if (write) {
			memcpy(mapping->data + offset, buffer, part);
			mapping->state[block] = PAGE_DIRTY;
		} else {
			memcpy(buffer, mapping->data + offset, part);
		}
	}
	return 0;
}

/* A read that would end early at the end of the disk fails with -ENODATA. */
int file_read(struct file *file, void *buffer, u32 offset, u32 size)
{
	if (!(file->mode & BLK_OPEN_READ))
		return -EBADF;
	if (offset + size > disk_bytes(file->disk))
		return -ENODATA;
	if (!file->direct)
		return transfer_cached(file->disk, false, buffer, offset, size);
	return sync_blockdev(file->disk->part0) ?: transfer(file->disk, READ, buffer, offset, size);
}

int file_write(struct file *file, const void *buffer, u32 offset, u32 size)
{
	struct gendisk *disk = file->disk;
	int err;

	if (!(file->mode & BLK_OPEN_WRITE))
		return -EBADF;
	if (disk->part0->read_only || disk->state)
		return -EPERM;
	if (offset + size > disk_bytes(disk))
		return -ENOSPC;
	if (!file->direct)
		return transfer_cached(disk, true, (void *)buffer, offset, size) ?:
			       disk->inode.flags & S_SYNC			 ? file_sync(file) :
										   0;
	err = sync_blockdev(disk->part0) ?:
		      transfer(disk, WRITE | REQ_IDLE, (void *)buffer, offset, size);
	for (u32 byte = offset; byte < offset + size; byte += SECTOR_SIZE)
		disk->mapping.state[byte / disk->part0->block_size] = PAGE_ABSENT;
	return err;
}

u32 file_size(const struct file *file)
{
	return disk_bytes(file->disk);
}

void file_set_direct(struct file *file, bool direct)
{
	file->direct = direct;
}

static int put(void *arg, const void *value, size_t size)
{
	return copy_to_user(arg, value, size) ? -EFAULT : 0;
}

int file_ioctl(struct file *file, unsigned int cmd, void *arg)
{
	struct gendisk *disk = file->disk;
	const unsigned long blocks = disk->blocks;
	const u64 bytes = disk_bytes(disk);

	switch (cmd) {
	case BLKROSET:
		return get_user(disk->part0->read_only, (int *)arg);
	case BLKROGET:
		return put(arg, &(int){ disk->part0->read_only || disk->state }, sizeof(int));
	case BLKGETSIZE:
		return put(arg, &blocks, sizeof(blocks));
	case BLKGETSIZE64:
		return put(arg, &bytes, sizeof(bytes));
	default:
		return disk->fops->ioctl(disk->part0, file->mode, cmd, (unsigned long)arg);
	}
}
