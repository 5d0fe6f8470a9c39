// SPDX-License-Identifier: GPL-2.0
/*
 * Which sectors a side's tracks have. Some are missing from a track and some are
 * strays, so the tracks vote.
 */
#include "format/detect/steps.h"
#include "format/format.h"

/* Numbers with more than this many missing between them are not one series. */
#define MISSING_MAX 7

/* Shares of the tracks that must have a sector, in 24ths. */
enum { ANY = 0, THIRD = 8, HALF = 12, TWO_THIRDS = 16, NEARLY_ALL = 21, ALL = 24 };

/* The counts are in the detector. */
struct tally {
	struct shugart_mode mode;
	u8 head_id;
	u8 voters;
	u8 outer_most, anywhere_most; /* the counts of the commonest sector */
};

/* The layout of a track whose IDs have all been looked for, or NULL. */
static const struct shugart_track_layout *surveyed(const struct shugart_detector *detector,
						   u32 cylinder, u32 head)
{
	const struct shugart_sample *sample = shugart_detect_sample(detector, cylinder, head);

	return sample && sample->look >= SHUGART_LOOK_IDS ? &sample->layout : NULL;
}

static bool same_kind(const struct shugart_track_layout *layout, const struct tally *tally)
{
	return layout && shugart_mode_equal(layout->mode, tally->mode) &&
	       layout->head_id == tally->head_id;
}

/* Take the mode and side ID that most IDs in these cylinders have. False if there are none. */
static bool choose_kind(const struct shugart_detector *detector, u32 head, u32 from, u32 to,
			struct tally *tally)
{
	u32 most = 0, i, j;

	for (i = from; i < to; i++) {
		const struct shugart_track_layout *layout = surveyed(detector, i, head);
		struct tally kind = {};
		u32 ids = 0;

		if (!layout || (most && same_kind(layout, tally)))
			continue;
		kind.mode = layout->mode;
		kind.head_id = layout->head_id;
		for (j = from; j < to; j++)
			if (same_kind(surveyed(detector, j, head), &kind))
				ids += surveyed(detector, j, head)->sectors;
		if (ids > most) {
			most = ids;
			*tally = kind;
		}
	}
	return most;
}

static void count_track(struct shugart_detector *detector,
			const struct shugart_track_layout *layout, bool outer, struct tally *tally)
{
	u32 i;

	if (!same_kind(layout, tally))
		return;
	tally->voters++;
	for (i = 0; i < layout->sectors; i++) {
		u8 code = layout->sector[i].size_code, number = layout->sector[i].number;

		detector->anywhere[code][number]++;
		detector->outer[code][number] += outer;
		tally->anywhere_most = max(tally->anywhere_most, detector->anywhere[code][number]);
		tally->outer_most = max(tally->outer_most, detector->outer[code][number]);
	}
}

/* Count cylinders from @from up to @to. Those up to @outer_to are sure to be of the format. */
static void count_tracks(struct shugart_detector *detector, u32 head, u32 from, u32 outer_to,
			 u32 to, struct tally *tally)
{
	memset(detector->outer, 0, sizeof(detector->outer));
	memset(detector->anywhere, 0, sizeof(detector->anywhere));
	for (; from < to; from++)
		count_track(detector, surveyed(detector, from, head), from < outer_to, tally);
}

/*
 * The size code of sector @number, or -ENOENT unless @share of the tracks have it.
 * The inner tracks may be left over, so they cannot overrule all of the outer ones.
 */
static int elected_size(const struct shugart_detector *detector, const struct tally *tally,
			u32 number, u32 share)
{
	u32 code = 0, outer, i;

	for (i = 1; i <= SHUGART_MAX_SIZE_CODE; i++)
		if (detector->outer[i][number] > detector->outer[code][number])
			code = i;
	outer = detector->outer[code][number];
	if (outer && (outer * ALL >= tally->outer_most * NEARLY_ALL ||
		      detector->anywhere[code][number] * ALL >= tally->anywhere_most * share))
		return code;
	return -ENOENT;
}

/* Make @layout the longest series of numbers from @first that a track has room for. */
static u64 series_from(const struct shugart_detector *detector, const struct tally *tally,
		       u32 first, u32 share, struct shugart_track_layout *layout)
{
	const u32 period_ns = shugart_mode_period(tally->mode);
	u32 bytes = 0, spans_ns = 0, length = 0, i;
	int code = 0;
	u64 holes = 0;

	shugart_layout_init(layout, tally->mode, tally->head_id);
	for (i = 0; i < SHUGART_MAX_SECTORS && first + i <= U8_MAX && i <= length + MISSING_MAX;
	     i++) {
		int elected = elected_size(detector, tally, first + i, share);

		/* HP's disks have 0 to 15 and a short 17. A lost sector has like ones beside it. */
		if (elected >= 0 && elected != code && i > length &&
		    elected_size(detector, tally, first + i - 1, ANY) < 0)
			break;
		if (elected < 0)
			holes |= BIT_ULL(i);
		else
			code = elected;
		bytes += shugart_sector_bytes(code);
		spans_ns += shugart_sector_timing(tally->mode, code).span_ns;
		/* A sector that was never seen needs the room that is usual, not the least. */
		if (shugart_check_capacity(tally->mode, i + 1, bytes) ||
		    (holes && spans_ns > period_ns))
			break;
		shugart_layout_append(layout, first + i, 1, code);
		if (elected >= 0)
			length = i + 1;
	}
	if (!length) {
		layout->sectors = 0;
		return 0;
	}
	shugart_layout_resize(layout, first, length);
	return holes & ~0ULL >> (64 - length);
}

/* Make @layout the series with the most elected sectors, and of those the shortest. */
static u64 elect(struct shugart_detector *detector, const struct tally *tally, u32 share,
		 struct shugart_track_layout *layout)
{
	struct shugart_track_layout *trial = &detector->trial;
	u32 most = 0, first;
	u64 holes = 0;

	shugart_layout_init(layout, tally->mode, tally->head_id);
	for (first = 0; first <= U8_MAX; first++) {
		u64 missing;
		u32 elected;

		if (elected_size(detector, tally, first, share) < 0)
			continue;
		missing = series_from(detector, tally, first, share, trial);
		elected = trial->sectors - hweight64(missing);
		if (elected > most || (elected == most && trial->sectors < layout->sectors)) {
			most = elected;
			holes = missing;
			*layout = *trial;
		}
	}
	return holes;
}

/* Do many inner tracks go on for another sector? A long scratch or an older format does that. */
static bool inner_tracks_go_on(const struct shugart_detector *detector, const struct tally *tally,
			       const struct shugart_track_layout *layout)
{
	u32 last = layout->sectors - 1;

	return layout->sectors && layout->sector[last].number < U8_MAX &&
	       detector->anywhere[layout->sector[last].size_code][layout->sector[last].number + 1] *
			       ALL >
		       tally->anywhere_most * (THIRD + 1);
}

static void conclude(struct shugart_detector *detector, const struct tally *tally,
		     struct shugart_vote *vote)
{
	struct shugart_track_layout *layout = &vote->layout;
	u32 by_few, slot;
	u64 holes;

	vote->voters = tally->voters;
	elect(detector, tally, ANY, layout);
	vote->most = layout->sectors;
	elect(detector, tally, NEARLY_ALL, layout);
	vote->fewest = layout->sectors;
	elect(detector, tally, THIRD + 1, layout);
	by_few = layout->sectors;
	elect(detector, tally, TWO_THIRDS, layout);
	vote->close = layout->sectors != by_few;

	holes = elect(detector, tally, HALF, layout);
	vote->close |= inner_tracks_go_on(detector, tally, layout);
	shugart_for_each_sector(slot, holes)
		if (elected_size(detector, tally, layout->sector[slot].number, ANY) < 0)
			vote->holes |= BIT_ULL(slot);
	shugart_detect_restore_first(detector, vote);
}

/* Fill detector->vote[@head]. Cylinder 0 often differs, so it counts only if little else does. */
void shugart_detect_vote(struct shugart_detector *detector, u32 head)
{
	const struct shugart_track_layout *cylinder0 = surveyed(detector, 0, head);
	struct shugart_vote *vote = &detector->vote[head];
	const u32 end = SHUGART_MAX_CYLINDERS;
	struct tally tally = {};
	u32 voters;

	memset(vote, 0, sizeof(*vote));
	if (choose_kind(detector, head, 1, SHUGART_OUTER_CYLINDERS, &tally))
		count_tracks(detector, head, 1, SHUGART_OUTER_CYLINDERS, end, &tally);
	else if (choose_kind(detector, head, 0, 1, &tally) ||
		 choose_kind(detector, head, 1, end, &tally))
		count_tracks(detector, head, 0, end, end, &tally);
	else
		return;

	voters = tally.voters;
	elect(detector, &tally, HALF, &vote->layout);
	if (voters == 1 && cylinder0 &&
	    2 * shugart_layout_shared(cylinder0, &vote->layout) > cylinder0->sectors)
		count_track(detector, cylinder0, true, &tally);
	conclude(detector, &tally, vote);
	vote->voters = voters;
}

static u32 data_ns(const struct shugart_track_layout *layout)
{
	return shugart_bytes_ns(layout->mode, shugart_layout_size(layout));
}

/* Give cylinder 0 a layout of its own on @side, if it was formatted with one. */
void shugart_detect_cylinder0(struct shugart_detector *detector, u32 side)
{
	struct shugart_disk_map *map = &detector->result.map;
	const struct shugart_track_layout *usual = &map->layout[side];
	struct shugart_vote *vote = &detector->spare_vote;
	struct shugart_track_layout *own = &vote->layout;
	u32 head = shugart_detect_head(detector, side);
	struct tally tally = {};

	if (!choose_kind(detector, head, 0, 1, &tally))
		return;
	memset(vote, 0, sizeof(*vote));
	count_tracks(detector, head, 0, 1, 1, &tally);
	conclude(detector, &tally, vote);
	/* What has another density, or fills little of the track, is not the format's. */
	if ((own->head_id == usual->head_id &&
	     2 * shugart_layout_shared(own, usual) > own->sectors) ||
	    shugart_mode_class(own->mode) != shugart_mode_class(usual->mode) ||
	    2 * data_ns(own) < data_ns(usual))
		return;
	if (2 * shugart_layout_shared(own, usual) > own->sectors)
		shugart_layout_resize(own, shugart_layout_first(usual), usual->sectors);
	else
		shugart_detect_restore_cylinder0(detector, own, usual);
	*shugart_map_own_layout(map, side) = *own;
}
