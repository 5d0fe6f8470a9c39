// SPDX-License-Identifier: GPL-2.0
/* What the filesystems share. */
#include "format/named.h"
#include "fs/fs.h"

/* Returns false if @disk has no volume of @fs, or cannot be read. */
bool fs_recognise(const struct filesystem *fs, const struct fs_disk *disk, struct fs_volume *volume)
{
	u8 block[FS_BLOCK];

	*volume = (struct fs_volume){};
	return disk->read(disk->context, fs->block, block) && fs->recognise(disk, block, volume);
}

/* @field starts with its length. A name that claims too much is cut to its @room, as Linux does. */
void fs_take_label(struct fs_volume *volume, const u8 *field, u32 room, const char *charset)
{
	volume->label_length = min_t(u32, *field, room);
	memcpy(volume->label, field + 1, volume->label_length);
	volume->charset = charset;
}

/* What the driver's detector makes of the first track, if the disk is of that named @format. */
struct shugart_claim fs_claim(const struct fs_disk *disk, const char *format)
{
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map track;
	struct shugart_disk_map map;

	shugart_named_map(shugart_named_find(format), &map);
	shugart_map_track(&map, 0, &track);
	for (u32 at = 0; at < track.bytes; at += FS_BLOCK)
		if (!disk->read(disk->context, at / FS_BLOCK, data + at))
			return (struct shugart_claim){};
	return shugart_filesystem_claim(&(struct shugart_track_data){ &track, data,
								      shugart_track_all(&track) },
					map.layout);
}
