// SPDX-License-Identifier: GPL-2.0
/*
 * Makes sure that the tracks which are to be written are different tracks. A drive with one head
 * ignores SIDE, and a head at its stop ignores STEP. Each track would verify, on top of the last.
 */
#include "device/private.h"

/* A drive has its stop at most this far beyond its 40 or 80 cylinders. */
#define SPARE_CYLINDERS 5
/* Steps are counted this many times, as one may be lost by chance. */
#define COUNTS 2

/* No format has this side number. */
static const struct shugart_id marker = { .head = 0xa5, .number = 1, .size_code = 2 };

bool is_within_drive(const struct writing *writing, u32 cylinder, u32 head)
{
	return cylinder * writing->stride < writing->positions && head < writing->heads;
}

/* Is this track written? An unformatted one is too, by erasing, if the file holds flux. */
bool is_to_write(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct track *track = writing->image->track[cylinder][head];

	return track &&
	       (track->count || (writing->flux.source && is_within_drive(writing, cylinder, head)));
}

/* Returns 1 if the head does not get to @position. */
static int falls_short(struct device *device, u32 position)
{
	struct shugart_operate request = {
		SHUGART_OPERATE_MOTOR | SHUGART_OPERATE_SEEK | SHUGART_OPERATE_COUNT,
		position,
	};

	for (u32 i = 0; i < COUNTS; i++) {
		if (device_call(device, SHUGART_OPERATE, &request))
			return -1;
		if (!(request.sensed & SHUGART_SENSED_MISCOUNT))
			return 0;
	}
	return 1;
}

/* Where a drive may end, it is tried a step at a time, so as not to be driven into its stop. */
static bool may_be_past_stop(u32 position)
{
	return position >= SHUGART_LONG_DRIVE || (position >= SHUGART_SHORT_DRIVE &&
						  position < SHUGART_SHORT_DRIVE + SPARE_CYLINDERS);
}

/* Lower writing->positions if the head does not get to @last. Nothing is written. */
int find_stop(struct writing *writing, u32 last)
{
	const u32 sure = min_t(u32, writing->device->shape.positions, SHUGART_LONG_DRIVE);

	for (u32 position = sure; position <= last; position++) {
		int result = position == last || may_be_past_stop(position) ?
				     falls_short(writing->device, position) :
				     0;

		if (result > 0)
			writing->positions = position;
		if (result)
			return min(result, 0);
	}
	return 0;
}

int erase_track(struct writing *writing, u32 cylinder, u32 head)
{
	struct shugart_erase_track request = {
		{ cylinder * writing->stride, head,
		  writing_is_high(writing) ? SHUGART_FLUX_HIGH : SHUGART_FLUX_DOUBLE },
		writing->stride > 1 ? SHUGART_WRITE_DOUBLE_STEP : 0,
	};

	return interrupted() ? fail("interrupted") :
			       device_call(writing->device, SHUGART_ERASE_TRACK, &request);
}

/* Write a mark with head 1. If head 0 reads it, the drive has one head. This costs a track. */
int find_heads(struct writing *writing)
{
	static const u8 zeros[512];
	struct device *device = writing->device;
	struct shugart_format_track request = {
		.data = (unsigned long)zeros,
		.track = {
			.mode = { writing_is_high(writing) ? 500 : 250, SHUGART_MFM },
			.head = 1,
			.sectors = 1,
			.size_code = marker.size_code,
			.id = { marker },
		},
	};
	struct glimpse glimpse;

	/* The ID may be there even if the sector does not verify. */
	if ((device_call(device, SHUGART_FORMAT_TRACK, &request) && errno != EIO) ||
	    device_glimpse(device, 0, 0, &glimpse))
		return -1;
	if (!glimpse.has_id || !shugart_id_equal(glimpse.id, marker))
		return 0;
	writing->heads = 1;
	return erase_track(writing, 0, 0);
}
