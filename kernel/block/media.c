// SPDX-License-Identifier: GPL-2.0
/*
 * What is in the drive, and whether it is what its users think it is.
 *
 * A request does not say which disk it is meant for, and dirty pages, mounts and
 * half-done copies outlive a swap. So once a disk that was in use has left, the
 * device is stale: all I/O fails until everybody has closed it.
 */
#include "block/bus.h"
#include "block/trace.h"
#include "codec/formats.h"

static const char stale_fault[] = "the disk was changed while in use; close or unmount the device";
static const char pin34_fault[] =
	"pin 34 came on: the disk has left, or the drive has READY there and needs pin34=ready";

static void set_media(struct shugart_unit *unit, enum shugart_media media)
{
	WRITE_ONCE(unit->media, media);
	trace_shugart_media(unit->number, media, unit->stale);
}

/* Know nothing of the disk but that it is there. */
void shugart_media_forget(struct shugart_unit *unit)
{
	shugart_cache_drop(unit);
	shugart_ledger_clear(unit->ledger);
	shugart_rescue_stop_serving(unit);
	unit->found = (struct shugart_geometry){};
	unit->unknown_format = SHUGART_DENSITY_NONE;
	unit->pitch = (struct shugart_pitch){};
	unit->reshaped = false;
	if (unit->media > SHUGART_MEDIA_PRESENT)
		set_media(unit, SHUGART_MEDIA_PRESENT);
}

void shugart_media_lost(struct shugart_unit *unit)
{
	if (unit->media == SHUGART_MEDIA_ABSENT)
		return;
	if (unit->media != SHUGART_MEDIA_UNKNOWN) {
		unit->event = true;
		unit->generation++;
	}
	shugart_media_forget(unit);
	if (!unit->stated_for_good)
		unit->stated = (struct shugart_geometry){};
	unit->stale = unit->claimed;
	unit->warned_narrow = false;
	unit->stats.margin = 100;
	/* A stale device keeps its size: its readers need errors, not an end. */
	if (!unit->stale)
		set_capacity(unit->disk, 0);
	/* The drive may have lost power. */
	unit->drive.ready_at = 0;
	unit->drive.position = SHUGART_POSITION_UNKNOWN;
	set_media(unit, SHUGART_MEDIA_ABSENT);
}

void shugart_media_found(struct shugart_unit *unit)
{
	if (unit->media >= SHUGART_MEDIA_PRESENT)
		return;
	unit->event |= unit->media == SHUGART_MEDIA_ABSENT;
	set_media(unit, SHUGART_MEDIA_PRESENT);
}

/* Look at pin 34. Nothing moves. */
void shugart_media_sense(struct shugart_unit *unit)
{
	shugart_drive_select(&unit->drive);
	if (shugart_drive_take_change(&unit->drive))
		shugart_media_lost(unit);
	else
		shugart_drive_watched(&unit->drive);
}

static int find_turning_disk(struct shugart_unit *unit)
{
	struct shugart_drive *drive = &unit->drive;
	int err = 0;

	shugart_drive_start(drive);
	/* A disk that has only just gone in is not up to speed. */
	if (unit->media < SHUGART_MEDIA_PRESENT || !shugart_drive_watched(drive))
		shugart_drive_restart(drive);
	if (drive->position == SHUGART_POSITION_UNKNOWN || shugart_drive_latched(drive))
		err = shugart_drive_recalibrate(drive);
	if (err)
		return err;
	if (shugart_drive_latched(drive)) {
		shugart_media_sense(unit);
		return shugart_drive_fail(drive, -ENOMEDIUM, "no disk: DISK CHANGE stays on");
	}

	err = shugart_drive_spin_up(drive);
	if (shugart_drive_take_change(drive)) {
		shugart_media_lost(unit);
		return shugart_drive_fail(drive, -ENOMEDIUM, pin34_fault);
	}
	/* With the latch off, the disk is there, but its door may be open. */
	if (err && !shugart_drive_reports_change(drive))
		shugart_media_lost(unit);
	return err;
}

/* Have some disk turning, which is the known one as far as pin 34 can tell. */
int shugart_media_find(struct shugart_unit *unit)
{
	int err;

	if (unit->bus->parked)
		return shugart_drive_fail(&unit->drive, -ESHUTDOWN, "the system is going down");
	shugart_media_sense(unit);
	if (unit->stale)
		return shugart_drive_fail(&unit->drive, -ESTALE, stale_fault);

	err = find_turning_disk(unit);
	if (err) {
		shugart_unit_rest(unit);
		return err;
	}
	shugart_unit_used(unit);
	shugart_media_found(unit);
	return 0;
}

/* What a disk with no sectors would most likely be formatted as. It sets pin 2 as well. */
static void default_geometry(const struct shugart_unit *unit, struct shugart_geometry *geometry)
{
	const struct shugart_drive *drive = &unit->drive;
	const char *name = "pc-1440";

	if (drive->profile.cylinders <= SHUGART_WIDE_CYLINDERS)
		name = drive->profile.heads == 1 ? "pc-180" : "pc-360";
	else if (!shugart_drive_has_density(drive, true) ||
		 (unit->unknown_format == SHUGART_DENSITY_DOUBLE &&
		  shugart_drive_has_density(drive, false)))
		name = "pc-720";
	else if (shugart_drive_is_96tpi(drive))
		name = "pc-1200";
	shugart_format_geometry(shugart_format_by_name(name), geometry);
}

/* Put the stated geometry in force, or else the one that was found. */
void shugart_media_apply(struct shugart_unit *unit)
{
	struct shugart_geometry *geometry = &unit->geometry;

	if (unit->media < SHUGART_MEDIA_BLANK)
		return;
	if (unit->stated.cylinders)
		*geometry = unit->stated;
	else if (unit->found.cylinders)
		*geometry = unit->found;
	else
		default_geometry(unit, geometry);

	unit->drive.high_density = shugart_mode_is_high(geometry->side->mode);
	shugart_cache_drop(unit);
	set_capacity(unit->disk, DIV_ROUND_UP(shugart_geometry_bytes(geometry), SECTOR_SIZE));
}

/* Have the disk turning and identified, and be sure that it is the same one. */
int shugart_media_ready(struct shugart_unit *unit)
{
	u32 tries;
	int err;

	for (tries = 0; tries < 6; tries++) {
		err = shugart_media_find(unit);
		if (err)
			return err;

		if (unit->media == SHUGART_MEDIA_PRESENT) {
			err = shugart_identify(unit);
			if (!err)
				set_media(unit, unit->found.cylinders ? SHUGART_MEDIA_FORMATTED :
									SHUGART_MEDIA_BLANK);
			shugart_media_apply(unit);
		} else if (!shugart_drive_watched(&unit->drive)) {
			err = shugart_prove(unit);
		} else {
			if (unit->stated.cylinders)
				shugart_geometry_set_period(&unit->geometry, unit->drive.period_ns);
			return 0;
		}
		if (err && err != -EAGAIN && err != -ESPIPE)
			return err;
	}
	return shugart_drive_fail(&unit->drive, -EIO,
				  "the disk will not stay put long enough to be identified");
}

/* As shugart_media_ready(), but leaves the motor off if it can. */
int shugart_media_check(struct shugart_unit *unit)
{
	if (!unit->bus->parked)
		shugart_media_sense(unit);
	if (unit->media >= SHUGART_MEDIA_BLANK && shugart_drive_reports_change(&unit->drive))
		return 0;
	return shugart_media_ready(unit);
}

/* May the selected drive be written to at its present density? */
int shugart_media_writable(struct shugart_unit *unit)
{
	struct shugart_engine *engine = unit->bus->engine;
	struct shugart_drive *drive = &unit->drive;
	struct shugart_mode mode = { drive->high_density ? 500 : 250 };
	const char *why;

	if (shugart_unit_read_only(unit))
		return shugart_drive_fail(
			drive, -EROFS,
			"the device is set read-only; \"blockdev --setrw\" undoes that");
	if (shugart_drive_protected(drive))
		return shugart_drive_fail(drive, -EROFS, "the disk is write-protected");
	if (!shugart_drive_has_density(drive, drive->high_density))
		return shugart_drive_fail(drive, -EIO, "the drive cannot write this density");
	why = engine->ops->refuses(engine,
				   shugart_cell_ns(shugart_mode_at(mode, drive->period_ns)));
	return why ? shugart_drive_fail(drive, -EIO, why) : 0;
}

/* The last user has closed the device. */
void shugart_media_release(struct shugart_unit *unit)
{
	/* What others know of the disk, such as its label, no longer holds. */
	unit->event |= unit->reshaped;
	if (unit->stale)
		set_capacity(unit->disk, 0);
	else if (unit->reshaped)
		shugart_media_forget(unit);
	else
		shugart_ledger_trim(unit->ledger);
	unit->claimed = false;
	unit->stale = false;
}
