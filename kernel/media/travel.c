// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out how far the head goes, with a disk that is recorded but has no IDs. A drive that has
 * not shown 80 cylinders is taken past cylinder 41 only if the disk goes on there.
 */
#include "media/state.h"

/* No drive of 40 cylinders has its stop further in than this. */
#define PAST_ANY_STOP (SHUGART_WIDE_CYLINDERS + 2)

/* Sets a bit of *@recorded for each of @count positions from @first on that has regular flux. */
static int find_recorded(struct shugart_medium *medium, u32 first, u32 count, u32 *recorded)
{
	u32 i;

	*recorded = 0;
	for (i = 0; i < count; i++) {
		struct shugart_sight sight;
		int err = shugart_listen(medium->channel, first + i, 0, &sight);

		if (err && err != SHUGART_NO_ID)
			return err;
		*recorded |= sight.density ? BIT(i) : 0;
	}
	return 0;
}

/* A head at its stop reads the same track again, so only counting the steps back can tell. */
static bool head_reaches(struct shugart_medium *medium, u32 position)
{
	return !shugart_drive_seek(medium->drive, position, 0) &&
	       shugart_drive_count_back(medium->drive);
}

bool shugart_medium_travel_is_open(const struct shugart_medium *medium)
{
	const struct shugart_travel travel = shugart_drive_travel(medium->drive);

	return travel.sure < SHUGART_LONG_DRIVE && travel.possible >= SHUGART_LONG_DRIVE;
}

/* Sets how many positions the disk is known to have, or teaches the drive that it has 80. */
int shugart_medium_find_travel(struct shugart_medium *medium)
{
	enum { AT_39 = BIT(0), AT_40 = BIT(1), AT_41 = BIT(2) };
	u32 recorded;
	int err = find_recorded(medium, SHUGART_SHORT_DRIVE - 1, 3, &recorded);

	if (!err && recorded & (AT_40 | AT_41) &&
	    head_reaches(medium, SHUGART_WIDE_CYLINDERS - 1)) {
		medium->detector.result.positions = SHUGART_WIDE_CYLINDERS;
		/* A narrow head finds the tracks of a 48 tpi disk at every other step. */
		if ((recorded & AT_41 || !(recorded & AT_39)) &&
		    head_reaches(medium, SHUGART_WIDE_CYLINDERS) &&
		    head_reaches(medium, PAST_ANY_STOP))
			shugart_drive_learn_long_travel(medium->drive);
	}
	shugart_drive_forget_position(medium->drive);
	return err;
}
