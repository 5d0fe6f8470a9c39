// SPDX-License-Identifier: GPL-2.0
/* An image's shape, by the driver's own detector, and where its tracks fall short of that. */
#include "image/image.h"

/* The IDs of @from, which may be NULL; and if there is a place for it, the data. */
static void show_track(const struct track *from, struct shugart_track_map *track,
		       struct shugart_contents *contents)
{
	if (contents)
		contents->good = 0;
	for (u32 i = 0; from && i < from->count; i++) {
		const struct sector *sector = &from->sector[i];
		int slot = shugart_track_add(track, sector->id);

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

/* A file has no drive to spare, so the detector is shown every track from the start. */
int image_detect(const struct image *image, struct shugart_detected *result)
{
	struct shugart_detector *detector __auto_free = must_calloc(1, sizeof(*detector));
	struct shugart_reach reach = { .limit = SHUGART_MAX_CYLINDERS, .heads = 2 };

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
	return result->map.cylinders ? 0 : fail("no sectors that a raw image could hold");
}

/* Give @track the sectors of @plan that it lacks, as bad ones. */
void track_add_missing(struct track *track, const struct shugart_track_map *plan)
{
	if (!track->count)
		track->mode = plan->mode;
	for (u32 slot = 0; slot < plan->count; slot++)
		if (!track_find(track, plan->sector[slot].id))
			track_add(track, plan->sector[slot].id, plan->sector[slot].id.size_code);
}

/* The same for every track that the image has at all. */
void image_add_missing(struct image *image, const struct shugart_disk_map *map)
{
	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;

		shugart_map_track(map, number, &plan);
		if (image->track[plan.position][plan.head])
			track_add_missing(image->track[plan.position][plan.head], &plan);
	}
}

/* How many of the map's sectors the image has, and how many its tracks lack. */
struct coverage image_coverage(const struct image *image, const struct shugart_disk_map *map)
{
	struct coverage coverage = {};

	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;
		struct track *track;

		shugart_map_track(map, number, &plan);
		track = image->track[plan.position][plan.head];
		for (u32 slot = 0; track && slot < plan.count; slot++)
			++*(track_find(track, plan.sector[slot].id) ? &coverage.present :
								      &coverage.missing);
	}
	return coverage;
}

/* Remove the sectors that have no place in the map. */
void image_trim(struct image *image, const struct shugart_disk_map *map)
{
	const u32 stride = shugart_map_stride(map);

	image_for_each(image, position, head) {
		u32 side = head ^ !!(map->flags & SHUGART_SWAP_SIDES), kept = 0;
		struct track *track = image->track[position][head];
		struct shugart_track_map plan = {};
		u64 placed = 0;

		if (!(position % stride) && position / stride < map->cylinders && side < map->heads)
			shugart_map_track(map, position / stride * map->heads + side, &plan);
		for (u32 i = 0; i < track->count; i++) {
			struct sector *sector = &track->sector[i];
			int slot = shugart_track_find(&plan, sector->id);

			if (slot >= 0 && !(placed & BIT_ULL(slot))) {
				placed |= BIT_ULL(slot);
				track->sector[kept++] = *sector;
				continue;
			}
			track->bytes -= sector_bytes(sector);
			free(sector->data);
		}
		track->count = kept;
	}
}

/* Have a double-stepped image's tracks go by cylinder. Those between them end up after them. */
void image_close_up(struct image *image)
{
	for (u32 cylinder = 1; 2 * cylinder < IMAGE_CYLINDERS; cylinder++)
		for (u32 head = 0; head < 2; head++)
			swap(image->track[cylinder][head], image->track[2 * cylinder][head]);
}
