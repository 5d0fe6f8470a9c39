// SPDX-License-Identifier: GPL-2.0
/* Finds a disk's shape: the order of the steps, and the tracks that they go by. */
#include "format/detect/steps.h"
#include "format/format.h"
#include "format/named.h"

static void ask_first_tracks(struct shugart_detector *detector)
{
	shugart_detect_ask(detector, 0, 0, SHUGART_LOOK_DATA);
	shugart_detect_ask(detector, 0, 1, SHUGART_LOOK_DATA);
	if (!shugart_detect_ask(detector, NEAR_POSITION, 0, SHUGART_LOOK_DATA)->layout.sectors)
		shugart_detect_ask(detector, LAST_RESORT_POSITION, 0, SHUGART_LOOK_IDS);
}

/* XDF numbers a sector as 128 plus its size code, and has some that are too large for a map. */
static bool is_xdf(const struct shugart_evidence *evidence)
{
	u32 number;

	for (number = 2; number < SHUGART_MAX_TRACKS; number++) {
		const struct shugart_sample *sample = &evidence->sample[number / 2][number % 2];

		if (sample->has_others &&
		    (sample->other_number == 128 + 4 || sample->other_number == 128 + 6) &&
		    (shugart_layout_find(&sample->layout, 128 + 2, 2) >= 0 ||
		     shugart_layout_find(&sample->layout, 128 + 3, 3) >= 0) &&
		    sample->layout.sectors <= 2 && shugart_mode_is_high(sample->layout.mode))
			return true;
	}
	return false;
}

static void ask_both_sides(struct shugart_detector *detector, u32 position)
{
	shugart_detect_ask(detector, position, 0, SHUGART_LOOK_IDS);
	shugart_detect_ask(detector, position, 1, SHUGART_LOOK_IDS);
}

/*
 * Only even positions count, as an older format may lie between double-stepped
 * tracks. It may also lie on the other side or further in, so those count last.
 */
static bool is_double_stepped(const struct shugart_evidence *evidence)
{
	u32 single = 0, twice = 0, head, position;

	for (head = 0; head < 2 && !single && !twice; head++) {
		for (position = 2; position < SHUGART_MAX_CYLINDERS; position += 2) {
			const struct shugart_sample *sample = &evidence->sample[position][head];

			if (position >= SHUGART_OUTER_CYLINDERS && (single || twice))
				break;
			single += sample->layout.sectors && sample->cylinder == position;
			twice += sample->layout.sectors && sample->cylinder * 2 == position;
		}
	}
	return twice && twice >= single;
}

static bool track_is_as_mapped(const struct shugart_detector *detector, u32 position, u32 head)
{
	const struct shugart_sample *sample = &detector->evidence.sample[position][head];
	const struct shugart_disk_map *map = &detector->result.map;
	u32 side = shugart_detect_head(detector, head);

	if (side >= map->heads)
		return !sample->layout.sectors || detector->result.heads == 1;
	return !sample->has_others && shugart_layout_equal(&sample->layout, &map->layout[side]);
}

/*
 * Do the first tracks settle the layout? They must be alike, and either the filesystem
 * agrees or they are of a named format of high density, which no lost or stray sector
 * turns into another.
 */
static bool is_tidy(const struct shugart_detector *detector)
{
	const struct shugart_detected *result = &detector->result;
	const struct shugart_track_layout *layout = result->map.layout;

	if (!track_is_as_mapped(detector, 0, 0) || !track_is_as_mapped(detector, 0, 1) ||
	    !track_is_as_mapped(detector, NEAR_POSITION, 0))
		return false;
	if (result->claim.heads && shugart_detect_claim_fits(detector))
		return true;
	return shugart_mode_is_high(layout->mode) &&
	       shugart_named_by_layout(layout, 0, result->map.heads);
}

static bool has_few_voters(const struct shugart_detector *detector, u32 head)
{
	return detector->vote[head].voters + head < 2;
}

/*
 * Where the tracks so far disagree, or no filesystem bears them out, the last cylinder
 * decides; if that is close, one more.
 */
static void ask_more_tracks(struct shugart_detector *detector)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const u32 last = shugart_detect_last_seen(detector), stride = shugart_map_stride(map);
	const struct shugart_vote *vote = detector->vote;
	const bool inner_differs = vote[0].inner_differs || vote[1].inner_differs;
	const u32 between = last * 3 / 5;
	u32 side, head;

	if (detector->unsettled)
		ask_both_sides(detector, last * stride);
	for (side = 0; side < map->heads; side++) {
		head = shugart_detect_head(detector, side);
		if (vote[head].fewest != vote[head].most || has_few_voters(detector, head) ||
		    inner_differs || (!side && !detector->result.claim.sectors))
			shugart_detect_ask(detector, last * stride, head, SHUGART_LOOK_IDS);
	}
	for (side = 0; side < map->heads; side++) {
		head = shugart_detect_head(detector, side);
		if (vote[head].close || has_few_voters(detector, head) || inner_differs)
			shugart_detect_ask(detector, between * stride, head, SHUGART_LOOK_IDS);
	}
	if (detector->unsettled)
		ask_both_sides(detector, between * stride);
}

static void note_doubts(struct shugart_detector *detector)
{
	bool confirmed = shugart_detect_claim_fits(detector);
	u32 side;

	for (side = 0; side < detector->result.map.heads; side++) {
		const struct shugart_vote *vote =
			&detector->vote[shugart_detect_head(detector, side)];

		if (vote->holes & ~0ULL >> (64 - detector->result.map.layout[side].sectors))
			shugart_detect_note(detector, SHUGART_FOUND_SECTORS_MISSING);
		if (vote->close && !confirmed) {
			shugart_detect_note(detector, SHUGART_FOUND_TRACKS_DISAGREE);
			detector->result.conflict = true;
		}
	}
	if (!confirmed)
		shugart_detect_restore_last(detector);
}

static void note_stray(struct shugart_detector *detector, u32 cylinder, u32 head, u32 number)
{
	if (shugart_detect_noted(detector, SHUGART_FOUND_STRAYS) ||
	    shugart_detect_noted(detector, SHUGART_FOUND_SECTORS_DISOWNED))
		return;
	shugart_detect_note(detector, SHUGART_FOUND_STRAYS);
	detector->result.stray = (struct shugart_id){ cylinder, head, number };
}

/* Note whatever has been seen on one track, and has no place in the map. */
static void note_left_out(struct shugart_detector *detector, u32 position, u32 side)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const u32 head = shugart_detect_head(detector, side), stride = shugart_map_stride(map);
	const struct shugart_sample *sample = &detector->evidence.sample[position][head];
	const struct shugart_track_layout *layout =
		shugart_map_layout(map, position / stride, side);
	u32 i;

	/* A narrow head between two wide tracks picks up one of them. */
	if (!sample->layout.sectors || (position % stride && sample->cylinder != position))
		return;
	if (sample->cylinder * stride != position || sample->cylinder >= map->cylinders ||
	    !shugart_layout_shared(&sample->layout, layout)) {
		shugart_detect_note(detector, SHUGART_FOUND_TRACKS_LEFTOVER);
		return;
	}
	if (sample->has_others)
		note_stray(detector, sample->cylinder, head, sample->other_number);
	for (i = 0; i < sample->layout.sectors; i++)
		if (shugart_layout_find(layout, sample->layout.sector[i].number,
					sample->layout.sector[i].size_code) < 0)
			note_stray(detector, sample->cylinder, head,
				   sample->layout.sector[i].number);
}

static void finish(struct shugart_detector *detector)
{
	struct shugart_detected *result = &detector->result;
	struct shugart_disk_map *other = &result->other;
	u32 position, side;

	if (shugart_map_check(&result->map)) {
		result->map.cylinders = 0;
		return;
	}
	for (position = 0; position < SHUGART_MAX_CYLINDERS; position++)
		for (side = 0; side < result->map.heads; side++)
			note_left_out(detector, position, side);

	other->cylinders = other->heads ? result->map.cylinders : 0;
	if (other->heads &&
	    (shugart_map_check(other) || shugart_mode_class(other->layout[other->heads - 1].mode) !=
						 shugart_mode_class(other->layout->mode)))
		other->cylinders = 0;
}

/* Returns true once detector->result is final, and otherwise sets detector->need. */
bool shugart_detect(struct shugart_detector *detector)
{
	struct shugart_detected *result = &detector->result;
	const struct shugart_vote *vote = detector->vote;
	bool tidy;
	u32 side;

	memset(&detector->need, 0, sizeof(detector->need));
	memset(result, 0, sizeof(*result));
	detector->unsettled = false;
	result->positions = detector->evidence.reach.sure;
	result->heads = detector->evidence.reach.heads ?: 2;
	shugart_map_init(&result->map, 0, 0);

	ask_first_tracks(detector);
	if (detector->need.look)
		return false;
	result->is_xdf = is_xdf(&detector->evidence);
	if (result->is_xdf)
		return true;
	if (is_double_stepped(&detector->evidence))
		result->map.flags = SHUGART_DOUBLE_STEP;
	if (shugart_detect_fixed(detector)) {
		finish(detector);
		return !detector->need.look;
	}
	shugart_detect_vote(detector, 0);
	shugart_detect_vote(detector, 1);
	if (!vote[0].layout.sectors && !vote[1].layout.sectors) {
		ask_both_sides(detector, FAR_POSITION);
		return !detector->need.look;
	}

	if (vote[0].layout.head_id == 1 && vote[1].layout.sectors && !vote[1].layout.head_id)
		result->map.flags |= SHUGART_SWAP_SIDES;
	shugart_detect_read_claim(detector);
	if (!result->claim.sectors) {
		shugart_detect_restore_outer(detector, 0);
		shugart_detect_restore_outer(detector, 1);
	}
	shugart_detect_sides(detector);
	shugart_detect_weigh_claim(detector);
	tidy = is_tidy(detector);
	if (!tidy)
		ask_both_sides(detector, FAR_POSITION);
	shugart_detect_cylinders(detector, tidy);
	if (!tidy)
		ask_more_tracks(detector);
	if (detector->need.look)
		return false;

	shugart_detect_missing_side(detector);
	note_doubts(detector);
	for (side = 0; side < result->map.heads; side++)
		shugart_detect_cylinder0(detector, side);
	finish(detector);
	return true;
}
