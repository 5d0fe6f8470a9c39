// SPDX-License-Identifier: GPL-2.0
/*
 * IBM's XDF, of OS/2 and PC DOS 7. A track has one sector each of 512, 1024, 2048 and 8192 bytes,
 * and a cylinder's 46 blocks are strewn over both sides, so a map cannot describe it. Its map is
 * that of its raw image, with a flag, and map_track() gives the sectors that are really there.
 */
#include "common/sectors.h"

#define CYLINDERS 80
#define BLOCKS 23 /* on a track */
#define BLOCK 512

/* Sectors with numbers in a row, and the block of the cylinder that the first holds. */
struct run {
	u8 head, number, count, size_code, block;
};

/* Sectors 1 to 8 hold a small filesystem for a DOS that does not know XDF. Eight blocks have none. */
static const struct run outer_runs[] = {
	{ 0, 1, 8, 2, 12 },    { 0, 129, 11, 2, 0 }, { 1, 129, 1, 2, 11 },
	{ 1, 130, 14, 2, 23 }, { 1, 144, 4, 2, 42 }, {},
};

static const struct run inner_runs[] = {
	{ 0, 131, 1, 3, 0 },  { 0, 130, 1, 2, 22 }, { 0, 132, 1, 4, 2 },
	{ 0, 134, 1, 6, 24 }, { 1, 132, 1, 4, 40 }, { 1, 130, 1, 2, 23 },
	{ 1, 131, 1, 3, 44 }, { 1, 134, 1, 6, 6 },  {},
};

void xdf_map(struct shugart_disk_map *map)
{
	shugart_map_init(map, CYLINDERS, 2);
	map->flags = MAP_XDF;
	for (u32 side = 0; side < 2; side++) {
		shugart_layout_init(&map->layout[side], (struct shugart_mode){ 500, SHUGART_MFM },
				    side);
		shugart_layout_append(&map->layout[side], 1, BLOCKS, 2);
	}
}

/* Describe track @number of any map. Returns the place in a raw image that its offsets count from. */
u32 map_track(const struct shugart_disk_map *map, u32 number, struct shugart_track_map *plan)
{
	const u32 cylinder = number / 2, head = number % 2;

	if (!map_is_xdf(map)) {
		shugart_map_track(map, number, plan);
		return shugart_map_offset(map, number);
	}
	shugart_track_init(plan, shugart_map_mode(map), cylinder, head);
	for (const struct run *run = cylinder ? inner_runs : outer_runs; run->count; run++) {
		for (u32 i = 0; i < run->count && run->head == head; i++) {
			plan->sector[plan->count++] = (struct shugart_sector){
				.id = { cylinder, head, run->number + i, run->size_code },
				.size = shugart_sector_bytes(run->size_code),
				.offset = (run->block + i) * BLOCK,
			};
			plan->bytes += shugart_sector_bytes(run->size_code);
		}
	}
	return cylinder * 2 * BLOCKS * BLOCK;
}
