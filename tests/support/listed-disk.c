// SPDX-License-Identifier: GPL-2.0
/* A disk that is a list of sectors, for the tests of the detector. */
#include <err.h>

#include "common/spec.h"
#include "listed-disk.h"
#include "medium.h"

const struct shugart_reach micro = { 82, 82, 82 };
struct image disk;
u8 bytes[SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES];

struct shugart_disk_map parse(const char *text)
{
	struct shugart_disk_map map;

	if (spec_parse(text, &map))
		errx(2, "no such format: %s", text);
	return map;
}

struct track *wipe(u32 position, u32 head)
{
	struct track *track = image_track(&disk, position, head);

	while (track->count)
		free(track->sector[--track->count].data);
	track->bytes = 0;
	return track;
}

void new_disk(void)
{
	image_free(&disk);
	for (u32 i = 0; i < 2 * micro.limit; i++)
		wipe(i / 2, i % 2);
	random_fill(bytes, sizeof(bytes));
}

/* Format the disk over whatever it has, and fill it from bytes[]. */
void record(const char *spec)
{
	struct shugart_disk_map map = parse(spec);

	for (u32 number = 0; number < shugart_map_tracks(&map); number++) {
		const u8 *data = bytes + shugart_map_offset(&map, number);
		struct shugart_track_map plan;
		struct track *track;

		shugart_map_track(&map, number, &plan);
		track = wipe(plan.position, plan.head);
		track_add_missing(track, &plan);
		for (u32 i = 0; i < plan.count; i++) {
			track->sector[i].flags = 0;
			if (plan.mode.encoding == SHUGART_MAC)
				track->sector[i].label.bytes[SHUGART_LABEL_MAC_FORMAT] =
					map.heads == 2 ? 0x22 : 0x02;
			memcpy(track->sector[i].data, data + plan.sector[i].offset,
			       plan.sector[i].size);
		}
	}
	random_fill(bytes, sizeof(bytes));
}

void put16(u32 offset, u16 value)
{
	bytes[offset] = value;
	bytes[offset + 1] = value >> 8;
}

/* With no signature, as the Atari has it, and noise for the rest of the filesystem. */
void boot_sector(u32 cylinders, u32 heads, u32 sectors, u32 fat_size)
{
	put16(11, BLOCK);
	bytes[13] = 2;
	put16(14, 1);
	bytes[16] = 2;
	put16(17, 112);
	put16(19, cylinders * heads * sectors);
	put16(22, fat_size);
	put16(24, sectors);
	put16(26, heads);
}

/* A sound filesystem with one file, on a disk that is otherwise as the formatter left it. */
void fat(u32 cylinders, u32 heads, u32 sectors, u32 fat_size, u8 media)
{
	u8 *root = bytes + BLOCK * (1 + 2 * fat_size), *file = root + 7 * BLOCK;

	memset(bytes, 0, file - bytes);
	memset(file + BLOCK, 0xe5, 400 * BLOCK);
	boot_sector(cylinders, heads, sectors, fat_size);
	for (u32 copy = 0; copy < 2; copy++)
		memcpy(bytes + BLOCK * (1 + copy * fat_size),
		       (u8[]){ media, 0xff, 0xff, 0xff, 0x0f }, 5);
	memcpy(root, "README  TXT", 12);
	put16(root + 26 - bytes, 2);
	put16(root + 28 - bytes, BLOCK);
}

/* Add what @detector needs to its evidence, as a drive would find it. */
void show(struct shugart_detector *detector)
{
	const struct shugart_need need = detector->need;
	const struct track *from = disk.track[need.position][need.head];
	struct shugart_contents *room = shugart_evidence_room(&detector->evidence);
	bool glance = need.look == SHUGART_LOOK_GLANCE;
	u32 count = glance ? min(from->count, 2U) : from->count, start = random_below(from->count);
	struct shugart_track_map track;

	shugart_track_init(&track, from->mode, need.position, need.head);
	if (glance && !shugart_mode_equal(from->mode, need.mode))
		count = 0;
	for (u32 i = 0; i < count; i++) {
		const struct sector *sector = &from->sector[(start + i) % from->count];

		shugart_track_add(&track, sector->id);
		track.sector[i].label = sector->label;
		if (need.look == SHUGART_LOOK_DATA)
			memcpy(room->data + track.sector[i].offset, sector->data,
			       track.sector[i].size);
	}
	if (need.look == SHUGART_LOOK_DATA) {
		room->track = track;
		room->good = shugart_track_all(&track);
	}
	shugart_evidence_add(&detector->evidence, need.look, &track);
}
