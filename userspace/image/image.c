// SPDX-License-Identifier: GPL-2.0
/* A disk's sectors in memory. */
#include "image/image.h"

/* The track, which is made if there is none yet. */
struct track *image_track(struct image *image, u32 cylinder, u32 head)
{
	struct track **track = &image->track[cylinder][head];

	if (!*track)
		*track = must_calloc(1, sizeof(**track));
	return *track;
}

struct sector *track_find(struct track *track, struct shugart_id id)
{
	for (u32 i = 0; track && i < track->count; i++)
		if (shugart_id_equal(track->sector[i].id, id))
			return &track->sector[i];
	return NULL;
}

/* A sector with no data yet, or NULL if no real track could hold another. */
struct sector *track_add(struct track *track, struct shugart_id id, u8 size_code)
{
	u32 bytes = shugart_sector_bytes(size_code);

	if (track->count == IMAGE_SECTORS || track->bytes + bytes > IMAGE_TRACK_BYTES)
		return NULL;
	track->bytes += bytes;
	track->sector[track->count] = (struct sector){
		.id = id,
		.mode = track->mode,
		.flags = SHUGART_SECTOR_NO_DATA,
		.size_code = size_code,
		.data = must_calloc(1, bytes),
	};
	return &track->sector[track->count++];
}

/* All but the position and head, both as the ioctl has it and as a map. @data has SHUGART_MAX_TRACK_BYTES. */
int track_to_kernel(const struct track *track, struct shugart_track *out,
		    struct shugart_track_map *plan, u8 *data)
{
	const char *why;

	if (track->count > SHUGART_MAX_SECTORS)
		return fail("a track holds 1 to %d sectors", SHUGART_MAX_SECTORS);
	*out = (struct shugart_track){
		.mode = track->mode,
		.sectors = track->count,
		.size_code = track->sector->size_code,
	};
	for (u32 i = 0; i < track->count; i++) {
		out->id[i] = track->sector[i].id;
		out->flags[i] = track->sector[i].flags & ~SHUGART_SECTOR_OTHER_MARK;
		if (track->sector[i].size_code != track->sector[i].id.size_code)
			return fail(SHUGART_WRONG_SIZE);
		if (track->sector[i].size_code != track->sector->size_code)
			out->size_code = SHUGART_MIXED_SIZES;
	}
	why = shugart_track_from_uapi(plan, out);
	if (why)
		return fail("%s", why);

	for (u32 i = 0; i < track->count; i++)
		data = mempcpy(data, track->sector[i].data, plan->sector[i].size);
	return 0;
}

/* Give the sectors the angles that formatting would, in a drive that turns in @period_ns. */
bool track_lay_out(struct shugart_track_map *plan, u32 period_ns)
{
	return !shugart_format_for(plan->mode)->lay_out(plan, period_ns);
}

void image_count(const struct image *image, u32 *good, u32 *bad)
{
	*good = 0;
	*bad = 0;
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		for (u32 i = 0; i < track->count; i++)
			++*(sector_is_good(&track->sector[i]) ? good : bad);
	}
}

void image_free(struct image *image)
{
	image_for_each(image, cylinder, head) {
		struct track *track = image->track[cylinder][head];

		for (u32 i = 0; i < track->count; i++)
			free(track->sector[i].data);
		free(track);
	}
	memset(image, 0, sizeof(*image));
}
