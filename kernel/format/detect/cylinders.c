// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a disk's last cylinder. The search comes from the inside, so that a ring of
 * dead tracks does not pass for the end.
 */
#include "format/detect/steps.h"
#include "format/format.h"
#include "format/named.h"

/* IDs from here on show that a drive is not a 40-track one with some room to spare. */
#define PAST_SHORT_DRIVE (SHUGART_WIDE_CYLINDERS + 1)
/* Dead cylinders that the search looks past, and that may be counted in at the end. */
#define DEAD_MAX 2
/* A glance lasts for this many sectors, and all the gaps of a track. */
#define GLANCE_SECTORS 3

static bool has_format(const struct shugart_detector *detector, u32 cylinder, u32 side)
{
	const struct shugart_sample *sample =
		shugart_detect_sample(detector, cylinder, shugart_detect_head(detector, side));

	return sample && side < detector->result.map.heads &&
	       shugart_layout_shared(&sample->layout, &detector->result.map.layout[side]);
}

/* The highest cylinder that has shown one of the format's IDs. */
u32 shugart_detect_last_seen(const struct shugart_detector *detector)
{
	u32 cylinder = SHUGART_MAX_CYLINDERS - 1;

	while (cylinder && !has_format(detector, cylinder, 0) && !has_format(detector, cylinder, 1))
		cylinder--;
	return cylinder;
}

/* The positions that the drive has, going by what it has read too. */
static u32 sure_positions(const struct shugart_detector *detector, u32 claimed)
{
	const struct shugart_reach *reach = &detector->evidence.reach;
	const struct shugart_disk_map *map = &detector->result.map;

	if (shugart_mode_is_high(map->layout->mode) || map->flags & SHUGART_DOUBLE_STEP ||
	    max(shugart_detect_last_seen(detector) + 1, claimed) > PAST_SHORT_DRIVE)
		return max_t(u32, reach->sure, min_t(u32, reach->tries, SHUGART_LONG_DRIVE));
	return reach->sure;
}

static bool often_goes_past_80(const struct shugart_track_layout *layout)
{
	return layout->sector->size_code == 2 && layout->sectors >= 9;
}

/* A drive of unknown make is stepped past its likely end only where disks commonly go on. */
static bool may_step_to(const struct shugart_detector *detector, u32 cylinder, u32 claimed)
{
	const struct shugart_detected *result = &detector->result;
	const struct shugart_track_layout *layout = result->map.layout;
	u32 position = cylinder * shugart_map_stride(&result->map);
	u32 stated = shugart_detect_claimed_cylinders(detector) ?:
			     result->claim.total / layout->sectors;

	if (position < sure_positions(detector, claimed))
		return true;
	if (position >= detector->evidence.reach.tries || position != cylinder ||
	    cylinder >= max(shugart_detect_last_seen(detector) + 1, claimed) + DEAD_MAX)
		return false;
	if (cylinder >= SHUGART_LONG_DRIVE)
		return often_goes_past_80(layout);
	/* A drive with one head is very likely to be a 40-track one. */
	return result->map.heads == 2 || !stated || stated > SHUGART_SHORT_DRIVE;
}

static bool glance(struct shugart_detector *detector, u32 cylinder, u32 side)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const struct shugart_track_layout *layout = &map->layout[side];
	bool had_need = detector->need.look;
	u32 slot;

	shugart_detect_ask(detector, cylinder * shugart_map_stride(map),
			   shugart_detect_head(detector, side), SHUGART_LOOK_GLANCE);
	if (detector->need.look && !had_need) {
		detector->need.mode = layout->mode;
		detector->need.size_code = layout->sector->size_code;
		for (slot = GLANCE_SECTORS; slot < layout->sectors; slot++)
			detector->need.margin_ns +=
				shugart_sector_timing(layout->mode, layout->sector[slot].size_code)
					.span_ns;
	}
	return has_format(detector, cylinder, side);
}

/* Look at up to @count cylinders from @first on, until one has the format. */
static bool goes_on(struct shugart_detector *detector, u32 first, u32 count, u32 claimed)
{
	u32 cylinder, side;

	for (cylinder = first; cylinder < first + count && may_step_to(detector, cylinder, claimed);
	     cylinder++)
		for (side = 0; side < detector->result.map.heads; side++)
			if (glance(detector, cylinder, side))
				return true;
	return false;
}

/* Returns the number of cylinders. Of a @tidy disk, no dead one is expected. */
static u32 search(struct shugart_detector *detector, u32 claimed, bool tidy)
{
	/* The last cylinders of the usual formats, and a few between them. */
	static const u8 stops[] = { 79, 76, 69, 56, 44, 41, 39, 34 };
	const struct shugart_disk_map *map = &detector->result.map;
	u32 sure = sure_positions(detector, claimed), last = shugart_detect_last_seen(detector), i;

	for (i = 0; i < ARRAY_SIZE(stops) && stops[i] > last; i++)
		if (stops[i] * shugart_map_stride(map) < sure &&
		    glance(detector, stops[i], i % map->heads))
			break;
	/* Each cylinder that is found is the last seen of the next run. */
	last = shugart_detect_last_seen(detector);
	goes_on(detector, last + 1, tidy ? 1 : DEAD_MAX, claimed);
	return last + 1;
}

/* The IDs go on past the filesystem's end. Are they those of an older, similar format? */
static bool rest_is_left_over(struct shugart_detector *detector, u32 end)
{
	const struct shugart_disk_map *map = &detector->result.map;
	const u32 stride = shugart_map_stride(map), head = shugart_detect_head(detector, 0);
	const struct shugart_sample *first, *second;
	bool longer;

	if (!has_format(detector, end, 0))
		return false;
	first = shugart_detect_ask(detector, end * stride, head, SHUGART_LOOK_IDS);
	longer = first->layout.sectors > map->layout->sectors;
	if (first->layout.sectors == map->layout->sectors ||
	    shugart_detect_noted(detector, SHUGART_FOUND_SECTORS_DISOWNED) ||
	    shugart_detect_noted(detector, SHUGART_FOUND_SECTORS_MISSING))
		return false;
	/* One short track may be damaged, but damage adds no sectors. */
	if (!may_step_to(detector, end + 1, end))
		return longer;
	second = shugart_detect_ask(detector, (end + 1) * stride, head, SHUGART_LOOK_IDS);
	return longer ? !shugart_layout_equal(map->layout, &second->layout) :
			shugart_layout_equal(&first->layout, &second->layout);
}

static u32 by_filesystem(struct shugart_detector *detector, u32 end, bool tidy)
{
	const struct shugart_disk_map *map = &detector->result.map;
	bool whole = map->flags & SHUGART_DOUBLE_STEP ?
			     end >= SHUGART_SHORT_DRIVE :
			     shugart_mode_is_high(map->layout->mode) && end >= SHUGART_LONG_DRIVE;

	/* Such disks hardly ever go on, and to look would add a second to every mount. */
	if (tidy && whole)
		detector->result.end_unchecked = end * shugart_map_stride(map) <
						 detector->evidence.reach.sure;
	else
		goes_on(detector, end, DEAD_MAX, end);

	if (shugart_detect_last_seen(detector) < end)
		return end;
	if (!rest_is_left_over(detector, end))
		return search(detector, end, false);
	shugart_detect_note(detector, SHUGART_FOUND_TRACKS_LEFTOVER);
	return end;
}

/* The customary number of cylinders that @count falls just short of, or else @count. */
static u32 with_dead_end(const struct shugart_detector *detector, u32 count)
{
	const struct shugart_disk_map *map = &detector->result.map;
	u32 end = SHUGART_LONG_DRIVE;

	if (count < SHUGART_OUTER_CYLINDERS)
		end = shugart_mode_is_high(map->layout->mode) && shugart_map_stride(map) == 1 ?
			      SHUGART_LONG_DRIVE :
			      SHUGART_SHORT_DRIVE;
	else if (count <= SHUGART_SHORT_DRIVE)
		end = SHUGART_SHORT_DRIVE;
	if (end == SHUGART_SHORT_DRIVE && count <= SHUGART_OUTER_CYLINDERS &&
	    count + DEAD_MAX >= SHUGART_OUTER_CYLINDERS)
		end = SHUGART_OUTER_CYLINDERS;
	if (end == SHUGART_LONG_DRIVE && count <= 77 &&
	    (count + DEAD_MAX >= 77 || shugart_named_by_layout(map->layout, 77, 0)))
		end = 77;

	if (count > end || (count >= SHUGART_OUTER_CYLINDERS && count + DEAD_MAX < end) ||
	    (end - 1) * shugart_map_stride(map) >= sure_positions(detector, 0))
		return count;
	return end;
}

/* The disk is of a kind that may have 82 cylinders, and so is the drive, but it was not tried. */
static bool may_go_on_unseen(const struct shugart_detector *detector, u32 seen)
{
	const struct shugart_reach *reach = &detector->evidence.reach;
	const struct shugart_track_layout *layout = detector->result.map.layout;

	return !reach->is_file && seen == reach->tries && reach->limit > reach->tries &&
	       shugart_mode_class(layout->mode) == 250 && often_goes_past_80(layout);
}

static u32 by_ids(struct shugart_detector *detector, bool tidy)
{
	const struct shugart_reach *reach = &detector->evidence.reach;
	const u32 seen = search(detector, 0, tidy), count = with_dead_end(detector, seen);
	const u32 sure = sure_positions(detector, 0);

	if (count > seen)
		shugart_detect_note(detector, SHUGART_FOUND_DEAD_END);
	else if (!shugart_cylinders_are_customary(count) &&
		 count * shugart_map_stride(&detector->result.map) < sure)
		shugart_detect_note(detector, SHUGART_FOUND_EARLY_END);
	if (!detector->result.claim.total &&
	    ((sure < SHUGART_LONG_DRIVE && reach->tries > sure + DEAD_MAX) ||
	     may_go_on_unseen(detector, seen)))
		shugart_detect_note(detector, SHUGART_FOUND_END_NOT_TRIED);
	return count;
}

/* Set the map's cylinders. A @tidy disk is one whose first tracks leave no doubt. */
void shugart_detect_cylinders(struct shugart_detector *detector, bool tidy)
{
	struct shugart_detected *result = &detector->result;
	const u32 stride = shugart_map_stride(&result->map);
	const u32 most = DIV_ROUND_UP(detector->evidence.reach.limit, stride);
	u32 claimed = shugart_detect_claim_fits(detector) ?
			      shugart_detect_claimed_cylinders(detector) :
			      0;
	u32 count;

	/* No disk is that short, so the filesystem is an image that fills a part of it. */
	if (claimed < SHUGART_OUTER_CYLINDERS)
		claimed = 0;
	count = claimed ? by_filesystem(detector, claimed, tidy) : by_ids(detector, tidy);
	if (count > most) {
		shugart_detect_note(detector, SHUGART_FOUND_END_OUT_OF_REACH);
		count = most;
	}
	result->map.cylinders = count;
	result->positions = max(sure_positions(detector, claimed), (count - 1) * stride + 1);
}
