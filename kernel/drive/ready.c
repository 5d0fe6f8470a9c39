// SPDX-License-Identifier: GPL-2.0
/* Waiting until the disk turns steadily and the head can be used. */
#include "drive/state.h"
#include "lib/sleep.h"

#define SIDE_US 100
/* Drives hold back INDEX and READY this much longer than they take to start. */
#define READY_LAG_MS 600
#define READY_POLL_NS (5 * NSEC_PER_MSEC)

/* Pin 2 reaches every drive, so setting it for another drive may change this one's speed. */
static ktime_t speed_steady_at(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;
	ktime_t at = ktime_add_ms(drive->started_at, profile->spin_up_ms);

	if (!profile->speed_change_ms || drive->speed_ignores_pin2 ||
	    (drive->single_speed && profile->pin2 == SHUGART_PIN2_LOW_IS_DOUBLE))
		return at;
	return max(at, shugart_drive_speed_changed_by(drive));
}

/* Watch WRITE PROTECT meanwhile, as a disk can be swapped while a motor starts. */
static void wait_and_watch(struct shugart_drive *drive, ktime_t until)
{
	while (ktime_before(ktime_get(), until)) {
		shugart_drive_protected(drive);
		shugart_sleep_until(min(until, ktime_add_ms(ktime_get(), SHUGART_PROTECT_POLL_MS)));
	}
}

static int wait_for_ready(struct shugart_drive *drive, ktime_t deadline)
{
	/* A drive cannot tell that a hard-sectored disk is ready. */
	if (drive->profile.pin34 != SHUGART_PIN34_READY || drive->hard_sectored)
		return 0;
	while (!shugart_cable_get(drive->cable->pin34) && ktime_before(ktime_get(), deadline))
		shugart_sleep_ns(READY_POLL_NS);
	if (shugart_cable_get(drive->cable->pin34))
		return 0;
	if (drive->stated.pin34 == SHUGART_PIN34_READY)
		return shugart_fail(drive->log, -ENOMEDIUM,
				    "the disk turns, but pin 34 does not say READY");
	/* It only seemed to be READY. */
	shugart_drive_learn_pin34(drive, SHUGART_PIN34_AUTO);
	return 0;
}

/* Returns once the disk is known to turn steadily, at a known speed. */
int shugart_drive_spin_up(struct shugart_drive *drive)
{
	ktime_t steady;
	int err;

	shugart_drive_start(drive);
	steady = speed_steady_at(drive);
	if (ktime_after(drive->ready_at, steady))
		return 0;

	drive->ready_at = 0;
	wait_and_watch(drive, steady);
	shugart_drive_settle(drive);
	err = shugart_index_measure(drive, ktime_add_ms(steady, READY_LAG_MS));
	if (!err)
		err = wait_for_ready(drive, ktime_add_ms(ktime_get(), READY_LAG_MS));
	if (err)
		return err;

	/* The drive may have unmasked INDEX in the middle of the first pulse. */
	drive->period_exact = false;
	drive->ready_at = ktime_get();
	/* A drive with two speeds uses the faster for high density. */
	if (drive->high_density && !drive->forced_low &&
	    (!drive->profile.tpi || drive->stated.pin2 == SHUGART_PIN2_AUTO))
		drive->single_speed = !shugart_period_is_360(drive->period_ns);
	return 0;
}

/* For a disk that gives no index pulses: wait as long as any drive may take. */
void shugart_drive_spin_up_blind(struct shugart_drive *drive)
{
	shugart_drive_start(drive);
	wait_and_watch(drive, ktime_add_ms(speed_steady_at(drive), READY_LAG_MS));
}

bool shugart_drive_is_ready(const struct shugart_drive *drive)
{
	return drive->ready_at;
}

/* The next spin-up times the rotation again. */
void shugart_drive_forget_ready(struct shugart_drive *drive)
{
	drive->ready_at = 0;
}

static ktime_t head_loaded_at(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;
	ktime_t at = drive->ready_at;

	if (profile->head_load == SHUGART_HEAD_LOAD_NONE || !at)
		return 0;
	if (profile->head_load != SHUGART_HEAD_LOAD_MOTOR)
		at = max3(at, drive->select->changed_at, drive->cable->in_use.changed_at);
	return ktime_add_ms(at, profile->head_load_ms);
}

/* Wait until READ DATA is valid and WRITE GATE is allowed. */
void shugart_drive_settle(struct shugart_drive *drive)
{
	struct shugart_cable *cable = drive->cable;
	ktime_t at = ktime_add_us(drive->stepped_at, drive->profile.settle_us);

	at = max3(at, cable->erased_at, head_loaded_at(drive));
	shugart_sleep_until(max(at, ktime_add_us(cable->side.changed_at, SIDE_US)));
}

/* Have an exact period, and an index pulse that is recent enough to predict from. */
int shugart_drive_time_rotation(struct shugart_drive *drive)
{
	if (drive->period_exact && ktime_get() - drive->index_at <= 2LL * drive->period_ns)
		return 0;
	shugart_drive_settle(drive);
	return drive->period_exact ? shugart_index_wait(drive) : shugart_index_measure(drive, 0);
}

/* Call as soon as WRITE GATE has been released. */
void shugart_drive_note_write(struct shugart_drive *drive)
{
	drive->cable->erased_at = ktime_add_us(ktime_get(), drive->profile.erase_us);
}
