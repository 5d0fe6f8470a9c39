// SPDX-License-Identifier: GPL-2.0
/* Moving the head of the selected drive. */
#include <linux/delay.h>

#include "drive/state.h"
#include "lib/sleep.h"

#define STEP_PULSE_US 20 /* the datasheets ask for 1, but some drives need 15 */
#define DIRECTION_US 3 /* its set-up and hold time */
/* How far a head may rest outside track 00, or inside the last cylinder. */
#define OVERTRAVEL 4

static void pulse(struct shugart_drive *drive, bool inward)
{
	struct shugart_cable *cable = drive->cable;
	unsigned long flags;

	shugart_sleep_until(cable->erased_at);
	shugart_cable_set(cable, &cable->direction, inward);
	udelay(DIRECTION_US);
	/* A STEP pulse must not be too long. It clears DISK CHANGE, so look at that first. */
	local_irq_save(flags);
	shugart_drive_latched(drive);
	drive->pulsed_at = ktime_get();
	gpiod_set_value(cable->step, 1);
	udelay(STEP_PULSE_US);
	gpiod_set_value(cable->step, 0);
	local_irq_restore(flags);
	udelay(DIRECTION_US);
	shugart_drive_latched(drive);
}

static void wait_for_step(struct shugart_drive *drive, bool inward)
{
	const struct shugart_profile *profile = &drive->profile;
	u32 us = inward == drive->inward ? profile->step_us : profile->reverse_us;

	shugart_sleep_until(ktime_add_us(drive->stepped_at, us));
}

static void step(struct shugart_drive *drive, bool inward)
{
	const enum shugart_stepping stepping = drive->learned.stepping;

	if (!drive->motor_on && stepping != SHUGART_STEPS_ALONE &&
	    stepping != SHUGART_STEPS_ON_TRIAL)
		shugart_drive_start(drive);
	shugart_drive_keep_watch(drive);
	wait_for_step(drive, inward);
	pulse(drive, inward);
	drive->steps_in += inward ? 1 : -1;
	drive->inward = inward;
	drive->stepped_at = ktime_get();
	if (drive->learned.pauses)
		shugart_index_doubt(drive);
}

/* TRACK 00 takes up to 2.8 ms to follow a step, and no step is that quick. */
static bool at_track0(struct shugart_drive *drive)
{
	wait_for_step(drive, drive->inward);
	return shugart_cable_get(drive->cable->track0);
}

static bool step_until(struct shugart_drive *drive, bool track0, u32 limit)
{
	while (at_track0(drive) != track0) {
		if (!limit--)
			return false;
		step(drive, !track0);
	}
	return true;
}

/*
 * Step in until TRACK 00 goes off. If the head was left further in, either the drive has put it
 * exactly on track 00 by itself, or the line is stuck and the stop may be near; one step tells.
 * After a failure the head goes back, so that further tries do not walk it to the stop.
 */
static bool leave_track0(struct shugart_drive *drive)
{
	const int from = drive->steps_in;

	if (step_until(drive, false, from > OVERTRAVEL ? 1 : OVERTRAVEL))
		return true;
	while (drive->steps_in > from)
		step(drive, false);
	return false;
}

/*
 * Find track 00 from the inside. That proves that the signal works both ways,
 * and always takes a real step, which clears DISK CHANGE if there is a disk.
 */
static int find_track0(struct shugart_drive *drive)
{
	drive->position = SHUGART_POSITION_UNKNOWN;
	drive->unresponsive = true;
	if (!leave_track0(drive))
		return shugart_fail(drive->log, -ENXIO,
				    "TRACK 00 never goes off: the cable may be reversed");
	if (!step_until(drive, true, drive->profile.cylinders + OVERTRAVEL))
		return shugart_fail(drive->log, -ENXIO,
				    "no drive answers: TRACK 00 never comes on");
	drive->position = 0;
	drive->steps_in = 0;
	drive->unresponsive = false;
	return 0;
}

/* Some drives ignore STEP while their motor is off. The first try without it shows that. */
int shugart_drive_recalibrate(struct shugart_drive *drive)
{
	enum shugart_stepping *stepping = &drive->learned.stepping;
	int err;

	shugart_drive_select(drive);
	if (*stepping != SHUGART_STEPS_UNTRIED || drive->motor->asserted)
		return find_track0(drive);

	*stepping = SHUGART_STEPS_ON_TRIAL;
	if (!find_track0(drive)) {
		*stepping = SHUGART_STEPS_ALONE;
		return 0;
	}
	*stepping = SHUGART_STEPS_UNTRIED;
	err = find_track0(drive);
	if (!err)
		*stepping = SHUGART_STEPS_WITH_MOTOR;
	return err;
}

/* Returns while the head is still settling; shugart_drive_settle() waits for that. */
int shugart_drive_seek(struct shugart_drive *drive, u32 position, u32 head)
{
	int err = 0;

	if (position >= drive->profile.cylinders || head >= (drive->profile.heads ?: 2))
		return shugart_fail(drive->log, -EINVAL, "the drive has no such track");

	shugart_drive_select(drive);
	if (drive->position == SHUGART_POSITION_UNKNOWN)
		err = shugart_drive_recalibrate(drive);
	if (err)
		return err;

	shugart_cable_set(drive->cable, &drive->cable->side, head);
	while (drive->position != position) {
		bool inward = drive->position < position;

		step(drive, inward);
		drive->position += inward ? 1 : -1;
	}
	return 0;
}

/*
 * Take one more step the way that the head last went, if there is room. A seek back
 * then arrives from the other side.
 */
void shugart_drive_step_past(struct shugart_drive *drive)
{
	if (drive->position <= 0 || (drive->inward && !shugart_drive_can_step_in(drive)))
		return;
	shugart_drive_select(drive);
	step(drive, drive->inward);
	drive->position += drive->inward ? 1 : -1;
}

/* Steps from track 00, or SHUGART_POSITION_UNKNOWN. */
int shugart_drive_position(const struct shugart_drive *drive)
{
	return drive->position;
}

/* The next seek starts with a recalibration. */
void shugart_drive_forget_position(struct shugart_drive *drive)
{
	drive->position = SHUGART_POSITION_UNKNOWN;
}

bool shugart_drive_stepped_since(const struct shugart_drive *drive, ktime_t time)
{
	return !ktime_after(time, drive->stepped_at);
}

/* Did the last recalibration fail? */
bool shugart_drive_unresponsive(const struct shugart_drive *drive)
{
	return drive->unresponsive;
}

/* The write precompensation for the track under the head, in nanoseconds. */
u32 shugart_drive_precomp(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;

	return drive->position >= (int)profile->precomp_cylinder ? profile->precomp_ns : 0;
}

/* Does TRACK 00 contradict where the head is thought to be? */
bool shugart_drive_astray(struct shugart_drive *drive)
{
	return drive->position != SHUGART_POSITION_UNKNOWN && at_track0(drive) != !drive->position;
}

/* Step out to track 00. Returns false if that shows that the head was not in its place. */
bool shugart_drive_count_back(struct shugart_drive *drive)
{
	shugart_drive_select(drive);
	for (; drive->position > 0 && !at_track0(drive); drive->position--)
		step(drive, false);
	return !shugart_drive_astray(drive);
}

/*
 * An outward step at track 00 moves nothing, yet clears DISK CHANGE on many
 * drives. Returns false if the head is not there.
 */
bool shugart_drive_quiet_step(struct shugart_drive *drive)
{
	if (drive->position || !at_track0(drive))
		return false;
	wait_for_step(drive, false);
	pulse(drive, false);
	return true;
}
