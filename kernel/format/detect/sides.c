// SPDX-License-Identifier: GPL-2.0
/* Whether side 1 is part of the disk, going by the IDs alone. */
#include "format/detect/steps.h"
#include "format/named.h"

/* A side with IDs on fewer than one in this many of the other's cylinders is left over. */
#define RARE 4
#define MIRROR_POSITION 2

/* Returns 1 if both heads read the same data at @position, 0 if not, or -ENODATA. */
static int reads_the_same(struct shugart_detector *detector, u32 position)
{
	struct shugart_track_data lower, upper;
	int same = -ENODATA;
	u32 slot;

	if (!shugart_detect_data(detector, position, 0, &lower) ||
	    !shugart_detect_data(detector, position, 1, &upper))
		return -ENODATA;
	shugart_for_each_sector(slot, lower.good) {
		const struct shugart_sector *sector = &lower.track->sector[slot];
		const u8 *other =
			shugart_sector_data(&upper, sector->id.number, sector->id.size_code);

		if (!other)
			continue;
		if (memcmp(lower.data + sector->offset, other, sector->size) != 0)
			return 0;
		same = 1;
	}
	return same;
}

/*
 * A one-headed drive ignores SIDE, and shows the same track twice. To take that
 * for two sides would have writes to one destroy the other.
 */
static bool is_mirrored(struct shugart_detector *detector)
{
	int same;

	if (detector->evidence.reach.heads ||
	    detector->vote[0].layout.head_id != detector->vote[1].layout.head_id ||
	    !shugart_layout_shared(&detector->vote[0].layout, &detector->vote[1].layout))
		return false;
	same = reads_the_same(detector, 0);
	return same < 0 ? reads_the_same(detector, MIRROR_POSITION) : same;
}

static bool is_rare(struct shugart_detector *detector)
{
	const u32 stride = shugart_map_stride(&detector->result.map);
	u32 compared = 0, present = 0, cylinder;

	for (cylinder = 1; cylinder * stride < SHUGART_MAX_CYLINDERS; cylinder++) {
		const struct shugart_sample *lower = shugart_detect_sample(detector, cylinder, 0);

		if (!lower || !shugart_layout_shared(&lower->layout, &detector->vote[0].layout) ||
		    detector->evidence.sample[cylinder * stride][1].look < SHUGART_LOOK_IDS)
			continue;
		compared++;
		present += !!shugart_detect_sample(detector, cylinder, 1);
	}
	detector->unsettled |= present < compared;
	return compared > 1 && present * RARE < compared;
}

/* Side 1 repeats side 0's numbers, or goes on from them as a Kaypro's does, give or take one. */
static bool are_alike(const struct shugart_track_layout *a, const struct shugart_track_layout *b)
{
	int offset = shugart_layout_first(b) - shugart_layout_first(a);
	u32 i;

	if (abs(offset) > 1 && abs(offset - a->sectors) > 1)
		return false;
	for (i = 0; i < a->sectors; i++)
		if (a->sector[i].size_code != b->sector[i].size_code)
			return false;
	return a->sectors == b->sectors && shugart_mode_equal(a->mode, b->mode);
}

static void adopt(struct shugart_vote *vote, const struct shugart_vote *from)
{
	u8 head_id = vote->layout.head_id;

	vote->layout = from->layout;
	vote->layout.head_id = head_id;
	vote->holes = from->holes;
	vote->close = from->close;
}

/*
 * One side has a sector or two more than the other. Returns false unless that can be
 * put down to damage or to strays, and not to two formats.
 */
static bool reconcile(struct shugart_detector *detector)
{
	bool upper_longer = detector->vote[1].layout.sectors > detector->vote[0].layout.sectors;
	struct shugart_vote *longer = &detector->vote[upper_longer];
	struct shugart_vote *shorter = &detector->vote[!upper_longer];
	const struct shugart_claim *claim = &detector->result.claim;
	bool is_damage = shorter->most >= longer->layout.sectors;

	if (!is_damage && longer->fewest <= shorter->layout.sectors) {
		adopt(longer, shorter);
		return true;
	}
	is_damage |= claim->heads ? claim->heads == 2 :
				    shugart_named_by_layout(&longer->layout, 0, 0) &&
					    !shugart_named_by_layout(&shorter->layout, 0, 0);
	if (is_damage)
		adopt(shorter, longer);
	return is_damage;
}

/* Returns why side 1 is no part of the disk, or SHUGART_FINDINGS if it is. */
static enum shugart_finding judge_upper_side(struct shugart_detector *detector)
{
	const struct shugart_track_layout *lower = &detector->vote[0].layout;
	const struct shugart_track_layout *upper = &detector->vote[1].layout;
	bool same = are_alike(lower, upper);

	if (is_rare(detector) || !shugart_mode_equal(lower->mode, upper->mode))
		return SHUGART_FOUND_SIDE_LEFTOVER;
	if (!same && shugart_layout_shared(lower, upper) < min(lower->sectors, upper->sectors)) {
		detector->unsettled |= lower->sector->size_code == upper->sector->size_code;
		return SHUGART_FOUND_SIDE_LEFTOVER;
	}
	if (!same) {
		detector->unsettled = true;
		if (!reconcile(detector)) {
			detector->result.conflict |= detector->result.claim.heads != 1;
			return SHUGART_FOUND_SIDE_LEFTOVER;
		}
	}
	return is_mirrored(detector) ? SHUGART_FOUND_SIDE_MIRRORED : SHUGART_FINDINGS;
}

/* Set the map's heads and its two usual layouts, from the votes. One at least has sectors. */
void shugart_detect_sides(struct shugart_detector *detector)
{
	struct shugart_detected *result = &detector->result;
	struct shugart_vote *vote = detector->vote;
	struct shugart_disk_map *map = &result->map;
	enum shugart_finding left_out = SHUGART_FINDINGS;
	u32 side;

	if (!vote[0].layout.sectors) {
		adopt(&vote[0], &vote[1]);
		shugart_detect_note(detector, SHUGART_FOUND_SIDE_MISSING);
	} else if (vote[1].layout.sectors) {
		left_out = judge_upper_side(detector);
	}
	map->heads = vote[1].layout.sectors && left_out == SHUGART_FINDINGS ? 2 : 1;
	if (map->heads == 1)
		map->flags &= ~SHUGART_SWAP_SIDES;
	for (side = 0; side < 2; side++)
		map->layout[side] = vote[shugart_detect_head(detector, side)].layout;
	if (left_out == SHUGART_FINDINGS)
		return;

	shugart_detect_note(detector, left_out);
	result->other = *map;
	result->other.heads = 2;
	if (left_out == SHUGART_FOUND_SIDE_MIRRORED)
		result->heads = 1;
}
