// SPDX-License-Identifier: GPL-2.0
/* Selecting a drive, turning its disk, and waiting until its head can be used. */
#include <linux/delay.h>

#include "codec/track.h"
#include "drive/drive.h"
#include "flux/line.h"

#define SELECT_US 5 /* 0.5 in the datasheets; open collectors rise slowly */
#define SIDE_US 100
/* Drives hold back INDEX and READY this much longer than they take to start. */
#define READY_LAG_MS 600
#define READY_POLL_NS (5 * NSEC_PER_MSEC)

void shugart_drive_set_profile(struct shugart_drive *drive, const struct shugart_profile *profile)
{
	drive->profile = *profile;
	drive->position = SHUGART_POSITION_UNKNOWN;
	drive->unresponsive = false;
	drive->single_speed = false;
	drive->high_density = shugart_drive_has_density(drive, true);
}

static bool wants_pin4(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;

	return drive->motor_on &&
	       (profile->in_use || profile->head_load == SHUGART_HEAD_LOAD_PIN4 ||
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
	shugart_cable_set(cable, &cable->in_use, wants_pin4(drive));
}

bool shugart_drive_has_density(const struct shugart_drive *drive, bool high)
{
	return drive->profile.densities !=
	       (high ? SHUGART_DENSITIES_DOUBLE : SHUGART_DENSITIES_HIGH);
}

/* An unknown drive gives itself away by turning at 360 rpm. */
bool shugart_drive_is_96tpi(const struct shugart_drive *drive)
{
	if (drive->profile.tpi)
		return drive->profile.tpi == 96;
	return drive->period_ns && !drive->single_speed;
}

/* Select the drive, and ask for its motor and its density without waiting. */
void shugart_drive_start(struct shugart_drive *drive)
{
	struct shugart_cable *cable = drive->cable;
	bool low_is_high = drive->profile.pin2 == SHUGART_PIN2_LOW_IS_HIGH;

	if (!drive->motor_on) {
		shugart_boost_get(&cable->boost);
		drive->motor->users++;
		shugart_cable_set(cable, drive->motor, true);
		drive->motor_on = true;
		shugart_drive_restart(drive);
	}
	shugart_drive_select(drive);
	if (drive->profile.pin2 != SHUGART_PIN2_NONE)
		shugart_cable_set(cable, &cable->density, drive->high_density == low_is_high);
}

/* Take the disk to have started turning only now. */
void shugart_drive_restart(struct shugart_drive *drive)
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
	drive->motor_on = false;
	drive->ready_at = 0;
	drive->watched_at = 0;
	shugart_boost_put(&drive->cable->boost);
}

/* Pin 2 reaches every drive, so another drive's needs may change this one's. */
static ktime_t speed_steady_at(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;
	ktime_t at = ktime_add_ms(drive->started_at, profile->spin_up_ms);

	if (!profile->speed_change_ms || drive->single_speed)
		return at;
	return max(at, ktime_add_ms(drive->cable->density.changed_at, profile->speed_change_ms));
}

static int wait_for_ready(struct shugart_drive *drive, ktime_t deadline)
{
	/* A drive cannot tell that a hard-sectored disk is ready. */
	if (drive->profile.pin34 != SHUGART_PIN34_READY || drive->hard_sectored)
		return 0;
	while (!shugart_cable_get(drive->cable->pin34)) {
		if (ktime_after(ktime_get(), deadline))
			return shugart_drive_fail(drive, -ENOMEDIUM,
						  "the disk turns, but pin 34 does not say READY");
		shugart_sleep_ns(READY_POLL_NS);
	}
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
	shugart_sleep_until(steady);
	shugart_drive_settle(drive);
	err = shugart_index_measure(drive, ktime_add_ms(steady, READY_LAG_MS));
	if (!err)
		err = wait_for_ready(drive, ktime_add_ms(ktime_get(), READY_LAG_MS));
	if (err)
		return err;

	/* The first pulse may have been cut short, as the drive unmasked it. */
	drive->period_exact = false;
	drive->ready_at = ktime_get();
	/* A drive with two speeds uses the faster for high density. */
	if (drive->high_density && !drive->profile.tpi)
		drive->single_speed = !shugart_period_is_360(drive->period_ns);
	return 0;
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

/* The write precompensation for the track under the head, in nanoseconds. */
u32 shugart_drive_precomp(const struct shugart_drive *drive)
{
	const struct shugart_profile *profile = &drive->profile;

	return drive->position >= (int)profile->precomp_cylinder ? profile->precomp_ns : 0;
}

/* Call as soon as WRITE GATE has been released. */
void shugart_drive_wrote(struct shugart_drive *drive)
{
	drive->cable->erased_at = ktime_add_us(ktime_get(), drive->profile.erase_us);
}
