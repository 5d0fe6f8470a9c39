// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a disk's density, and sets the drive up for it. That is also how the drive shows what pins
 * 2 and 4 mean to it.
 */
#include "media/state.h"

/* The outer tracks wear most, so one further in is tried too. */
#define INNER_POSITION 20

/* Listen to a few tracks. SHUGART_NO_ID if none has an ID; then @sight has only the density. */
int shugart_medium_scout(struct shugart_medium *medium, struct shugart_sight *sight)
{
	static const u8 positions[] = { 0, 2, INNER_POSITION };
	int err = SHUGART_NO_ID;
	u32 i;

	*sight = (struct shugart_sight){};
	for (i = 0; i < ARRAY_SIZE(positions) && err == SHUGART_NO_ID; i++) {
		struct shugart_sight here;

		err = shugart_listen(medium->channel, positions[i], 0, &here);
		if (!err || !sight->density)
			*sight = here;
	}
	return err;
}

/* As shugart_medium_scout(). If there is only noise, the head may be waiting for pin 4. */
static int scout_with_head_loaded(struct shugart_medium *medium, struct shugart_sight *sight)
{
	int err = shugart_medium_scout(medium, sight);
	bool by_pin4 = false;

	if (err == SHUGART_NO_ID && !sight->density && shugart_drive_try_pin4(medium->drive)) {
		err = shugart_listen(medium->channel, INNER_POSITION, 0, sight);
		by_pin4 = true;
	}
	if (sight->density)
		shugart_drive_learn_reading(medium->drive, by_pin4);
	return err == SHUGART_NO_ID && by_pin4 && sight->density ?
		       shugart_medium_scout(medium, sight) :
		       err;
}

/* There were no IDs, so try the drive's other density: if @hurried, only where the head is. */
static int scout_other_density(struct shugart_medium *medium, bool hurried,
			       struct shugart_sight *sight)
{
	const bool was_high = shugart_drive_high_density(medium->drive);
	struct shugart_sight other;
	int err;

	if (!shugart_drive_has_density(medium->drive, !was_high))
		return SHUGART_NO_ID;
	shugart_drive_set_density(medium->drive, !was_high);
	err = hurried ? shugart_listen(medium->channel, INNER_POSITION, 0, &other) :
			shugart_medium_scout(medium, &other);
	/* The filter for high density can add pulses to a disk of double density. */
	if (!err || !sight->density || (other.density && was_high))
		*sight = other;
	return err;
}

/* There were no IDs at 300 rpm. If there are some at 360, a low pin 2 is what reads this disk. */
static int scout_at_360(struct shugart_medium *medium, struct shugart_sight *sight)
{
	struct shugart_sight other;
	int err;

	if (!shugart_drive_may_speed_up(medium->drive) || !shugart_drive_try_360(medium->drive))
		return SHUGART_NO_ID;
	err = shugart_medium_scout(medium, &other);
	shugart_drive_end_360(medium->drive);
	if (err)
		return err;
	*sight = other;
	shugart_drive_learn_pin2(medium->drive, SHUGART_PIN2_LOW_IS_HIGH);
	shugart_drive_set_density(medium->drive, true);
	return 0;
}

/*
 * IDs have been found in a 5.25-inch drive whose pin 2 is set as a PC would set it, and the drive
 * has been told their density. @as_set: it was set to that already. @second_try: there were no IDs
 * with the pin the other way.
 */
static int learn_polarity(struct shugart_medium *medium, bool as_set, bool second_try)
{
	struct shugart_drive *drive = medium->drive;
	struct shugart_sight again;
	int err = 0;

	/* At 300 rpm it is a drive with two speeds, which has slowed down with the pin low. */
	if (!as_set && shugart_period_is_360(shugart_index_period(drive)))
		err = second_try ? SHUGART_NO_ID : shugart_medium_scout(medium, &again);
	if (err == SHUGART_NO_ID) {
		shugart_drive_learn_pin2(drive, SHUGART_PIN2_LOW_IS_HIGH);
		return 0;
	}
	/* Double density may read either way, so it proves nothing unless the speed has dropped. */
	if (!err && (shugart_drive_high_density(drive) || second_try ||
		     !shugart_period_is_360(shugart_index_period(drive))))
		shugart_drive_learn_pin2(drive, SHUGART_PIN2_LOW_IS_DOUBLE);
	return err;
}

/* Set the drive to the density of the IDs in @sight, and learn from how they were found. */
static int settle_density(struct shugart_medium *medium, const struct shugart_sight *sight,
			  bool second_try)
{
	struct shugart_drive *drive = medium->drive;
	const bool high = sight->density == SHUGART_DENSITY_HIGH;
	const bool as_set = high == shugart_drive_high_density(drive);
	const bool at_300 = !shugart_period_is_360(shugart_index_period(drive));

	shugart_drive_set_density(drive, high);
	/* A three-mode drive can pass for an inverted one, until it reads a 1.44M disk. */
	if (high && at_300 && !shugart_mode_is_slowed(sight->mode) &&
	    shugart_drive_profile(drive)->pin2 == SHUGART_PIN2_LOW_IS_HIGH)
		shugart_drive_learn_pin2(drive, SHUGART_PIN2_THREE_MODE);
	if (!high && at_300)
		shugart_drive_begin_pin2_trial(drive);
	if (!shugart_drive_pin2_is_open(drive) || !shugart_drive_pin2_matters(drive))
		return 0;
	return learn_polarity(medium, as_set, second_try);
}

/* Returns SHUGART_NO_ID unless the head steps from one of the disk's cylinders to the next. */
static int check_track_pitch(struct shugart_medium *medium)
{
	struct shugart_sight sight;
	int err = shugart_listen(medium->channel, INNER_POSITION, 0, &sight);

	return err ?: sight.id.cylinder == INNER_POSITION ? 0 : SHUGART_NO_ID;
}

/* The disk is for 360 rpm, and has been found at 300. The drive may be able to do better. */
static int meet_slowed_disk(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	int err = shugart_drive_spin_up(drive);

	/* A 5.25-inch drive with two speeds has sped up for high density. */
	if (err || shugart_period_is_360(shugart_index_period(drive)))
		return err;
	if (shugart_drive_try_360(drive)) {
		shugart_drive_learn_pin2(drive, SHUGART_PIN2_THREE_MODE);
		return 0;
	}
	/* High density is taken to show 80 cylinders, but the disk may be in the wrong drive. */
	err = shugart_drive_travel(drive).sure < SHUGART_LONG_DRIVE ? check_track_pitch(medium) : 0;
	medium->slowed = !err;
	return err;
}

/*
 * Returns SHUGART_NO_ID if the disk has none, which is less sure if @hurried. Either way, the drive
 * is left at its @density.
 */
int shugart_medium_find_density(struct shugart_medium *medium, bool hurried,
				enum shugart_density *density)
{
	struct shugart_drive *drive = medium->drive;
	struct shugart_sight sight;
	bool second_try;
	int err;

	/* An earlier attempt may have been broken off by the very change of speed. */
	shugart_drive_end_pin2_trial(drive);
	shugart_drive_end_360(drive);
	err = scout_with_head_loaded(medium, &sight);
	second_try = err == SHUGART_NO_ID;
	if (second_try)
		err = shugart_drive_pin2_matters(drive) ?
			      scout_other_density(medium, hurried, &sight) :
			      scout_at_360(medium, &sight);
	*density = sight.density;
	if (err) {
		if (*density)
			shugart_drive_set_density(drive, *density == SHUGART_DENSITY_HIGH);
		return err;
	}
	err = settle_density(medium, &sight, second_try);
	return !err && shugart_mode_is_slowed(sight.mode) ? meet_slowed_disk(medium) : err;
}

/*
 * Call with the disk turning, before a write. Pin 2 stays high at 300 rpm while a disk has no
 * IDs, but a drive may go by it for its write current. Returns true if the disk must be made ready
 * again, because trying the pin has taken time.
 */
bool shugart_medium_try_pin2_for_write(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;

	if (shugart_drive_high_density(drive) || !shugart_drive_may_speed_up(drive))
		return false;
	/* A blank disk could be one of high density, which a three-mode drive speeds up too. */
	if (shugart_drive_try_360(drive) && medium->density == SHUGART_DENSITY_DOUBLE)
		shugart_drive_learn_pin2(drive, SHUGART_PIN2_LOW_IS_HIGH);
	shugart_drive_end_360(drive);
	return true;
}

/* The mode in which a track that a map has in @mode passes this drive's head. */
struct shugart_mode shugart_medium_mode(const struct shugart_medium *medium,
					struct shugart_mode mode)
{
	return medium->slowed ? shugart_mode_slowed(mode) : mode;
}

static bool fits_at_360(const struct shugart_track_map *track)
{
	u32 ns = 0, slot;

	for (slot = 0; slot < track->count; slot++)
		ns += shugart_sector_timing(track->mode, track->sector[slot].id.size_code).span_ns;
	/* The gaps need a little more. */
	return ns + ns / 32 <= SHUGART_PERIOD_360_NS;
}

/*
 * A new @track on a disk for 360 rpm is recorded for that speed, unless it is too long for it.
 * Returns true if the disk is taken to be for 300 rpm from now on.
 */
bool shugart_medium_fit_new_track(struct shugart_medium *medium, struct shugart_track_map *track)
{
	const bool was_slowed = medium->slowed;

	if (shugart_mode_is_high(track->mode) && fits_at_360(track)) {
		track->mode = shugart_medium_mode(medium, track->mode);
		return false;
	}
	medium->slowed = false;
	return shugart_drive_end_360(medium->drive) || was_slowed;
}
