// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out what a profile leaves open, from how the drive behaves. What is learned goes into the
 * profile in force, and lasts until another profile is stated. docs/drives.md has the rules.
 */
#include "drive/state.h"
#include "lib/sleep.h"

/* Two timings of one speed differ by less than one part in this many. */
#define SAME_SPEED_PARTS 50

/* Is pin 34 on, with nothing to tell whether that means no disk or a disk that is ready? */
bool shugart_drive_pin34_needs_test(struct shugart_drive *drive)
{
	return drive->profile.pin34 == SHUGART_PIN34_AUTO && shugart_drive_latched(drive);
}

/* A pin 34 that no step has ever cleared may be READY after all, whatever it has seemed to be. */
bool shugart_drive_pin34_is_unproved(const struct shugart_drive *drive)
{
	return drive->stated.pin34 == SHUGART_PIN34_AUTO && !drive->latch_seen;
}

/*
 * Call once the motor has had time to start; @turning says whether there are index pulses. If pin 34
 * is on, find out why. READY needs a turning disk, and a step with a disk in clears DISK CHANGE.
 */
void shugart_drive_test_pin34(struct shugart_drive *drive, bool turning)
{
	if (drive->stated.pin34 != SHUGART_PIN34_AUTO || !shugart_drive_latched(drive))
		return;
	if (!turning) {
		shugart_drive_learn_pin34(drive, SHUGART_PIN34_DISK_CHANGE);
		return;
	}
	if (shugart_drive_recalibrate(drive))
		return;
	shugart_drive_settle(drive);
	if (shugart_index_wait(drive) || !shugart_drive_latched(drive))
		return;

	shugart_drive_learn_pin34(drive, SHUGART_PIN34_READY);
	drive->latch_seen = false;
	drive->changed = false;
	shugart_drive_end_watch(drive);
}

/* Is the meaning of pin 2 still open, on a board that has that line? */
bool shugart_drive_pin2_is_open(const struct shugart_drive *drive)
{
	return drive->profile.pin2 == SHUGART_PIN2_AUTO && drive->cable->density.desc;
}

/* The pin gets its new level at the next spin-up. */
void shugart_drive_learn_pin2(struct shugart_drive *drive, enum shugart_pin2 pin2)
{
	if (drive->stated.pin2 != SHUGART_PIN2_AUTO)
		return;
	WRITE_ONCE(drive->profile.pin2, pin2);
	if (pin2 == SHUGART_PIN2_LOW_IS_HIGH) {
		drive->single_speed = false;
		drive->forced_low = false;
		drive->speed_ignores_pin2 = false;
	}
	drive->single_speed |= pin2 == SHUGART_PIN2_THREE_MODE;
}

/*
 * Could a low pin 2 make this disk turn at 360 rpm? A drive that turns at 300 while the pin is high
 * is usually a 3.5-inch one. But it may be a 5.25-inch one with two speeds and the pin inverted.
 */
bool shugart_drive_may_speed_up(const struct shugart_drive *drive)
{
	return shugart_drive_pin2_is_open(drive) && drive->single_speed && !drive->pin2_tried;
}

/*
 * The disk is turning at 300 rpm. Pull pin 2 low, and return true if that changes its speed. The pin
 * then stays low, until shugart_drive_end_360() or the next disk.
 */
bool shugart_drive_try_360(struct shugart_drive *drive)
{
	const u32 period = drive->period_ns;
	bool changes;

	if (drive->profile.pin2 != SHUGART_PIN2_THREE_MODE && !shugart_drive_may_speed_up(drive))
		return false;
	drive->pin2_tried = true;
	drive->forced_low = true;
	shugart_drive_start(drive);
	/* Some drives hold INDEX back while their speed changes. */
	changes = shugart_index_measure(drive, 0) ||
		  abs((s32)(drive->period_ns - period)) > period / SAME_SPEED_PARTS;
	if (changes) {
		shugart_drive_forget_ready(drive);
		changes = !shugart_drive_spin_up(drive) && shugart_period_is_360(drive->period_ns);
	}
	drive->forced_low = changes;
	drive->speed_ignores_pin2 = !changes;
	return changes;
}

/*
 * A disk of double density has been found at 300 rpm. Let pin 2 go low for it, and read on in the
 * hope that the speed stays. IDs at the same rate will show that it has, at no cost in time.
 */
void shugart_drive_begin_pin2_trial(struct shugart_drive *drive)
{
	if (!shugart_drive_may_speed_up(drive))
		return;
	drive->pin2_tried = true;
	drive->speed_ignores_pin2 = true;
	drive->pin2_on_trial = true;
	shugart_drive_start(drive);
}

/* An ID has passed at the rate for 300 rpm, some time after @since. */
void shugart_drive_pass_pin2_trial(struct shugart_drive *drive, ktime_t since)
{
	if (ktime_after(since, shugart_drive_speed_changed_by(drive)))
		drive->pin2_on_trial = false;
}

/* If no ID has decided the trial, time the disk. Returns false if pin 2 turns out to be inverted. */
bool shugart_drive_end_pin2_trial(struct shugart_drive *drive)
{
	if (!drive->pin2_on_trial)
		return true;
	drive->pin2_on_trial = false;
	shugart_sleep_until(shugart_drive_speed_changed_by(drive));
	shugart_drive_settle(drive);
	if (shugart_index_measure(drive, 0) || !shugart_period_is_360(drive->period_ns))
		return true;
	shugart_drive_learn_pin2(drive, SHUGART_PIN2_LOW_IS_HIGH);
	return false;
}

/* Returns true if the disk was being turned at 360 rpm. */
bool shugart_drive_end_360(struct shugart_drive *drive)
{
	const bool was_low = drive->forced_low;

	drive->forced_low = false;
	return was_low;
}

/*
 * Assert pin 4 from now on, in case the head is not loaded. Returns false if that is of no use: it
 * is asserted already, the drive's make is stated, or the drive has read without it.
 */
bool shugart_drive_try_pin4(struct shugart_drive *drive)
{
	if (drive->profile.tpi || drive->learned.reads || !drive->cable->in_use.desc ||
	    shugart_drive_wants_pin4(drive))
		return false;
	drive->learned.tries_pin4 = true;
	shugart_drive_select(drive);
	return true;
}

/* The drive has read flux. If @by_pin4, it had given none until pin 4 was asserted. */
void shugart_drive_learn_reading(struct shugart_drive *drive, bool by_pin4)
{
	drive->learned.reads = true;
	if (by_pin4)
		WRITE_ONCE(drive->profile.head_load, SHUGART_HEAD_LOAD_SELECT_AND_PIN4);
}

/*
 * Two heads are proved for good. One is not, as a disk can have the same on both sides, so the
 * profile in force does not get that.
 */
void shugart_drive_learn_heads(struct shugart_drive *drive, u32 heads)
{
	if (drive->profile.heads)
		return;
	drive->learned.one_head = heads == 1;
	if (heads == 2)
		WRITE_ONCE(drive->profile.heads, 2);
}

/* The drive has read a track that no drive of 40 cylinders could. */
void shugart_drive_learn_long_travel(struct shugart_drive *drive)
{
	drive->learned.long_travel = true;
}

/* The rotation has stood still for a time, as only an emulator's does. */
void shugart_drive_learn_pauses(struct shugart_drive *drive)
{
	drive->learned.pauses = true;
	drive->disk_has_paused = true;
}

bool shugart_drive_pauses(const struct shugart_drive *drive)
{
	return drive->learned.pauses;
}

/* The disk has left. A three-mode drive must not meet the next one with pin 2 low. */
void shugart_drive_forget_disk(struct shugart_drive *drive)
{
	drive->disk_has_paused = false;
	drive->pin2_tried = false;
	drive->pin2_on_trial = false;
	drive->forced_low = false;
	drive->speed_ignores_pin2 = false;
	if (!shugart_drive_pin2_matters(drive))
		drive->high_density = shugart_drive_has_density(drive, true);
}

/* Fill in what @status has about the kind of drive. */
void shugart_drive_status(const struct shugart_drive *drive, struct shugart_status *status)
{
	const struct shugart_learned *learned = &drive->learned;

	status->pin2 = drive->profile.pin2;
	status->pin34 = drive->profile.pin34;
	status->head_load = drive->profile.head_load;
	status->heads = drive->profile.heads ?: learned->one_head;
	if (shugart_drive_is_96tpi(drive))
		status->flags |= SHUGART_STATUS_96_TPI;
	if (shugart_drive_travel(drive).sure >= SHUGART_LONG_DRIVE)
		status->flags |= SHUGART_STATUS_80_CYLINDERS;
	if (learned->stepping == SHUGART_STEPS_WITH_MOTOR)
		status->flags |= SHUGART_STATUS_STEPS_NEED_MOTOR;
	if (learned->pauses)
		status->flags |= SHUGART_STATUS_PAUSES;
}
