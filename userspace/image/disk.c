// SPDX-License-Identifier: GPL-2.0
/* An image as a disk for the filesystems to read. Its sectors are looked up a track at a time. */
#include "image/image.h"

/* One FS_UNIT of the disk. */
struct piece {
	const u8 *data;
	bool good;
	bool known; /* its track has been looked up */
};

static const u8 zeros[FS_UNIT];

static void look_up_track(struct image_disk *disk, u32 number)
{
	struct shugart_track_map plan;
	struct piece *pieces = disk->pieces + map_track(&disk->map, number, &plan) / FS_UNIT;
	const struct track *track;

	if (disk->fetch)
		disk->fetch(disk, number);
	track = disk->image->track[plan.position][plan.head];
	for (u32 slot = 0; slot < plan.count; slot++) {
		const struct sector *sector = track_planned_sector(track, &plan, slot);
		const struct shugart_sector *at = &plan.sector[slot];

		for (u32 done = 0; done < at->size; done += FS_UNIT)
			pieces[(at->offset + done) / FS_UNIT] =
				sector && done < sector_bytes(sector) ?
					(struct piece){ sector->data + done, sector_is_good(sector),
							true } :
					(struct piece){ zeros, false, true };
	}
}

/* In XDF, a byte may be on the cylinder's other side, or on neither. */
static const struct piece *find_piece(struct image_disk *disk, u32 offset)
{
	struct piece *piece = &disk->pieces[offset / FS_UNIT];

	for (u32 side = 0; side < 2 && !piece->known; side++)
		look_up_track(disk, shugart_map_find(&disk->map, offset) ^ side);
	if (!piece->known)
		*piece = (struct piece){ zeros, true, true };
	return piece;
}

static bool read_bytes(void *context, u32 offset, void *buffer, u32 length)
{
	struct image_disk *disk = context;
	bool good = true;

	for (u32 part; length; offset += part, length -= part) {
		const struct piece *piece = find_piece(disk, offset);

		part = min(length, FS_UNIT - offset % FS_UNIT);
		buffer = mempcpy(buffer, piece->data + offset % FS_UNIT, part);
		good &= piece->good;
	}
	return good;
}

/* @image has its tracks where @map says. It must outlast @disk, which must not be moved. */
void image_disk_init(struct image_disk *disk, const struct image *image,
		     const struct shugart_disk_map *map)
{
	const u32 size = shugart_map_bytes(map);

	*disk = (struct image_disk){ { read_bytes, disk, size, &disk->map }, *map, image };
	disk->pieces = must_calloc(size / FS_UNIT, sizeof(*disk->pieces));
}

void image_disk_free(struct image_disk *disk)
{
	free(disk->pieces);
	disk->pieces = NULL;
}
