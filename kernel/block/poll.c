// SPDX-License-Identifier: GPL-2.0
/*
 * Notices disks coming and going while nobody uses the drive. A poll selects
 * the drive for some microseconds, too briefly to light its lamp or load its
 * head. Only a sign of activity leads to anything that can be heard.
 */
#include "block/bus.h"

/* WRITE PROTECT flickers while a disk slides past its sensor. */
#define STEADY_MS 300
/* After that, the lever may still have to be closed. */
#define LEVER_MS 8000
/* For this long after a disk has left, another is likely to follow. */
#define SWAP_MS 20000
#define RECHECK_MS 1000
#define WORKING_MS 500

static void look_closer(struct shugart_poll *poll, u32 from_ms, u32 until_ms)
{
	poll->check_at = ktime_add_ms(ktime_get(), from_ms);
	poll->check_until = ktime_add_ms(ktime_get(), until_ms);
}

static bool check_is_due(struct shugart_unit *unit)
{
	bool protect = shugart_drive_protected(&unit->drive);
	struct shugart_poll *poll = &unit->poll;

	if (protect != poll->protect)
		look_closer(poll, STEADY_MS, LEVER_MS);
	poll->protect = protect;
	return poll->check_at && ktime_after(ktime_get(), poll->check_at);
}

static void checked(struct shugart_unit *unit, u32 again_ms)
{
	struct shugart_poll *poll = &unit->poll;

	if (unit->media >= SHUGART_MEDIA_PRESENT || ktime_after(ktime_get(), poll->check_until))
		poll->check_at = 0;
	else
		poll->check_at = ktime_add_ms(ktime_get(), again_ms);
}

/* Step in some way. Returns true if that cleared DISK CHANGE. */
static bool clear_latch(struct shugart_unit *unit, bool due)
{
	struct shugart_drive *drive = &unit->drive;
	struct shugart_poll *poll = &unit->poll;

	if (drive->profile.quiet_step && !poll->needs_step && shugart_drive_quiet_step(drive) &&
	    !shugart_drive_latched(drive))
		return true;
	if (!due && !drive->position)
		return false;

	if (shugart_drive_recalibrate(drive) || shugart_drive_latched(drive))
		return false;
	/* A quiet step has just failed where a real one works. */
	poll->needs_step |= due;
	return true;
}

static void poll_latch(struct shugart_unit *unit)
{
	struct shugart_drive *drive = &unit->drive;
	struct shugart_poll *poll = &unit->poll;
	bool had_disk = unit->media >= SHUGART_MEDIA_PRESENT;
	bool due;

	shugart_media_sense(unit);
	due = check_is_due(unit);
	if (unit->media >= SHUGART_MEDIA_PRESENT) {
		poll->check_at = 0;
		return;
	}
	if (had_disk)
		shugart_unit_rest(unit);
	if (unit->stale || drive->unresponsive)
		return;

	shugart_drive_select(drive);
	if (clear_latch(unit, due && !drive->position)) {
		shugart_drive_restart(drive);
		shugart_media_found(unit);
	}
	if (due)
		checked(unit, RECHECK_MS);
	/* Where only real steps work, do not rely on WRITE PROTECT alone. */
	if (had_disk && (poll->needs_step || !drive->profile.quiet_step))
		look_closer(poll, RECHECK_MS, SWAP_MS);
}

/* READY and INDEX say nothing while the motor is off. */
static void poll_by_turning(struct shugart_unit *unit)
{
	struct shugart_drive *drive = &unit->drive;
	bool was_ready = drive->ready_at, was_on = drive->motor_on;
	bool had_disk = unit->media >= SHUGART_MEDIA_PRESENT;

	shugart_media_sense(unit);
	if (!check_is_due(unit) && unit->media != SHUGART_MEDIA_UNKNOWN &&
	    (!was_ready || drive->ready_at))
		return;
	if (unit->stale || drive->unresponsive)
		return;

	drive->ready_at = 0;
	drive->watched_at = 0;
	if (unit->media >= SHUGART_MEDIA_BLANK)
		shugart_media_ready(unit);
	else
		shugart_media_find(unit);
	if (had_disk && !was_on && !unit->event)
		shugart_unit_rest(unit);
	checked(unit, 0);
}

/* Selecting this drive would lift the head of another that is at work. */
static bool would_disturb(const struct shugart_unit *unit)
{
	const struct shugart_drive *selected = unit->bus->cable.selected;

	return selected && selected != &unit->drive &&
	       ktime_ms_delta(ktime_get(), unit->bus->worked_at) < WORKING_MS;
}

void shugart_poll(struct shugart_unit *unit)
{
	struct shugart_drive *drive = &unit->drive;

	if (unit->bus->parked || would_disturb(unit))
		return;
	/* A pin 34 that has never come on would have a disk found at each poll. */
	shugart_drive_select(drive);
	if (shugart_drive_latched(drive) || shugart_drive_reports_change(drive))
		poll_latch(unit);
	else
		poll_by_turning(unit);
}
