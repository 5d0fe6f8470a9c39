// SPDX-License-Identifier: GPL-2.0
/* Sets what the filesystem says of the disk against what the IDs say. */
#include "format/detect/steps.h"
#include "format/format.h"

/* A filesystem that is further off than this was made for another disk, and copied here. */
#define SECTORS_OFF_MAX 2

/*
 * The vote may have started the tracks one sector off: on a stray sector 0, or after
 * a lost one. A filesystem that is found from the other start, and fits it, shows that.
 */
void shugart_detect_read_claim(struct shugart_detector *detector)
{
	struct shugart_claim *claim = &detector->result.claim;
	struct shugart_vote *other = &detector->spare_vote;
	u32 head = shugart_detect_head(detector, 0), first;
	struct shugart_track_data data;

	*other = detector->vote[head];
	first = shugart_layout_first(&other->layout);
	if (!other->layout.sectors || !shugart_detect_data(detector, 0, head, &data))
		return;
	*claim = shugart_filesystem_claim(&data, &other->layout);
	if (first > 1)
		return;
	if (!claim->total) {
		first = !first;
		shugart_vote_start_at(other, first);
		*claim = shugart_filesystem_claim(&data, &other->layout);
		if (claim->sectors != other->layout.sectors)
			*claim = (struct shugart_claim){};
	}
	if (claim->sectors != other->layout.sectors)
		return;

	for (head = 0; head < 2; head++) {
		const struct shugart_track_layout *layout = &detector->vote[head].layout;

		if (shugart_layout_first(layout) == !first &&
		    shugart_layout_first(layout) + layout->sectors == first + claim->sectors)
			shugart_vote_start_at(&detector->vote[head], first);
	}
}

/* Does the filesystem describe tracks and sides as the map has them? */
bool shugart_detect_claim_fits(const struct shugart_detector *detector)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const struct shugart_claim *claim = &detector->result.claim;

	return claim->sectors == map->layout->sectors &&
	       (!claim->heads || claim->heads == map->heads);
}

/* 0 if the filesystem does not say. */
u32 shugart_detect_claimed_cylinders(const struct shugart_detector *detector)
{
	const struct shugart_claim *claim = &detector->result.claim;

	return claim->sectors ? DIV_ROUND_UP(claim->total, claim->sectors * (claim->heads ?: 1)) :
				0;
}

static void set_sectors(struct shugart_disk_map *map, u32 sectors)
{
	u32 side;

	for (side = 0; side < map->heads; side++)
		shugart_layout_resize(&map->layout[side], shugart_layout_first(&map->layout[side]),
				      sectors);
}

/* The filesystem has more sectors on a track than most tracks show. */
static void add_lost_sectors(struct shugart_detector *detector, const struct shugart_vote *vote)
{
	struct shugart_detected *result = &detector->result;
	const struct shugart_track_layout *layout = result->map.layout;
	u32 sectors = result->claim.sectors;

	if (sectors > layout->sectors + SECTORS_OFF_MAX ||
	    shugart_check_capacity(layout->mode, sectors,
				   sectors * shugart_sector_bytes(layout->sector->size_code)))
		return;
	if (vote->most < sectors) {
		result->other = result->map;
		result->conflict = true;
		detector->unsettled = true;
		shugart_detect_note(detector, SHUGART_FOUND_SECTORS_MISSING);
	}
	set_sectors(&result->map, sectors);
}

/*
 * The filesystem uses fewer sides or sectors than there are. Either the rest is
 * left over, or an image of a smaller disk was copied across all of this one.
 * Returns above zero if its structure shows the first, and below for the second.
 */
static int structure_prefers_claim(struct shugart_detector *detector, u32 heads)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const struct shugart_claim *claim = &detector->result.claim;
	struct shugart_fat_check claimed, whole;
	u32 follow;

	/* Files may lie anywhere, so seek to them only if the first tracks do not tell. */
	for (follow = 0; follow < 2 && claim->fat.copies; follow++) {
		claimed = shugart_detect_check_fat(detector, heads, claim->sectors, follow);
		whole = shugart_detect_check_fat(detector, map->heads, map->layout->sectors,
						 follow);
		/* Noise is no filesystem either way, however its faults add up. */
		if (claimed.faults > 1 && whole.faults > 1)
			return 0;
		if (claimed.faults != whole.faults)
			return claimed.faults < whole.faults ? 1 : -1;
		if (!claimed.faults && !claimed.has_files && !whole.has_files)
			return 1;
	}
	if (claim->fat.copies &&
	    shugart_detect_fat_end_fits(detector, map->heads, map->layout->sectors) &&
	    !shugart_detect_fat_end_fits(detector, heads, claim->sectors))
		return -1;
	return 0;
}

static void leave_out_disowned(struct shugart_detector *detector, const struct shugart_vote *vote)
{
	struct shugart_detected *result = &detector->result;
	struct shugart_disk_map *map = &result->map;
	const u32 sectors = result->claim.sectors;
	const u32 heads = min_t(u32, result->claim.heads ?: 2, map->heads);
	const u32 spare = map->layout->sectors - sectors;
	int verdict;

	if ((!spare && heads == map->heads) ||
	    (spare && spare - hweight64(vote->holes >> sectors) > SECTORS_OFF_MAX))
		return;
	verdict = structure_prefers_claim(detector, heads);
	result->other = *map;
	if (verdict < 0) {
		set_sectors(&result->other, sectors);
		result->other.heads = heads;
		shugart_detect_note(detector, SHUGART_FOUND_COPIED_IMAGE);
		return;
	}

	if (heads < map->heads)
		shugart_detect_note(detector, SHUGART_FOUND_SIDE_DISOWNED);
	if (spare)
		shugart_detect_note(detector, SHUGART_FOUND_SECTORS_DISOWNED);
	/* Sectors that only some tracks have are strays, and need no more proof. */
	result->conflict |= !verdict && (heads < map->heads || vote->fewest > sectors);
	set_sectors(map, sectors);
	map->heads = heads;
}

/* Change the map's sectors and sides as far as the filesystem is to be believed. */
void shugart_detect_weigh_claim(struct shugart_detector *detector)
{
	const struct shugart_vote *vote = &detector->vote[shugart_detect_head(detector, 0)];
	const struct shugart_track_layout *layout = detector->result.map.layout;
	const u32 sectors = detector->result.claim.sectors;

	if (sectors > layout->sectors)
		add_lost_sectors(detector, vote);
	if (sectors && sectors <= layout->sectors)
		leave_out_disowned(detector, vote);
}

/* Once the cylinders are known: a filesystem too large for one side has lost its second. */
void shugart_detect_missing_side(struct shugart_detector *detector)
{
	struct shugart_detected *result = &detector->result;
	struct shugart_disk_map *map = &result->map;

	if (result->claim.heads != 2 || map->heads == 2 ||
	    result->claim.sectors != map->layout->sectors ||
	    result->claim.total <= map->cylinders * map->layout->sectors)
		return;
	result->findings &= ~BIT(SHUGART_FOUND_SIDE_LEFTOVER);
	shugart_detect_note(detector, SHUGART_FOUND_SIDE_MISSING);
	result->conflict = true;
	if (result->heads == 1)
		return;
	result->other = *map;
	map->heads = 2;
	map->layout[1] = map->layout[0];
	map->layout[1].head_id = 1;
}
