// SPDX-License-Identifier: GPL-2.0
/* A track's sectors, through the block device, which does the retrying. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "device/private.h"

/* The blocks that hold a track. Its first and last may be shared with others. */
struct window {
	u8 data[SHUGART_MAX_TRACK_BYTES + 2 * DEVICE_BLOCK] __attribute__((aligned(4096)));
	struct shugart_track_map plan;
	off_t start;
	u32 skip, size;
};

static void locate(const struct device *device, u32 number, struct window *window)
{
	const struct shugart_disk_map *map = &device->shape.map;
	u32 offset = shugart_map_offset(map, number);
	u32 end = shugart_map_offset(map, number + 1);

	shugart_map_track(map, number, &window->plan);
	window->skip = offset % DEVICE_BLOCK;
	window->start = offset - window->skip;
	window->size = DIV_ROUND_UP(end, DEVICE_BLOCK) * DEVICE_BLOCK - window->start;
}

/* Read the blocks that hold @length bytes from @offset in the track, unless one of @bad shares them. */
static bool read_run(struct device *device, struct window *window, u32 offset, u32 length, u64 bad)
{
	u32 from = window->skip + offset,
	    to = DIV_ROUND_UP(from + length, DEVICE_BLOCK) * DEVICE_BLOCK;

	from -= from % DEVICE_BLOCK;
	for (u32 slot = 0; slot < window->plan.count; slot++) {
		u32 at = window->skip + window->plan.sector[slot].offset;

		if (bad & BIT_ULL(slot) && at < to && at + window->plan.sector[slot].size > from)
			return false;
	}
	return pread(device->fd, window->data + from, to - from, window->start + from) == to - from;
}

static u8 *sector_in(struct window *window, u32 slot)
{
	return window->data + window->skip + window->plan.sector[slot].offset;
}

int device_read_sectors(struct device *device, u32 number, struct track *track)
{
	struct window window;
	const struct shugart_track_map *plan = &window.plan;
	struct shugart_bad_sectors bad = { .track = number };
	bool whole, failed = false;

	locate(device, number, &window);
	whole = !track->count && read_run(device, &window, 0, plan->bytes, 0);
	/* Learn which sectors have just failed. To ask for them again would wear the disk. */
	if (!whole && !track->count)
		ioctl(device->fd, SHUGART_GET_BAD_SECTORS, &bad);
	track->mode = plan->mode;
	track_add_missing(track, plan);

	for (u32 slot = 0; slot < plan->count; slot++) {
		struct sector *sector = track_find(track, plan->sector[slot].id);

		if (!sector || sector_is_good(sector))
			continue;
		if (whole || read_run(device, &window, plan->sector[slot].offset,
				      plan->sector[slot].size, bad.sectors)) {
			memcpy(sector->data, sector_in(&window, slot),
			       window.plan.sector[slot].size);
			sector->flags = 0;
		} else {
			failed = true;
		}
	}
	/* read() gives one error for every cause, so check that the disk is still there. */
	return failed ? device_call(device, SHUGART_IDENTIFY, &device->status) : 0;
}

/* Write a track, which the driver reads back. Returns 1 if it cannot be written this way. */
int device_write_sectors(struct device *device, u32 number, struct track *track)
{
	struct window window;

	locate(device, number, &window);
	if (window.size != window.plan.bytes)
		return 1;
	for (u32 slot = 0; slot < window.plan.count; slot++) {
		const struct sector *sector = track_find(track, window.plan.sector[slot].id);

		if (!sector)
			return 1;
		memcpy(sector_in(&window, slot), sector->data, window.plan.sector[slot].size);
	}
	if (pwrite(device->fd, window.data, window.size, window.start) == window.size)
		return 0;
	return device_call(device, SHUGART_IDENTIFY, &device->status) ?: 1;
}

/* How many blocks, from @first on, it takes to get to the end of its track. */
u32 device_blocks_in_track(const struct device *device, u32 first)
{
	const struct shugart_disk_map *map = &device->shape.map;
	const u32 end = shugart_map_offset(map, shugart_map_find(map, first * DEVICE_BLOCK) + 1);

	return DIV_ROUND_UP(end, DEVICE_BLOCK) - first;
}

/* How many of those blocks come before the first with a sector that has just failed to read. */
static u32 blocks_before_bad(struct device *device, u32 first, u32 count)
{
	const struct shugart_disk_map *map = &device->shape.map;
	const u32 start = first * DEVICE_BLOCK, end = start + count * DEVICE_BLOCK;

	for (u32 number = shugart_map_find(map, start);
	     number < shugart_map_tracks(map) && shugart_map_offset(map, number) < end; number++) {
		struct shugart_bad_sectors bad = { .track = number };
		struct shugart_track_map plan;

		ioctl(device->fd, SHUGART_GET_BAD_SECTORS, &bad);
		shugart_map_track(map, number, &plan);
		for (u32 slot = 0; slot < plan.count; slot++) {
			const u32 at = shugart_map_offset(map, number) + plan.sector[slot].offset;

			if (bad.sectors & BIT_ULL(slot) && at + plan.sector[slot].size > start)
				count = min(count, (max(at, start) - start) / DEVICE_BLOCK);
		}
	}
	return count;
}

/*
 * Read as far as the first bad block, and return how many that gave. A sector that has just failed
 * is not tried again until the motor has stopped, which spares the disk.
 */
u32 device_read_blocks(struct device *device, u32 first, u32 count, void *data)
{
	for (u32 tries = 0; tries < 2; tries++) {
		const u32 size = blocks_before_bad(device, first, count) * DEVICE_BLOCK;

		if (pread(device->fd, data, size, (off_t)first * DEVICE_BLOCK) == size)
			return size / DEVICE_BLOCK;
	}
	return 0;
}

/* Mark rescued sectors as bad: the device reads them from memory, but the disk has lost them. */
void device_mark_rescued(struct device *device, struct image *image)
{
	const struct shugart_disk_map *map = &device->shape.map;
	struct shugart_rescued rescued;
	u32 marked = 0;

	for (u32 i = 0; !device_get_rescued(device, i, &rescued); i++) {
		struct shugart_track_map plan;
		struct sector *sector;

		if (!rescued.served || rescued.offset >= shugart_map_bytes(map))
			continue;
		shugart_map_track(map, shugart_map_find(map, rescued.offset), &plan);
		sector = track_find(image->track[shugart_track_cylinder(&plan)][plan.head],
				    rescued.id);
		if (sector) {
			memcpy(sector->data, rescued.data, sector_bytes(sector));
			sector->flags |= SHUGART_SECTOR_BAD_CRC | SECTOR_RESCUED;
		}
		marked++;
	}
	if (marked)
		fprintf(stderr,
			"shugartctl: the data of %u bad sector%s is in memory; \"shugartctl rescue\" saves it\n",
			marked, marked == 1 ? "" : "s");
}
