// SPDX-License-Identifier: GPL-2.0
/*
 * Restores sectors that lose the vote because a scratch has taken them off most
 * tracks. To leave one out would shift every block after it.
 */
#include "format/detect/steps.h"
#include "format/format.h"
#include "format/named.h"

/* A sector on more than one in this many tracks, all of them the innermost, is no stray. */
#define INNER_SHARE 6

/* The innermost tracks that all have one sector. */
struct inner_run {
	u32 tracks;
	u32 from; /* the outermost of them */
	u8 size_code;
};

/* Make the vote's layout start at @first, which is one more or less than it does. */
void shugart_vote_start_at(struct shugart_vote *vote, u32 first)
{
	int added = shugart_layout_first(&vote->layout) - first;
	u32 sectors = vote->layout.sectors + added;

	if (!vote->layout.sectors || abs(added) != 1 || !sectors || sectors > SHUGART_MAX_SECTORS)
		return;
	shugart_layout_resize(&vote->layout, first, sectors);
	vote->holes = added > 0 ? vote->holes << 1 | 1 : vote->holes >> 1;
	vote->fewest = min_t(u32, vote->fewest, sectors);
	vote->most = added > 0 ? max_t(u32, vote->most, sectors) : vote->most - 1;
}

/* Numbering hardly ever starts at 2 or 3, so the sectors before are likely to be lost. */
void shugart_detect_restore_first(struct shugart_detector *detector, struct shugart_vote *vote)
{
	u32 first = shugart_layout_first(&vote->layout), lost = first - 1;

	if (first != 2 && first != 3)
		return;
	detector->trial = vote->layout;
	shugart_layout_resize(&detector->trial, 1,
			      min_t(u32, vote->layout.sectors + lost, SHUGART_MAX_SECTORS));
	if (!shugart_named_by_layout(&detector->trial, 0, 0))
		return;
	vote->layout = detector->trial;
	vote->holes = vote->holes << lost | (BIT(lost) - 1);
}

static struct inner_run inner_run(const struct shugart_detector *detector, u32 head, u32 number)
{
	struct inner_run run = {};
	u32 cylinder, i;

	for (cylinder = SHUGART_MAX_CYLINDERS - 1; cylinder; cylinder--) {
		const struct shugart_sample *sample =
			shugart_detect_sample(detector, cylinder, head);

		if (!sample || sample->look < SHUGART_LOOK_IDS ||
		    !shugart_layout_shared(&sample->layout, &detector->vote[head].layout))
			continue;
		for (i = 0; i < sample->layout.sectors; i++)
			if (sample->layout.sector[i].number == number)
				break;
		if (i == sample->layout.sectors)
			break;
		run = (struct inner_run){ run.tracks + 1, cylinder,
					  sample->layout.sector[i].size_code };
	}
	return run;
}

/* An older and longer format shows from where a usual one ends, and a scratch from anywhere. */
static bool is_scratch(struct shugart_vote *vote, struct inner_run run)
{
	if (run.tracks * INNER_SHARE <= vote->voters || shugart_cylinders_are_customary(run.from))
		return false;
	vote->inner_differs = true;
	return run.tracks > 1;
}

/* Restore a first or last sector that only the inner tracks still have. */
void shugart_detect_restore_outer(struct shugart_detector *detector, u32 head)
{
	struct shugart_vote *vote = &detector->vote[head];
	struct shugart_track_layout *layout = &vote->layout;
	const u32 first = shugart_layout_first(layout), next = first + layout->sectors;
	struct inner_run run;

	if (!layout->sectors || layout->sectors == SHUGART_MAX_SECTORS)
		return;
	run = inner_run(detector, head, next);
	if (is_scratch(vote, run)) {
		shugart_layout_append(layout, next, 1, run.size_code);
		vote->close = true;
		return;
	}
	run = inner_run(detector, head, first - 1);
	if (is_scratch(vote, run)) {
		shugart_vote_start_at(vote, first - 1);
		layout->sector->size_code = run.size_code;
		vote->close = true;
	}
}

/*
 * A scratch may take the last sector off every track. Believe that if one more makes
 * a named format of high density with gaps of the usual size: nobody formats a disk
 * one short of that.
 */
void shugart_detect_restore_last(struct shugart_detector *detector)
{
	struct shugart_disk_map *map = &detector->result.map;
	struct shugart_track_layout *longer = &detector->trial;
	const struct shugart_named_format *named;
	u32 span_ns, side;

	if (!shugart_mode_is_high(map->layout->mode) ||
	    shugart_named_by_layout(map->layout, 0, 0) ||
	    map->layout->sectors == SHUGART_MAX_SECTORS)
		return;
	*longer = map->layout[0];
	shugart_layout_resize(longer, shugart_layout_first(longer), longer->sectors + 1);
	named = shugart_named_by_layout(longer, map->cylinders, map->heads);
	span_ns = shugart_sector_timing(longer->mode, longer->sector->size_code).span_ns;
	if (!named || longer->sectors * span_ns > SHUGART_PERIOD_300_NS / 10 * 9)
		return;

	detector->result.other = *map;
	for (side = 0; side < map->heads; side++)
		shugart_layout_resize(&map->layout[side], shugart_layout_first(&map->layout[side]),
				      longer->sectors);
	shugart_detect_note(detector, SHUGART_FOUND_SECTORS_MISSING);
	detector->result.conflict = true;
}

static bool is_customary_cylinder0(const struct shugart_track_layout *own,
				   const struct shugart_track_layout *usual, u32 sectors)
{
	const u8 size_code = own->sector->size_code;
	const bool fm = own->mode.encoding == SHUGART_FM;

	/* An FM track 0 often has as many sectors as the others, of half the size. */
	if (fm && sectors == usual->sectors && size_code + 1 == usual->sector->size_code)
		return true;
	if (size_code == (fm ? 0 : 1))
		return sectors == (shugart_mode_is_high(own->mode) ? 26 : 16);
	return fm && size_code == 1 && sectors == 10;
}

/* No other track can vote on a cylinder 0 with a layout of its @own, so go by custom. */
void shugart_detect_restore_cylinder0(struct shugart_detector *detector,
				      struct shugart_track_layout *own,
				      const struct shugart_track_layout *usual)
{
	const u32 sectors = own->sectors + 1;
	u32 first = shugart_layout_first(own);

	if (!shugart_layout_is_uniform(own) || !is_customary_cylinder0(own, usual, sectors) ||
	    shugart_check_capacity(own->mode, sectors,
				   sectors * shugart_sector_bytes(own->sector->size_code)))
		return;
	first -= first == shugart_layout_first(usual) + 1;
	shugart_layout_resize(own, first, sectors);
	shugart_detect_note(detector, SHUGART_FOUND_SECTORS_MISSING);
	detector->result.conflict = true;
}
