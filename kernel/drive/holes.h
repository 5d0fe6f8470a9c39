/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Picks holes out of samples of INDEX, and the index hole out of those. A
 * hard-sectored disk has a hole for each sector too, evenly spaced, with the
 * index hole midway between two of them.
 */
#ifndef SHUGART_HOLES_H
#define SHUGART_HOLES_H

#include "compat/portable.h"

#define SHUGART_HOLE_QUIET_NS (1 * NSEC_PER_MSEC) /* anything less is bounce */
#define SHUGART_HOLE_PITCH_MAX_NS (40 * NSEC_PER_MSEC)

struct shugart_holes {
	s64 asserted_at;
	s64 hole_at;
	s64 interval; /* before the last hole, or since watching began */
	s64 previous; /* the interval before that */
	u32 count;
};

static inline void shugart_holes_init(struct shugart_holes *holes, s64 now)
{
	*holes = (struct shugart_holes){ .asserted_at = now, .hole_at = now };
}

/* Returns true at the leading edge of any hole. @last is the sample before. */
static inline bool shugart_holes_feed(struct shugart_holes *holes, bool asserted, s64 last, s64 now)
{
	bool edge = last - holes->asserted_at >= SHUGART_HOLE_QUIET_NS;

	if (!asserted)
		return false;
	holes->asserted_at = now;
	if (!edge)
		return false;
	holes->previous = holes->interval;
	holes->interval = now - holes->hole_at;
	holes->hole_at = now;
	holes->count++;
	return true;
}

/* Was the last hole the index hole of a hard-sectored disk? */
static inline bool shugart_holes_hard_index(const struct shugart_holes *holes)
{
	return holes->count > 1 && holes->previous < SHUGART_HOLE_PITCH_MAX_NS &&
	       holes->interval * 4 < holes->previous * 3;
}

#endif
