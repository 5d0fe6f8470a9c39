// SPDX-License-Identifier: GPL-2.0
/*
 * The shape of an Amiga's or a Macintosh's disk. Their systems know one number of
 * cylinders and of sectors, so the first tracks only have to tell which format it is.
 */
#include "format/detect/steps.h"
#include "format/mac/mac.h"
#include "format/named.h"

#define MAC_SIDE_BYTES 409600

static const u8 positions[] = { 0, NEAR_POSITION, LAST_RESORT_POSITION, FAR_POSITION };

/*
 * The layout of the first of these tracks that has IDs, or NULL. A disk for two machines has
 * IBM's IDs on some of its first tracks, and counts as IBM's: no more of it could be written.
 */
static const struct shugart_track_layout *first_layout(const struct shugart_evidence *evidence)
{
	const struct shugart_track_layout *first = NULL;
	u32 head, i;

	for (head = 0; head < 2 && !first; head++) {
		for (i = 0; i < ARRAY_SIZE(positions) && (!first || positions[i] <= NEAR_POSITION);
		     i++) {
			const struct shugart_track_layout *layout =
				&evidence->sample[positions[i]][head].layout;

			if (layout->sectors && (!first || !shugart_shape_is_fixed(layout->mode)))
				first = layout;
		}
	}
	return first;
}

/* A capture may have only the inner cylinders. Returns the first position with IDs, or else 0. */
static u32 first_position(const struct shugart_evidence *evidence)
{
	u32 position;

	for (position = 0; position < SHUGART_MAX_CYLINDERS; position++)
		if (evidence->sample[position][0].layout.sectors ||
		    evidence->sample[position][1].layout.sectors)
			return position;
	return 0;
}

/* Does head 1 show a side 1 in this encoding? If the first track does not, it may be worn. */
static bool has_side1(struct shugart_detector *detector, u32 first, u16 encoding)
{
	const u32 tried[] = { first, first ?: LAST_RESORT_POSITION };
	u32 i;

	for (i = 0; i < ARRAY_SIZE(tried); i++) {
		const struct shugart_track_layout *layout =
			&shugart_detect_ask(detector, tried[i], 1, SHUGART_LOOK_IDS)->layout;

		if (!layout->sectors || layout->mode.encoding != encoding)
			continue;
		/* A one-headed drive ignores SIDE. */
		if (!layout->head_id)
			detector->result.heads = 1;
		return layout->head_id;
	}
	return false;
}

/* What the IDs of side 0 say of the disk's sides; 0 if none has been seen with its label. */
static u32 formatted_sides(const struct shugart_evidence *evidence)
{
	const struct shugart_contents *kept = evidence->contents;

	for (; kept < evidence->contents + evidence->kept; kept++) {
		const struct shugart_track_map *track = &kept->track;
		u8 format = track->sector->label.bytes[SHUGART_LABEL_MAC_FORMAT];

		if (!track->head && track->count && track->mode.encoding == SHUGART_MAC && format)
			return format & MAC_FORMAT_TWO_SIDES ? 2 : 1;
	}
	return 0;
}

/* To format one side leaves the other as it was, so IDs there prove nothing by themselves. */
static const char *mac_name(struct shugart_detector *detector, bool side1)
{
	const u32 sides = formatted_sides(&detector->evidence);
	struct shugart_track_data data;
	u32 volume = 0;

	if (shugart_detect_data(detector, 0, 0, &data))
		volume = shugart_mac_volume_bytes(&data);
	if (volume > MAC_SIDE_BYTES)
		return "mac-800";
	if (sides == 1 || (!side1 && (volume || !sides))) {
		if (side1)
			shugart_detect_note(detector, SHUGART_FOUND_SIDE_LEFTOVER);
		return "mac-400";
	}
	/* Some programs put the format byte of two sides on a disk of one. */
	detector->result.conflict = !side1 || !sides;
	if (detector->result.conflict)
		shugart_detect_note(detector, side1 ? SHUGART_FOUND_TRACKS_DISAGREE :
						      SHUGART_FOUND_SIDE_MISSING);
	return "mac-800";
}

/* Returns false if the disk is neither. Otherwise it has set the map, or needs another track. */
bool shugart_detect_fixed(struct shugart_detector *detector)
{
	const struct shugart_track_layout *outer = first_layout(&detector->evidence);
	const u32 first = outer ? 0 : first_position(&detector->evidence);
	const struct shugart_sample *sides = detector->evidence.sample[first];
	const struct shugart_track_layout *layout = outer ?: &sides[!sides->layout.sectors].layout;
	const struct shugart_reach *reach = &detector->evidence.reach;
	struct shugart_detected *result = &detector->result;
	struct shugart_disk_map *map = &result->map;
	const u8 stepping = map->flags;
	const char *name;
	bool side1;

	if (!layout->sectors || !shugart_shape_is_fixed(layout->mode))
		return false;
	side1 = has_side1(detector, first, layout->mode.encoding);
	if (layout->mode.encoding == SHUGART_MAC)
		name = mac_name(detector, side1);
	else
		name = shugart_mode_is_high(layout->mode) ? "amiga-1760" : "amiga-880";

	shugart_named_map(shugart_named_find(name), map);
	shugart_map_set_period(map, shugart_mode_period(layout->mode));
	if (map->heads == 2 && !side1)
		shugart_detect_note(detector, SHUGART_FOUND_SIDE_MISSING);
	if (layout->mode.encoding == SHUGART_MAC && result->findings) {
		result->other = *map;
		result->other.heads = 3 - map->heads;
	}

	/* The Amiga's 5.25-inch drive has 40 cylinders. */
	map->flags = stepping;
	map->cylinders /= shugart_map_stride(map);
	if (map->cylinders > reach->limit) {
		shugart_detect_note(detector, SHUGART_FOUND_END_OUT_OF_REACH);
		map->cylinders = reach->limit;
	}
	result->positions =
		max_t(u32, reach->sure, (map->cylinders - 1) * shugart_map_stride(map) + 1);
	result->end_unchecked = map->cylinders * shugart_map_stride(map) < reach->sure;
	return true;
}
