// SPDX-License-Identifier: GPL-2.0
/* What sort of drive it is: as its profile says, or else as it has shown itself to be. */
#include "drive/profile.h"
#include "drive/state.h"

/* The profile in force, which has what has been found out. */
const struct shugart_profile *shugart_drive_profile(const struct shugart_drive *drive)
{
	return &drive->profile;
}

const struct shugart_profile *shugart_drive_stated_profile(const struct shugart_drive *drive)
{
	return &drive->stated;
}

/* Whatever the drive has on pin 34, it is of no use on a board without that line. */
void shugart_drive_fit_profile(const struct shugart_drive *drive, struct shugart_profile *profile)
{
	if (!drive->cable->pin34)
		profile->pin34 = SHUGART_PIN34_NONE;
}

void shugart_drive_set_profile(struct shugart_drive *drive, const struct shugart_profile *profile)
{
	drive->stated = *profile;
	drive->profile = *profile;
	drive->learned = (struct shugart_learned){};
	if (drive->latch_seen)
		shugart_drive_learn_pin34(drive, SHUGART_PIN34_DISK_CHANGE);
	drive->position = SHUGART_POSITION_UNKNOWN;
	drive->unresponsive = false;
	drive->single_speed = false;
	drive->high_density = shugart_drive_has_density(drive, true);
}

bool shugart_drive_has_density(const struct shugart_drive *drive, bool high)
{
	return drive->profile.densities !=
	       (high ? SHUGART_DENSITIES_DOUBLE : SHUGART_DENSITIES_HIGH);
}

/* Pin 2 switches the read filters of 5.25-inch drives; a 3.5-inch one goes by the disk. */
bool shugart_drive_pin2_matters(const struct shugart_drive *drive)
{
	return drive->profile.pin2 != SHUGART_PIN2_NONE &&
	       drive->profile.pin2 != SHUGART_PIN2_THREE_MODE && !drive->single_speed;
}

/*
 * Does the present density need pin 2 low, on a board without that line? The drive
 * would write with the other density's current. Of unknown drives, only those that
 * turn at 360 rpm go by pin 2.
 */
bool shugart_drive_lacks_pin2(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;

	if (drive->cable->density.desc || !shugart_drive_pin2_matters(drive) ||
	    drive->high_density != (profile->pin2 == SHUGART_PIN2_LOW_IS_HIGH))
		return false;
	return profile->tpi ? profile->tpi == 96 && profile->densities == SHUGART_DENSITIES_BOTH :
			      shugart_period_is_360(drive->period_ns);
}

/* If the profile does not say, a drive that turns at 360 rpm is a 96 tpi one. */
bool shugart_drive_is_96tpi(const struct shugart_drive *drive)
{
	if (drive->profile.tpi)
		return drive->profile.tpi == 96;
	return drive->period_ns && !drive->single_speed;
}

/*
 * Only a 3.5-inch drive is likely to go beyond 80 cylinders: one that turns at 300 rpm, and has DISK
 * CHANGE or high density. Any other that turns at 300 may have only 40, until it has shown more.
 */
struct shugart_travel shugart_drive_travel(const struct shugart_drive *drive)
{
	const u32 allowed = drive->profile.cylinders;
	const u32 usual = min_t(u32, allowed, SHUGART_LONG_DRIVE);

	if (!drive->profile.tpi && shugart_drive_is_96tpi(drive))
		return (struct shugart_travel){ usual, usual };
	if (drive->profile.tpi || allowed != shugart_generic_profile.cylinders ||
	    shugart_drive_reports_change(drive))
		return (struct shugart_travel){ allowed, allowed };
	return (struct shugart_travel){ drive->learned.long_travel ? usual : SHUGART_SHORT_DRIVE,
					drive->high_density ? allowed : usual };
}

/* Is there surely a position inside the head's? A drive that has gone beyond 42 has 80. */
bool shugart_drive_can_step_in(const struct shugart_drive *drive)
{
	struct shugart_travel travel = shugart_drive_travel(drive);
	u32 next = drive->position + 1;

	return next < travel.sure || (drive->position >= SHUGART_WIDE_CYLINDERS &&
				      next < min_t(u32, travel.possible, SHUGART_LONG_DRIVE));
}
