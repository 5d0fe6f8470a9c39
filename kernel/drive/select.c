// SPDX-License-Identifier: GPL-2.0
/* Selecting a drive, and working its motor. */
#include <linux/delay.h>

#include "drive/state.h"
#include "lib/sleep.h"

#define SELECT_US 5 /* 0.5 in the datasheets; open collectors rise slowly */
/* For this long after a track was read or written, more of that is likely. */
#define WORKING_MS 500

bool shugart_drive_wants_pin4(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;

	return drive->motor_on && (profile->in_use || drive->learned.tries_pin4 ||
				   profile->head_load == SHUGART_HEAD_LOAD_PIN4 ||
				   profile->head_load == SHUGART_HEAD_LOAD_SELECT_AND_PIN4);
}

void shugart_drive_deselect(struct shugart_drive *drive)
{
	struct shugart_cable *cable = drive->cable;

	if (cable->selected != drive)
		return;
	/* The oldest drives abandon a step when they are deselected. */
	shugart_sleep_until(ktime_add_us(drive->stepped_at, drive->profile.settle_us));
	shugart_cable_set(cable, &cable->in_use, false);
	shugart_cable_set(cable, drive->select, false);
	cable->selected = NULL;
}

void shugart_drive_select(struct shugart_drive *drive)
{
	struct shugart_cable *cable = drive->cable;

	if (cable->selected != drive) {
		if (cable->selected)
			shugart_drive_deselect(cable->selected);
		shugart_cable_set(cable, drive->select, true);
		cable->selected = drive;
		udelay(SELECT_US);
	}
	shugart_cable_set(cable, &cable->in_use, shugart_drive_wants_pin4(drive));
}

bool shugart_drive_is_selected(const struct shugart_drive *drive)
{
	return drive->cable->selected == drive;
}

/* Would selecting this drive lift the head of another that is at work? */
bool shugart_drive_would_disturb(const struct shugart_drive *drive)
{
	const struct shugart_cable *cable = drive->cable;

	return cable->selected && cable->selected != drive &&
	       ktime_ms_delta(ktime_get(), cable->worked_at) < WORKING_MS;
}

/* Pin 2 is not changed until the next shugart_drive_start(). */
void shugart_drive_set_density(struct shugart_drive *drive, bool high)
{
	drive->high_density = high;
}

bool shugart_drive_high_density(const struct shugart_drive *drive)
{
	return drive->high_density;
}

/* Until it is known, pin 2 is set as on a PC, unless that might change the speed from 300 rpm. */
static bool wants_pin2_low(const struct shugart_drive *drive)
{
	if (drive->forced_low)
		return true;
	switch (drive->profile.pin2) {
	case SHUGART_PIN2_LOW_IS_HIGH:
		return drive->high_density;
	case SHUGART_PIN2_LOW_IS_DOUBLE:
		return !drive->high_density;
	case SHUGART_PIN2_AUTO:
		return !drive->high_density && (!drive->single_speed || drive->speed_ignores_pin2);
	default:
		return false;
	}
}

/* Select the drive, and ask for its motor and its density without waiting. */
void shugart_drive_start(struct shugart_drive *drive)
{
	struct shugart_cable *cable = drive->cable;

	if (!drive->motor_on) {
		shugart_boost_get(&cable->boost);
		drive->motor->users++;
		shugart_cable_set(cable, drive->motor, true);
		drive->motor_on = true;
		shugart_drive_note_start(drive);
	}
	shugart_drive_select(drive);
	if (drive->profile.pin2 != SHUGART_PIN2_NONE)
		shugart_cable_set(cable, &cable->density, wants_pin2_low(drive));
}

/* Take the disk to have started turning only now. */
void shugart_drive_note_start(struct shugart_drive *drive)
{
	drive->started_at = ktime_get();
	drive->ready_at = 0;
}

void shugart_drive_stop(struct shugart_drive *drive)
{
	shugart_drive_deselect(drive);
	if (!drive->motor_on)
		return;
	if (!--drive->motor->users)
		shugart_cable_set(drive->cable, drive->motor, false);
	/* An asserted line draws current through its terminator. */
	if (!drive->cable->selected) {
		shugart_cable_set(drive->cable, &drive->cable->direction, false);
		shugart_cable_set(drive->cable, &drive->cable->side, false);
	}
	drive->motor_on = false;
	drive->ready_at = 0;
	drive->seen_at = 0;
	shugart_boost_put(&drive->cable->boost);
}

bool shugart_drive_motor_on(const struct shugart_drive *drive)
{
	return drive->motor_on;
}

/* The drive is in use, so the motor's idle time starts again. */
void shugart_drive_note_use(struct shugart_drive *drive)
{
	drive->used_at = ktime_get();
}

/* A track has just been read or written. */
void shugart_drive_note_work(struct shugart_drive *drive)
{
	shugart_drive_note_use(drive);
	drive->cable->worked_at = drive->used_at;
}

/* Is it time to stop the motor? */
bool shugart_drive_is_idle(const struct shugart_drive *drive)
{
	return ktime_ms_delta(ktime_get(), drive->used_at) >= drive->profile.motor_idle_ms;
}
