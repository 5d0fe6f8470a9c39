// SPDX-License-Identifier: GPL-2.0
/* A disk as the filesystems see it. */
#include "format/named.h"
#include "fs/private.h"

static bool read_memory(void *bytes, u32 offset, void *buffer, u32 length)
{
	memcpy(buffer, (const u8 *)bytes + offset, length);
	return true;
}

struct fs_disk fs_disk_in_memory(const void *bytes, u32 size)
{
	return (struct fs_disk){ read_memory, (void *)bytes, size };
}

/* Returns false if any of the bytes is bad, or beyond the disk. @buffer is filled either way. */
bool fs_get(const struct fs_disk *disk, u64 offset, void *buffer, u32 length)
{
	if (offset + length <= disk->size)
		return disk->read(disk->context, offset, buffer, length);
	memset(buffer, 0, length);
	return false;
}

/* Is the disk known to have tracks of so many @sectors of @size bytes? */
bool fs_has_tracks(const struct fs_disk *disk, u32 sectors, u32 size)
{
	const struct shugart_track_layout *layout = disk->map ? shugart_map_usual(disk->map, 0) :
								NULL;

	return layout && layout->sectors == sectors &&
	       shugart_sector_bytes(layout->sector->size_code) == size;
}

/* The disk must have a map. A track that it lacks begins at its end. */
u32 fs_track_offset(const struct fs_disk *disk, u32 cylinder, u32 side)
{
	const struct shugart_disk_map *map = disk->map;

	if (cylinder >= map->cylinders || side >= map->heads)
		return disk->size;
	return shugart_map_offset(map, cylinder * map->heads + side);
}

/* What a raw image says of its disk's shape. Returns false if it has no volume of @fs. */
bool fs_recognise(const struct filesystem *fs, const struct fs_disk *disk, struct fs_volume *volume)
{
	u8 block[FS_BLOCK];

	*volume = (struct fs_volume){};
	return fs_get(disk, (u64)fs->block * FS_BLOCK, block, FS_BLOCK) &&
	       fs->recognise(disk, block, volume);
}

/* What the driver's detector makes of the first track, if the disk is of that named @format. */
struct shugart_claim fs_claim(const struct fs_disk *disk, const char *format)
{
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map track;
	struct shugart_disk_map map;

	shugart_named_map(shugart_named_find(format), &map);
	shugart_map_track(&map, 0, &track);
	if (!fs_get(disk, 0, data, track.bytes))
		return (struct shugart_claim){};
	return shugart_filesystem_claim(&(struct shugart_track_data){ &track, data,
								      shugart_track_all(&track) },
					map.layout);
}
