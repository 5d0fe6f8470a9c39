// SPDX-License-Identifier: GPL-2.0
/* An image's shape, by the driver's own detector, and where its tracks fall short of that. */
#include "image/image.h"

/* Give @track the IDs of @from, which may be NULL, and @contents its data, if that is wanted. */
static void show_track(const struct track *from, struct shugart_track_map *track,
		       struct shugart_contents *contents)
{
	if (contents)
		contents->good = 0;
	for (u32 i = 0; from && i < from->count; i++) {
		const struct sector *sector = &from->sector[i];
		int slot;

		if (sector_is_of_second_mode(from, sector) || sector->flags & SECTOR_BAD_ID)
			continue;
		slot = shugart_track_add(track, sector->id);
		if (slot >= 0)
			track->sector[slot].label = sector->label;
		if (slot < 0 || !contents || !sector_is_good(sector) ||
		    track->sector[slot].size != sector_bytes(sector))
			continue;
		memcpy(contents->data + track->sector[slot].offset, sector->data,
		       sector_bytes(sector));
		contents->good |= BIT_ULL(slot);
	}
	if (contents)
		contents->track = *track;
}

static void add_evidence(struct shugart_evidence *evidence, const struct image *image,
			 struct shugart_need need)
{
	const struct track *from = image->track[need.position][need.head];
	bool with_data = need.look == SHUGART_LOOK_DATA;
	struct shugart_track_map track;

	shugart_track_init(&track, from ? from->mode : need.mode, need.position, need.head);
	show_track(from, &track, with_data ? shugart_evidence_room(evidence) : NULL);
	shugart_evidence_add(evidence, with_data ? SHUGART_LOOK_DATA : SHUGART_LOOK_IDS, &track);
}

/* The XDF of 5.25-inch disks has none. */
static bool has_xdf_sector_of_2k(const struct image *image)
{
	image_for_each_at(image, cylinder, head, track)
		if (track_find(track, (struct shugart_id){ cylinder, head, 128 + 4, 4 }))
			return true;
	return false;
}

/* Reading a file wears no drive, so the detector is shown every track from the start. */
int image_detect(const struct image *image, struct shugart_detected *result)
{
	struct shugart_detector *detector __auto_free = must_calloc(1, sizeof(*detector));
	struct shugart_reach reach = { .limit = SHUGART_MAX_CYLINDERS,
				       .heads = 2,
				       .is_file = true };

	image_for_each(image, position, head)
		if (position < reach.limit)
			reach.sure = position + 1;
	reach.tries = reach.sure;
	shugart_evidence_init(&detector->evidence, reach);
	for (u32 i = 0; i < SHUGART_MAX_TRACKS; i++)
		add_evidence(&detector->evidence, image,
			     (struct shugart_need){ SHUGART_LOOK_IDS, i / 2, i % 2 });
	while (!shugart_detect(detector))
		add_evidence(&detector->evidence, image, detector->need);

	*result = detector->result;
	if (result->is_xdf && !has_xdf_sector_of_2k(image))
		return fail(
			"it is an XDF disk of another size than 1840K, which only a file with IDs can hold");
	if (result->is_xdf)
		xdf_map(&result->map);
	return result->map.cylinders ? 0 : fail("no sectors that a raw image could hold");
}

/* Add a freshly formatted track. It is filed under its cylinder, whatever the stepping. */
void image_fill_track(struct image *image, const struct shugart_track_map *plan, u8 byte)
{
	struct track *track = image_track(image, shugart_track_cylinder(plan), plan->head);

	track->mode = plan->mode;
	for (u32 i = 0; i < plan->count; i++) {
		struct sector *sector =
			track_add(track, plan->sector[i].id, plan->sector[i].id.size_code);

		memset(sector->data, byte, sector_bytes(sector));
		sector->label = plan->sector[i].label;
		sector->flags = 0;
	}
}

void image_fill(struct image *image, const struct shugart_disk_map *map, u8 byte)
{
	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;

		if (map_is_xdf(map))
			map_track(map, number, &plan);
		else
			shugart_map_new_track(map, number,
					      shugart_mode_period(shugart_map_mode(map)), &plan);
		image_fill_track(image, &plan, byte);
	}
}

static bool is_planned(const struct sector *sector, const struct shugart_track_map *plan)
{
	return modes_share_format(sector->mode, plan->mode) &&
	       shugart_track_find(plan, sector->id) >= 0;
}

/* Is @track blank, or has it any sector of @plan? If not, it is of another format. */
bool track_keeps_to(const struct track *track, const struct shugart_track_map *plan)
{
	track_for_each(track, sector)
		if (is_planned(sector, plan))
			return true;
	return !track->count;
}

/*
 * Some machines number the sectors of their system tracks otherwise, or name another side there.
 * If that is all, this gives the ID that the first sector of @plan has on @track, and returns true.
 */
static bool is_renumbered(const struct track *track, const struct shugart_track_map *plan,
			  struct shugart_id *first)
{
	u32 highest = 0;

	if (!track || track_keeps_to(track, plan) || !mode_is_ibm(plan->mode) ||
	    2 * track->count <= plan->count)
		return false;
	*first = track->sector->id;
	track_for_each(track, sector) {
		if (sector->mode.encoding != plan->mode.encoding ||
		    sector->id.head != first->head ||
		    sector->id.cylinder != plan->sector->id.cylinder ||
		    sector_bytes(sector) * plan->count != plan->bytes)
			return false;
		first->number = min(first->number, sector->id.number);
		highest = max_t(u32, highest, sector->id.number);
	}
	return highest + 1 - first->number == plan->count;
}

/* The sector of @track, which may be NULL, that takes that @slot of @plan. NULL if there is none. */
struct sector *track_planned_sector(const struct track *track, const struct shugart_track_map *plan,
				    u32 slot)
{
	struct sector *sector = track_find(track, plan->sector[slot].id);
	struct shugart_id id;

	if (sector || !is_renumbered(track, plan, &id))
		return sector && modes_share_format(sector->mode, plan->mode) ? sector : NULL;
	id.number += slot;
	return track_find(track, id);
}

/* Give the tracks that are only numbered otherwise the IDs of the image's map. Returns how many. */
u32 image_renumber(struct image *image)
{
	u32 count = 0;

	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		struct track *track = image_planned_track(image, number, &plan);
		struct shugart_id first;

		if (!is_renumbered(track, &plan, &first))
			continue;
		track_for_each(track, sector)
			sector->id = plan.sector[sector->id.number - first.number].id;
		count++;
	}
	return count;
}

/* Has @track a good sector with that number, but of another size? A file with IDs then lacks nothing. */
static bool has_other_size(const struct track *track, struct shugart_id id)
{
	track_for_each(track, sector)
		if (sector_is_good(sector) && sector->id.size_code != id.size_code &&
		    sector->id.number == id.number && sector->id.cylinder == id.cylinder)
			return true;
	return false;
}

static void add_missing(struct track *track, const struct shugart_track_map *plan, bool exactly)
{
	if (!track->count)
		track->mode = plan->mode;
	for (u32 slot = 0; slot < plan->count; slot++)
		if (!track_find(track, plan->sector[slot].id) &&
		    (exactly || !has_other_size(track, plan->sector[slot].id)))
			track_add(track, plan->sector[slot].id, plan->sector[slot].id.size_code);
}

/* Give @track the sectors of @plan that it lacks, as bad ones. */
void track_add_missing(struct track *track, const struct shugart_track_map *plan)
{
	add_missing(track, plan, false);
}

/* Track @number of the image's map, or NULL if the image lacks it. @plan gets what it should have. */
struct track *image_planned_track(const struct image *image, u32 number,
				  struct shugart_track_map *plan)
{
	map_track(&image->map, number, plan);
	return image->track[plan->position][plan->head];
}

/* Give each track of the map that the image has its missing sectors, as bad ones. */
void image_add_missing(struct image *image, bool of_other_formats)
{
	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		struct track *track = image_planned_track(image, number, &plan);

		if (track && (of_other_formats || track_keeps_to(track, &plan)))
			add_missing(track, &plan, of_other_formats);
	}
}

/* Counts the sectors of the image's map. */
struct coverage image_coverage(const struct image *image)
{
	struct coverage coverage = {};

	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		struct track *track = image_planned_track(image, number, &plan);

		for (u32 slot = 0; slot < plan.count; slot++) {
			const struct sector *sector = track_find(track, plan.sector[slot].id);
			const bool found = sector && is_planned(sector, &plan);

			coverage.present += found;
			coverage.absent += !track;
			coverage.not_found += track && !found && track_keeps_to(track, &plan) &&
					      !has_other_size(track, plan.sector[slot].id);
		}
	}
	return coverage;
}

/* What the map has at this position and head. @plan has no sectors if it has no track there. */
static void plan_at(const struct shugart_disk_map *map, u32 position, u32 head,
		    struct shugart_track_map *plan)
{
	const u32 stride = shugart_map_stride(map);
	const u32 side = head ^ !!(map->flags & SHUGART_SWAP_SIDES);

	*plan = (struct shugart_track_map){};
	if (!(position % stride) && position / stride < map->cylinders && side < map->heads)
		map_track(map, position / stride * map->heads + side, plan);
}

/*
 * Remove the sectors that have no place in the image's map, and return how many. A track of the map
 * keeps the sectors of its second encoding, and its duplicates.
 */
u32 image_trim(struct image *image)
{
	u32 removed = 0;

	image_for_each_at(image, position, head, track) {
		struct shugart_track_map plan;

		plan_at(&image->map, position, head, &plan);
		for (u32 i = 0; i < track->count && plan.count; i++)
			if (track->sector[i].mode.encoding == plan.mode.encoding)
				track->mode = track->sector[i].mode;
		for (u32 i = track->count; i--;) {
			const struct sector *sector = &track->sector[i];

			if (is_planned(sector, &plan) ||
			    (plan.count && sector_is_of_second_mode(track, sector) &&
			     modes_share_format(sector->mode, plan.mode)))
				continue;
			track_remove(track, i);
			removed++;
		}
	}
	return removed;
}

/* Good sectors on the map's tracks that are too large for any map. Their disk is more than its shape. */
u32 image_count_oversized(const struct image *image)
{
	u32 count = 0;

	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		const struct track *track = image_planned_track(image, number, &plan);

		for (u32 i = 0; track && i < track->count; i++)
			count += sector_is_good(&track->sector[i]) &&
				 track->sector[i].size_code > SHUGART_MAX_SIZE_CODE &&
				 !is_planned(&track->sector[i], &plan);
	}
	return count;
}

/* Remove blank tracks outside the map. Those in it are damaged: they stay, in the map's mode. */
void image_drop_blanks(struct image *image)
{
	image_for_each(image, position, head) {
		struct track **track = &image->track[position][head];
		struct shugart_track_map plan;

		plan_at(&image->map, position, head, &plan);
		if ((*track)->count || (*track)->unknown_format)
			continue;
		(*track)->mode = plan.mode;
		if (!plan.count) {
			track_free(*track);
			*track = NULL;
		}
	}
}

/*
 * If the image's map is double-stepped, have its tracks go by cylinder. Returns how many
 * sectors were on the tracks between, which are removed.
 */
u32 image_close_up(struct image *image)
{
	u32 removed = 0;

	if (!(image->map.flags & SHUGART_DOUBLE_STEP))
		return 0;
	image->map.flags &= ~SHUGART_DOUBLE_STEP;
	image_for_each(image, position, head) {
		struct track *track = image->track[position][head];

		image->track[position][head] = NULL;
		if (position % 2) {
			removed += track->count;
			track_free(track);
		} else {
			image->track[position / 2][head] = track;
		}
	}
	return removed;
}

/* Pass on the detector's note of what it has left out or is unsure of, if there is one. */
void warn_of_shape(const char *note)
{
	if (*note)
		warning("%s", note);
}
