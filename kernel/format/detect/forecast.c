// SPDX-License-Identifier: GPL-2.0
/*
 * What the detector will make of a disk once it has been written. The evidence that the disk
 * was found by is kept up to date with each write that is accepted, so it is seldom read again.
 */
#include "format/detect/forecast.h"
#include "format/detect/steps.h"

/* The map's number for the track of @contents, or -ENOENT if that is left out. */
static int track_number(const struct shugart_detector *found,
			const struct shugart_contents *contents)
{
	const struct shugart_disk_map *map = &found->result.map;
	const u32 stride = shugart_map_stride(map), position = contents->track.position;
	/* A drive with one head shows side 0 whichever is asked for, and so what is written there. */
	const u32 side = shugart_detect_noted(found, SHUGART_FOUND_SIDE_MIRRORED) ?
				 0 :
				 shugart_detect_head(found, contents->track.head);

	if (position % stride || position / stride >= map->cylinders || side >= map->heads)
		return -ENOENT;
	return position / stride * map->heads + side;
}

static bool reaches(struct shugart_write write, u32 offset, u32 length)
{
	return write.offset < offset + length && offset < write.offset + write.length;
}

/* The sector in @slot of @contents lies at @offset on the device. */
static void write_sector(struct shugart_contents *contents, u32 slot, u32 offset,
			 struct shugart_write write)
{
	const struct shugart_sector *sector = &contents->track.sector[slot];
	const u32 start = max(offset, write.offset);
	const u32 end = min(offset + sector->size, write.offset + write.length);

	if (start >= end)
		return;
	memcpy(contents->data + sector->offset + (start - offset),
	       write.data + (start - write.offset), end - start);
	if (end - start == sector->size)
		contents->good |= BIT_ULL(slot);
}

static void write_track(const struct shugart_disk_map *map, u32 number,
			struct shugart_contents *contents, struct shugart_write write)
{
	const u32 cylinder = number / map->heads;
	const struct shugart_track_layout *layout =
		shugart_map_layout(map, cylinder, number % map->heads);
	u32 offset = shugart_map_offset(map, number), i;

	for (i = 0; i < layout->sectors; i++) {
		const struct shugart_id id = { cylinder, layout->head_id, layout->sector[i].number,
					       layout->sector[i].size_code };
		int slot = shugart_track_find(&contents->track, id);

		if (slot >= 0)
			write_sector(contents, slot, offset, write);
		offset += shugart_sector_bytes(id.size_code);
	}
}

/* Change the data in @evidence as @write will change the disk. */
static void apply(struct shugart_evidence *evidence, const struct shugart_detector *found,
		  struct shugart_write write)
{
	u32 i;

	for (i = 0; i < evidence->kept; i++) {
		int number = track_number(found, &evidence->contents[i]);

		if (number >= 0)
			write_track(&found->result.map, number, &evidence->contents[i], write);
	}
}

void shugart_forecast_init(struct shugart_forecast *forecast, const struct shugart_detector *found)
{
	forecast->size = shugart_map_bytes(&found->result.map);
	forecast->written = 0;
	forecast->ahead = false;
	forecast->outdated = false;
}

void shugart_forecast_begin(struct shugart_forecast *forecast, const struct shugart_detector *found,
			    struct shugart_write write)
{
	const struct shugart_disk_map *map = &found->result.map;
	u32 i;

	shugart_evidence_init(&forecast->trial.evidence, found->evidence.reach);
	forecast->matters = forecast->outdated;
	for (i = 0; i < found->evidence.kept; i++) {
		int number = track_number(found, &found->evidence.contents[i]);
		u32 offset = shugart_map_offset(map, max(number, 0));

		forecast->matters |=
			number >= 0 &&
			reaches(write, offset, shugart_map_offset(map, number + 1) - offset);
	}
}

/* Returns true once the forecast is final, and otherwise sets forecast->trial.need. */
bool shugart_forecast(struct shugart_forecast *forecast, const struct shugart_detector *found,
		      struct shugart_write write)
{
	struct shugart_detector *trial = &forecast->trial;
	const struct shugart_need *need = &trial->need;

	if (!forecast->matters)
		return true;
	do {
		apply(&trial->evidence, found, write);
		if (shugart_detect(trial))
			return true;
	} while (!(forecast->outdated && need->look == SHUGART_LOOK_DATA) &&
		 shugart_evidence_recall(&trial->evidence, &found->evidence, need->look,
					 need->position, need->head));
	return false;
}

/*
 * A smaller disk's filesystem keeps this disk's shape only while its files speak for that.
 * Those come later, so to go by them could mean a refusal when half of the image is written.
 */
static bool keeps_order(const struct shugart_detector *trial, const struct shugart_detector *found)
{
	return trial->result.map.cylinders &&
	       shugart_map_same_order(&trial->result.map, &found->result.map) &&
	       (!shugart_detect_noted(trial, SHUGART_FOUND_COPIED_IMAGE) ||
		shugart_detect_noted(found, SHUGART_FOUND_COPIED_IMAGE));
}

/* Will @write, and all that were accepted before it, read back? If so, it counts as made. */
bool shugart_forecast_accept(struct shugart_forecast *forecast, struct shugart_detector *found,
			     struct shugart_write write)
{
	const struct shugart_detector *trial = &forecast->trial;
	/* The last block may be padded beyond the last sector. */
	const u32 end = min(write.offset + write.length, shugart_map_bytes(&found->result.map));
	const u32 written = max(forecast->written, end);
	u32 size = forecast->size;

	if (forecast->matters)
		size = keeps_order(trial, found) ? shugart_map_bytes(&trial->result.map) : 0;
	if (written > size)
		return false;

	if (forecast->matters)
		found->evidence = trial->evidence;
	forecast->size = size;
	forecast->written = written;
	forecast->ahead = forecast->matters;
	forecast->outdated = false;
	return true;
}

/* A write has failed or was refused, so some of what was last accepted may not be on the disk. */
void shugart_forecast_failed(struct shugart_forecast *forecast)
{
	forecast->outdated |= forecast->ahead;
}
