/* SPDX-License-Identifier: GPL-2.0 */
/* Places on a turning disk. An angle is the time from some fixed place to another. */
#ifndef SHUGART_LIB_ANGLE_H
#define SHUGART_LIB_ANGLE_H

#include <linux/ktime.h>
#include <linux/math64.h>

struct shugart_rotation {
	ktime_t origin; /* some time at which angle 0 passed the head */
	u32 period_ns;
};

/* The angle that passes the head at @time. */
static inline u32 shugart_angle_at(const struct shugart_rotation *rotation, ktime_t time)
{
	s32 rest;

	div_s64_rem(time - rotation->origin, (s32)rotation->period_ns, &rest);
	return rest < 0 ? rest + rotation->period_ns : rest;
}

/* How long the disk takes to turn from the angle @from to @to. Either may be in another turn. */
static inline u32 shugart_turn_ns(const struct shugart_rotation *rotation, s32 from, s32 to)
{
	const s32 rest = (to - from) % (s32)rotation->period_ns;

	return rest < 0 ? rest + rotation->period_ns : rest;
}

#endif
