// SPDX-License-Identifier: GPL-2.0
/* Gets the disk turning and identified, and makes sure that it is the same one. */
#include "media/state.h"

#define TRIES 6
/*
 * Work with raw flux waits no longer for a disk's shape. FloppyBridge gives up on the server after
 * 4.8 s, and the last look, a seek and the work itself are still to come.
 */
#define FLUX_PATIENCE_MS 2200

static const char stale[] = "the disk was changed while in use; close or unmount the device";
static const char latch_stays_on[] = "no disk: DISK CHANGE stays on";
static const char latch_came_on[] =
	"pin 34 came on: the disk has left, or the drive has READY there and needs pin34=ready";

static int check_usable(struct shugart_medium *medium)
{
	if (medium->parked)
		return shugart_fail(medium->log, -ESHUTDOWN, "the system is going down");
	shugart_medium_sense(medium);
	return medium->state.stale ? shugart_fail(medium->log, -ESTALE, stale) : 0;
}

/*
 * Recalibrate if DISK CHANGE is on, and fail if it stays on. A head whose place is not known is
 * recalibrated while the motor starts; once the disk is up to speed, that is left to the next seek.
 */
static int find_disk(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	int err = 0;

	if ((shugart_drive_position(drive) == SHUGART_POSITION_UNKNOWN &&
	     !shugart_drive_is_ready(drive)) ||
	    shugart_drive_latched(drive))
		err = shugart_drive_recalibrate(drive);
	if (err)
		return err;
	if (shugart_drive_latched(drive) && !shugart_drive_pin34_is_unproved(drive)) {
		shugart_medium_sense(medium);
		return shugart_fail(medium->log, -ENOMEDIUM, latch_stays_on);
	}
	return 0;
}

static int find_turning_disk(struct shugart_medium *medium)
{
	struct shugart_drive *drive = medium->drive;
	int err;

	shugart_drive_start(drive);
	/* A disk that has only just gone in is not up to speed. */
	if (medium->state.media < SHUGART_MEDIA_PRESENT || !shugart_drive_watched(drive))
		shugart_drive_note_start(drive);
	err = find_disk(medium);
	if (err)
		return err;

	err = shugart_drive_spin_up(drive);
	shugart_drive_test_pin34(drive, !err);
	if (shugart_drive_take_change(drive)) {
		shugart_medium_lost(medium);
		return shugart_fail(medium->log, -ENOMEDIUM, err ? latch_stays_on : latch_came_on);
	}
	/* With the latch off, the disk is there, but its door may be open. */
	if (err && !shugart_drive_reports_change(drive))
		shugart_medium_lost(medium);
	return err;
}

/* Have some disk turning, which is the known one as far as pin 34 can tell. */
int shugart_medium_find_disk(struct shugart_medium *medium)
{
	int err = check_usable(medium);

	if (err)
		return err;
	err = find_turning_disk(medium);
	if (err) {
		shugart_medium_stop_motor(medium);
		return err;
	}
	shugart_drive_note_use(medium->drive);
	shugart_medium_arrived(medium);
	return 0;
}

/* As shugart_medium_find_disk(), with no index pulses to show that the disk turns. */
int shugart_medium_find_disk_blind(struct shugart_medium *medium)
{
	int err = check_usable(medium) ?: find_disk(medium);

	if (err)
		return err;
	shugart_drive_spin_up_blind(medium->drive);
	shugart_drive_note_use(medium->drive);
	if (shugart_drive_latched(medium->drive) &&
	    shugart_drive_pin34_is_unproved(medium->drive)) {
		shugart_drive_test_pin34(medium->drive, !shugart_index_wait(medium->drive));
		if (shugart_drive_latched(medium->drive))
			return shugart_fail(medium->log, -ENOMEDIUM, latch_stays_on);
	}
	medium->read_blind = true;
	return 0;
}

/* Has enough been seen of the disk that another could be told from it? */
static bool is_known(const struct shugart_medium *medium)
{
	u32 numbers[SHUGART_FINGERPRINT_TRACKS];

	return medium->state.media > SHUGART_MEDIA_PRESENT || medium->sketch.made ||
	       shugart_fingerprint_choose(&medium->fingerprint, numbers);
}

/* Unless @deadline is KTIME_MAX, a sketch will do for the disk's shape. */
static int get_ready(struct shugart_medium *medium, ktime_t deadline)
{
	u32 tries;
	int err;

	for (tries = 0; tries < TRIES; tries++) {
		err = shugart_medium_find_disk(medium);
		if (err)
			return err;

		if (is_known(medium) && !shugart_drive_watched(medium->drive)) {
			err = shugart_medium_revalidate(medium);
		} else if (medium->state.media == SHUGART_MEDIA_PRESENT &&
			   (!medium->sketch.made || deadline == KTIME_MAX)) {
			err = shugart_medium_identify(medium, deadline);
		} else {
			if (medium->user_map.cylinders)
				shugart_map_set_period(&medium->map,
						       shugart_index_period(medium->drive));
			return 0;
		}
		if (err && !shugart_is_outcome(err))
			return err;
	}
	return shugart_fail(medium->log, -EIO,
			    "the disk will not stay put long enough to be identified");
}

/* Have the disk turning and identified, and be sure that it is the same one. */
int shugart_medium_ready(struct shugart_medium *medium)
{
	return get_ready(medium, KTIME_MAX);
}

/* As shugart_medium_ready(), but a disk that is slow to identify gets only a sketch. */
int shugart_medium_ready_for_flux(struct shugart_medium *medium)
{
	return get_ready(medium, ktime_add_ms(ktime_get(), FLUX_PATIENCE_MS));
}

/* As shugart_medium_ready(), for work that goes by the map, and so needs its density and speed. */
int shugart_medium_ready_as_mapped(struct shugart_medium *medium)
{
	shugart_medium_use_map_density(medium);
	return shugart_medium_ready(medium);
}

/* As shugart_medium_ready(), but leaves the motor off if DISK CHANGE vouches for the disk. */
int shugart_medium_ready_lazily(struct shugart_medium *medium)
{
	if (!medium->parked)
		shugart_medium_sense(medium);
	if (medium->state.media >= SHUGART_MEDIA_BLANK &&
	    shugart_drive_reports_change(medium->drive))
		return 0;
	return shugart_medium_ready(medium);
}
