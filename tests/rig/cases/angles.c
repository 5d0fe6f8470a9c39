// SPDX-License-Identifier: GPL-2.0
/* The arithmetic of angles, where a place lies just before the index or a turn beyond it. */
#include "rig.h"

#include "lib/angle.h"

static void angles_wrap(void)
{
	const struct shugart_rotation rotation = { .origin = 5000, .period_ns = 1000 };

	is(shugart_angle_at(&rotation, 7300), 300);
	is(shugart_angle_at(&rotation, 4900), 900);
	is(shugart_turn_ns(&rotation, 100, 100), 0);
	is(shugart_turn_ns(&rotation, 900, 100), 200);
	is(shugart_turn_ns(&rotation, -50, 100), 150);
	is(shugart_turn_ns(&rotation, 1950, 100), 150);
	is(shugart_turn_ns(&rotation, 100, 1400), 300);
}

SUITE(angles)
{
	check("angles wrap at the index, in either direction", angles_wrap());
}
