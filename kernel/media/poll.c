// SPDX-License-Identifier: GPL-2.0
/*
 * Notices disks coming and going while nobody uses the drive. A poll selects
 * the drive for some microseconds, too briefly to light its lamp or load its
 * head. Only a sign of activity leads to anything that can be heard.
 */
#include "media/state.h"

/* WRITE PROTECT flickers while a disk slides past its sensor. */
#define STEADY_MS 300
/* Once a disk is in, it may take this long until the lever is closed. */
#define LEVER_MS 8000
/* For this long after a disk has left, another is likely to follow. */
#define SWAP_MS 20000
#define RECHECK_MS 1000
/* Between two starts of the motor for a client that polls an empty drive. */
#define RESPIN_MS 3000

static void look_closer(struct shugart_poll *poll, u32 from_ms, u32 until_ms)
{
	poll->check_at = ktime_add_ms(ktime_get(), from_ms);
	poll->check_until = ktime_add_ms(ktime_get(), until_ms);
}

static bool check_is_due(struct shugart_medium *medium)
{
	bool protect = shugart_drive_protected(medium->drive);
	struct shugart_poll *poll = &medium->poll;

	if (poll->has_looked && protect != poll->protect)
		look_closer(poll, STEADY_MS, LEVER_MS);
	poll->has_looked = true;
	poll->protect = protect;
	return poll->check_at && ktime_after(ktime_get(), poll->check_at);
}

static void checked(struct shugart_medium *medium, u32 again_ms)
{
	struct shugart_poll *poll = &medium->poll;

	if (medium->state.media >= SHUGART_MEDIA_PRESENT ||
	    ktime_after(ktime_get(), poll->check_until))
		poll->check_at = 0;
	else
		poll->check_at = ktime_add_ms(ktime_get(), again_ms);
}

/*
 * Take a quiet step, or else a real one if a check is @due or the head is not at track 00.
 * Returns true if that cleared DISK CHANGE.
 */
static bool clear_latch(struct shugart_medium *medium, bool due)
{
	struct shugart_drive *drive = medium->drive;
	struct shugart_poll *poll = &medium->poll;

	if (shugart_drive_profile(drive)->quiet_step && !poll->needs_step &&
	    shugart_drive_quiet_step(drive) && !shugart_drive_latched(drive))
		return true;
	if (!due && !shugart_drive_position(drive))
		return false;

	if (shugart_drive_recalibrate(drive) || shugart_drive_latched(drive))
		return false;
	/* A quiet step has just failed where a real one works. */
	poll->needs_step |= due;
	return true;
}

static void poll_latch(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	struct shugart_poll *poll = &medium->poll;
	bool had_disk = medium->state.media >= SHUGART_MEDIA_PRESENT;
	bool due;

	shugart_medium_sense(medium);
	due = check_is_due(medium);
	if (medium->state.media >= SHUGART_MEDIA_PRESENT) {
		poll->check_at = 0;
		return;
	}
	if (had_disk)
		shugart_medium_stop_motor(medium);
	if (medium->state.stale || shugart_drive_unresponsive(drive))
		return;

	shugart_drive_select(drive);
	if (!shugart_drive_latched(drive) && !shugart_drive_reports_change(drive))
		return;
	if (clear_latch(medium, due && !shugart_drive_position(drive))) {
		shugart_drive_note_start(drive);
		shugart_medium_arrived(medium);
	} else if (!shugart_drive_unresponsive(drive) && shugart_drive_pin34_needs_test(drive)) {
		/* Only a turning disk can tell READY from DISK CHANGE. */
		shugart_medium_find_disk(medium);
	}
	if (due)
		checked(medium, RECHECK_MS);
	/* Where only real steps work, do not rely on WRITE PROTECT alone. */
	if (had_disk && (poll->needs_step || !shugart_drive_profile(drive)->quiet_step))
		look_closer(poll, RECHECK_MS, SWAP_MS);
}

/* Without DISK CHANGE, looking for a disk takes the motor, as READY and INDEX need it on. */
static void poll_by_turning(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	bool was_ready = shugart_drive_is_ready(drive), was_on = shugart_drive_motor_on(drive);
	bool had_disk = medium->state.media >= SHUGART_MEDIA_PRESENT;

	shugart_medium_sense(medium);
	if (!check_is_due(medium) && medium->state.media != SHUGART_MEDIA_UNKNOWN &&
	    (!was_ready || shugart_drive_is_ready(drive)))
		return;
	if (medium->state.stale || shugart_drive_unresponsive(drive))
		return;

	shugart_drive_forget_ready(drive);
	shugart_drive_end_watch(drive);
	if (medium->state.operated && medium->state.media >= SHUGART_MEDIA_PRESENT)
		shugart_medium_ready_for_flux(medium);
	else if (medium->state.media >= SHUGART_MEDIA_BLANK)
		shugart_medium_ready(medium);
	else
		shugart_medium_find_disk(medium);
	if (had_disk && !was_on && !medium->state.event)
		shugart_medium_stop_motor(medium);
	checked(medium, 0);
}

void shugart_medium_poll(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;

	if (medium->parked || shugart_drive_would_disturb(drive))
		return;
	/* Go by DISK CHANGE only once it has come on, or an empty drive could seem full. */
	shugart_drive_select(drive);
	if (shugart_drive_latched(drive) || shugart_drive_reports_change(drive))
		poll_latch(medium);
	else
		poll_by_turning(medium);
}

/* Start the motor, which makes far less noise than a step, and listen for index pulses. */
static bool has_turning_disk(struct shugart_medium *medium)
{
	bool turns = !shugart_drive_spin_up(medium->drive);

	if (!turns)
		shugart_medium_stop_motor(medium);
	medium->poll.spin_at = ktime_add_ms(ktime_get(), RESPIN_MS);
	medium->poll.spun_for = medium->state.generation;
	return turns;
}

/* Might a drive that seems empty have a disk that no poll has shown? */
static bool may_hide_disk(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	const struct shugart_poll *poll = &medium->poll;

	if (shugart_drive_latched(drive))
		return (!shugart_drive_profile(drive)->quiet_step || poll->needs_step) &&
		       (poll->protect || !poll->spin_at);
	/* If the last disk left in the middle of a read, the next may have gone in unseen. */
	return medium->state.media == SHUGART_MEDIA_ABSENT &&
	       !shugart_drive_reports_change(drive) &&
	       (poll->protect || poll->spun_for != medium->state.generation);
}

/*
 * Somebody is waiting for a disk, and may ask several times a second. A protected 3.5-inch disk
 * goes in with no change of WRITE PROTECT, so without a quiet step only the motor can find it.
 */
void shugart_medium_poll_now(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	struct shugart_poll *poll = &medium->poll;
	const bool was_protected = poll->protect;

	shugart_medium_poll(medium);
	/* The asker may not ask again, so do not wait for WRITE PROTECT to be steady. */
	if (poll->protect != was_protected && poll->check_at) {
		look_closer(poll, 0, LEVER_MS);
		shugart_medium_poll(medium);
	}
	if (!shugart_drive_is_selected(drive) || !may_hide_disk(medium) ||
	    ktime_before(ktime_get(), poll->spin_at) || medium->state.stale ||
	    !has_turning_disk(medium))
		return;
	look_closer(poll, 0, 0);
	shugart_medium_poll(medium);
}
