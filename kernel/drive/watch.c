// SPDX-License-Identifier: GPL-2.0
/*
 * Knowing whether the disk is still the same one. DISK CHANGE is a latch and
 * says so at any time. Without it, the disk is known only for as long as it is
 * seen turning with no break in which it could have been swapped. But WRITE PROTECT
 * changes as a disk leaves or passes its sensor, whether or not the motor runs.
 *
 * The drive must be selected.
 */
#include <linux/delay.h>

#include "drive/state.h"

/* Nobody can take a disk out and have another turning in less time than this. */
#define SWAP_MS 600
/* Renew the watch after this long, leaving time for a fruitless revolution and an index pulse. */
#define REFRESH_MS 150
#define LATCH_SAMPLES 2
#define LATCH_CLEAR_MS 50
/* Longer than any pulse that another line induces in the cable. */
#define GLITCH_US 20

bool shugart_drive_protected(struct shugart_drive *drive)
{
	bool on = shugart_cable_get(drive->cable->write_protect);

	if (on == drive->protect)
		return on;
	udelay(GLITCH_US);
	if (shugart_cable_get(drive->cable->write_protect) == on) {
		drive->protect = on;
		drive->protect_changed = true;
	}
	return on;
}

/* As of the last look, so the drive need not be selected. */
bool shugart_drive_was_protected(const struct shugart_drive *drive)
{
	return drive->protect;
}

/* A profile that states what pin 34 means is believed, whatever the drive seems to do. */
void shugart_drive_learn_pin34(struct shugart_drive *drive, enum shugart_pin34 pin34)
{
	if (drive->stated.pin34 == SHUGART_PIN34_AUTO)
		WRITE_ONCE(drive->profile.pin34, pin34);
}

static bool sample_pin34(struct shugart_drive *drive)
{
	bool on = shugart_cable_get(drive->cable->pin34);

	drive->pin34_seen_off |= !on;
	return on;
}

/* Has a disk been taken out since the last step? Until pin 34 is known, it may mean that. */
bool shugart_drive_latched(struct shugart_drive *drive)
{
	const u32 pin34 = drive->profile.pin34;
	bool on = (pin34 == SHUGART_PIN34_DISK_CHANGE || pin34 == SHUGART_PIN34_AUTO) &&
		  sample_pin34(drive);

	drive->changed |= on && !drive->latch_samples;
	/* A working latch stays on until a step, unlike a glitch or a line that was stuck. */
	if (!on && pin34 != SHUGART_PIN34_READY && drive->latch_samples == LATCH_SAMPLES &&
	    ktime_ms_delta(ktime_get(), drive->pulsed_at) < LATCH_CLEAR_MS) {
		drive->latch_seen = true;
		shugart_drive_learn_pin34(drive, SHUGART_PIN34_DISK_CHANGE);
	}
	drive->latch_samples = on ? min_t(u32, drive->latch_samples + 1, LATCH_SAMPLES) : 0;
	return on;
}

/* Has a disk been taken out since the last call, even if a step has cleared the latch? */
bool shugart_drive_take_change(struct shugart_drive *drive)
{
	bool changed = shugart_drive_latched(drive) || drive->changed;

	drive->changed = false;
	return changed;
}

/* A broken wire also says "no change", so the latch counts only once it has been seen to work. */
bool shugart_drive_reports_change(const struct shugart_drive *drive)
{
	return drive->profile.pin34 == SHUGART_PIN34_DISK_CHANGE && drive->latch_seen;
}

/* WRITE PROTECT counts as a sign of a swap only where DISK CHANGE does not work. */
static bool protect_shows_change(struct shugart_drive *drive)
{
	if (shugart_drive_reports_change(drive))
		return false;
	shugart_drive_protected(drive);
	return drive->protect_changed;
}

/* Has WRITE PROTECT shown a disk to move since the last call? */
bool shugart_drive_take_movement(struct shugart_drive *drive)
{
	bool moved = protect_shows_change(drive);

	drive->protect_changed = false;
	return moved;
}

static bool seen_within(const struct shugart_drive *drive, u32 ms)
{
	return drive->seen_at && ktime_ms_delta(ktime_get(), drive->seen_at) < ms;
}

/* From now on the disk counts as known, for as long as it is seen often enough. */
void shugart_drive_begin_watch(struct shugart_drive *drive)
{
	drive->seen_at = ktime_get();
}

/* The disk must be revalidated, unless DISK CHANGE works. */
void shugart_drive_end_watch(struct shugart_drive *drive)
{
	drive->seen_at = 0;
}

/* Refresh the last-seen time, unless it has expired; then the disk must be revalidated. */
void shugart_drive_note_turning(struct shugart_drive *drive)
{
	if (seen_within(drive, SWAP_MS))
		drive->seen_at = ktime_get();
}

/* Returns true if READY vouches for the disk. One that was never off may be a shorted wire. */
static bool sense_ready(struct shugart_drive *drive)
{
	if (drive->profile.pin34 != SHUGART_PIN34_READY || !drive->ready_at || drive->hard_sectored)
		return false;
	if (!sample_pin34(drive)) {
		drive->ready_at = 0;
		drive->seen_at = 0;
		return false;
	}
	if (drive->stated.pin34 != SHUGART_PIN34_READY && !drive->pin34_seen_off)
		return false;
	shugart_drive_note_turning(drive);
	return true;
}

/* Is it sure that the disk has not been swapped unnoticed? */
bool shugart_drive_watched(struct shugart_drive *drive)
{
	sense_ready(drive);
	return shugart_drive_reports_change(drive) || seen_within(drive, SWAP_MS);
}

/* Is there a watch that only seeing the disk turn can keep up? */
bool shugart_drive_watch_needs_turns(struct shugart_drive *drive)
{
	return !shugart_drive_reports_change(drive) && !sense_ready(drive) && drive->ready_at &&
	       seen_within(drive, SWAP_MS);
}

/* Must the disk be seen turning soon, for the watch not to expire? */
bool shugart_drive_watch_is_due(struct shugart_drive *drive)
{
	return shugart_drive_watch_needs_turns(drive) && !seen_within(drive, REFRESH_MS);
}

/*
 * Call every few ms while the disk stands still after a write. Returns false if it has left. WRITE
 * PROTECT shows that of any disk that can be written, but does not keep up the watch by itself.
 */
bool shugart_drive_watch_pause(struct shugart_drive *drive)
{
	sense_ready(drive);
	if (shugart_drive_latched(drive) || drive->changed || protect_shows_change(drive) ||
	    !drive->ready_at)
		return false;
	if (drive->profile.pin34 == SHUGART_PIN34_READY || drive->disk_has_paused)
		shugart_drive_note_turning(drive);
	return true;
}

/* Is there any reason to doubt the disk that was there a moment ago? */
bool shugart_drive_disturbed(struct shugart_drive *drive)
{
	return shugart_drive_latched(drive) || drive->changed || protect_shows_change(drive) ||
	       !shugart_drive_watched(drive);
}
