// SPDX-License-Identifier: GPL-2.0
/* What the ioctls ask of the worker, other than whole tracks. */
#include "block/ioctl.h"
#include "drive/profile.h"

int shugart_get_status(struct shugart_unit *unit, void *arg)
{
	struct shugart_drive *drive = &unit->drive;
	struct shugart_status *status = arg;

	shugart_media_sense(unit);
	*status = (struct shugart_status){
		.media = unit->media,
		.position = drive->position,
		.period_ns = drive->period_ns,
		.generation = unit->generation,
	};
	if (unit->media >= SHUGART_MEDIA_BLANK)
		status->geometry = unit->geometry;
	if (unit->media >= SHUGART_MEDIA_PRESENT && shugart_drive_protected(drive))
		status->flags |= SHUGART_STATUS_PROTECTED;
	if (drive->motor_on)
		status->flags |= SHUGART_STATUS_MOTOR;
	if (unit->stale)
		status->flags |= SHUGART_STATUS_STALE;
	if (unit->stated.cylinders)
		status->flags |= SHUGART_STATUS_STATED;
	if (drive->hard_sectored)
		status->flags |= SHUGART_STATUS_HARD_SECTORED;
	if (shugart_drive_is_96tpi(drive))
		status->flags |= SHUGART_STATUS_96_TPI;
	if (unit->media == SHUGART_MEDIA_BLANK && unit->unknown_format)
		status->flags |= SHUGART_STATUS_UNKNOWN_FORMAT;
	if (shugart_rescue_serving(unit))
		status->flags |= SHUGART_STATUS_RESCUED;
	return 0;
}

int shugart_get_identity(struct shugart_unit *unit, void *status)
{
	int err = shugart_report(unit, shugart_media_ready(unit));

	unit->claimed |= !err;
	return err ?: shugart_get_status(unit, status);
}

int shugart_get_speed(struct shugart_unit *unit, void *status)
{
	int err = shugart_media_find(unit);

	if (!err) {
		shugart_drive_settle(&unit->drive);
		err = shugart_index_measure(&unit->drive, 0);
	}
	return shugart_report(unit, err) ?: shugart_get_status(unit, status);
}

int shugart_get_geometry(struct shugart_unit *unit, void *geometry)
{
	int err = shugart_media_check(unit);

	if (!err)
		memcpy(geometry, &unit->geometry, sizeof(unit->geometry));
	else if (err == -ENOMEDIUM && unit->stated.cylinders)
		memcpy(geometry, &unit->stated, sizeof(unit->stated));
	else
		return err;
	return 0;
}

int shugart_get_bad_sectors(struct shugart_unit *unit, void *arg)
{
	struct shugart_bad_sectors *request = arg;

	if (request->reserved || request->track >= shugart_geometry_tracks(&unit->geometry))
		return -EINVAL;
	request->sectors = unit->cache->bad[request->track];
	return 0;
}

static const char *check_for_drive(const struct shugart_drive *drive,
				   const struct shugart_geometry *geometry)
{
	const char *why = shugart_geometry_check(geometry);
	u32 stride = shugart_geometry_stride(geometry);

	if (why)
		return why;
	if ((geometry->cylinders - 1) * stride >= drive->profile.cylinders)
		return "the drive has too few cylinders";
	if (drive->profile.heads == 1 &&
	    (geometry->heads > 1 || geometry->flags & SHUGART_SWAP_SIDES))
		return "the drive has one head";
	if (!shugart_drive_has_density(drive, shugart_mode_is_high(geometry->side->mode)))
		return "the drive lacks that density";
	return NULL;
}

int shugart_state_geometry(struct shugart_unit *unit, void *arg)
{
	const struct shugart_statement *statement = arg;
	const struct shugart_geometry *geometry = &statement->geometry;
	const char *why;
	int err;

	if (geometry->cylinders) {
		why = check_for_drive(&unit->drive, geometry);
		if (why) {
			shugart_log(notice_ratelimited, unit, "geometry refused: %s\n", why);
			return -EINVAL;
		}
		/* A change that is noticed later would take this away again. */
		err = shugart_media_check(unit);
		if (err && !(err == -ENOMEDIUM && statement->for_good))
			return shugart_report(unit, err);
	} else if (!unit->claimed) {
		shugart_media_forget(unit);
	}

	unit->stated = *geometry;
	unit->stated_for_good = statement->for_good;
	shugart_media_apply(unit);
	return 0;
}

int shugart_get_profile(struct shugart_unit *unit, void *profile)
{
	memcpy(profile, &unit->drive.profile, sizeof(unit->drive.profile));
	return 0;
}

int shugart_set_profile(struct shugart_unit *unit, void *profile)
{
	if (shugart_profile_check(profile))
		return -EINVAL;
	if (!memcmp(profile, &unit->drive.profile, sizeof(unit->drive.profile)))
		return 0;
	if (disk_openers(unit->disk) > 1)
		return -EBUSY;

	/* What was learned under the wrong profile cannot be trusted. */
	shugart_unit_rest(unit);
	unit->stated_for_good = false;
	shugart_media_lost(unit);
	unit->event = false;
	shugart_drive_set_profile(&unit->drive, profile);
	unit->poll = (struct shugart_poll){ .check_at = ktime_get() };
	return 0;
}

int shugart_recalibrate(struct shugart_unit *unit, void *unused)
{
	return shugart_report(unit, shugart_drive_recalibrate(&unit->drive));
}

/* With the motor on and no need for index pulses, as a cleaning disk has it. */
int shugart_seek(struct shugart_unit *unit, void *position)
{
	int err;

	if (*(u32 *)position >= unit->drive.profile.cylinders)
		return -EINVAL;
	shugart_drive_start(&unit->drive);
	shugart_unit_used(unit);
	err = shugart_drive_seek(&unit->drive, *(u32 *)position, 0);
	shugart_drive_settle(&unit->drive);
	return shugart_report(unit, err);
}
