// SPDX-License-Identifier: GPL-2.0
/* What the ioctls ask of the worker, other than whole tracks. */
#include "block/ioctl.h"
#include "drive/profile.h"

int shugart_get_status(struct shugart_unit *unit, void *arg)
{
	struct shugart_drive *drive = unit->drive;
	struct shugart_status *status = arg;

	shugart_medium_sense(unit->medium);
	*status = (struct shugart_status){
		.position = shugart_drive_position(drive),
		.period_ns = shugart_index_period(drive),
	};
	shugart_drive_status(drive, status);
	shugart_medium_status(unit->medium, status);
	if (status->media >= SHUGART_MEDIA_PRESENT && shugart_drive_protected(drive))
		status->flags |= SHUGART_STATUS_PROTECTED;
	if (shugart_drive_motor_on(drive))
		status->flags |= SHUGART_STATUS_MOTOR;
	if (shugart_index_hard_sectored(drive))
		status->flags |= SHUGART_STATUS_HARD_SECTORED;
	if (shugart_rescue_serving(&unit->rescue))
		status->flags |= SHUGART_STATUS_RESCUED;
	return 0;
}

int shugart_get_identity(struct shugart_unit *unit, void *status)
{
	int err = shugart_report(unit->log, shugart_medium_ready(unit->medium));

	if (err)
		return err;
	shugart_medium_claim(unit->medium);
	return shugart_get_status(unit, status);
}

int shugart_get_speed(struct shugart_unit *unit, void *status)
{
	int err = shugart_medium_find_disk(unit->medium);

	if (!err) {
		shugart_drive_settle(unit->drive);
		err = shugart_index_measure(unit->drive, 0);
	}
	return shugart_report(unit->log, err) ?: shugart_get_status(unit, status);
}

int shugart_get_view(struct shugart_unit *unit, void *view)
{
	return shugart_medium_view(unit->medium, view);
}

int shugart_get_shape(struct shugart_unit *unit, void *shape)
{
	shugart_medium_shape(unit->medium, shape);
	return 0;
}

int shugart_set_map(struct shugart_unit *unit, void *map)
{
	return shugart_medium_set_user_map(unit->medium, map, false);
}

int shugart_get_bad_sectors(struct shugart_unit *unit, void *arg)
{
	struct shugart_bad_sectors *request = arg;

	if (request->reserved ||
	    request->track >= shugart_map_tracks(shugart_medium_map(unit->medium)))
		return -EINVAL;
	request->sectors = shugart_cache_bad(unit->cache, request->track);
	return 0;
}

int shugart_get_rescued(struct shugart_unit *unit, void *request)
{
	shugart_medium_sense(unit->medium);
	return shugart_rescue_get(&unit->rescue, request, false);
}

int shugart_get_any_rescued(struct shugart_unit *unit, void *request)
{
	shugart_medium_sense(unit->medium);
	return shugart_rescue_get(&unit->rescue, request, true);
}

int shugart_get_profile(struct shugart_unit *unit, void *profile)
{
	memcpy(profile, shugart_drive_stated_profile(unit->drive), sizeof(struct shugart_profile));
	return 0;
}

int shugart_set_profile(struct shugart_unit *unit, void *profile)
{
	if (shugart_profile_check(profile))
		return -EINVAL;
	shugart_drive_fit_profile(unit->drive, profile);
	if (!memcmp(profile, shugart_drive_stated_profile(unit->drive),
		    sizeof(struct shugart_profile)))
		return 0;
	if (disk_openers(unit->disk) > 1)
		return -EBUSY;
	shugart_medium_set_profile(unit->medium, profile);
	return 0;
}

int shugart_recalibrate(struct shugart_unit *unit, void *unused)
{
	return shugart_report(unit->log, shugart_drive_recalibrate(unit->drive));
}

/* The motor runs but no index pulses are needed, so this works with a cleaning disk. */
int shugart_seek(struct shugart_unit *unit, void *position)
{
	int err;

	if (*(u32 *)position >= shugart_drive_profile(unit->drive)->cylinders)
		return -EINVAL;
	shugart_drive_start(unit->drive);
	shugart_drive_note_use(unit->drive);
	err = shugart_drive_seek(unit->drive, *(u32 *)position, 0);
	shugart_drive_settle(unit->drive);
	return shugart_report(unit->log, err);
}

int shugart_operate(struct shugart_unit *unit, void *arg)
{
	struct shugart_operate *request = arg;
	int err;

	if (request->actions & ~(SHUGART_OPERATE_MOTOR | SHUGART_OPERATE_SEEK |
				 SHUGART_OPERATE_POLL | SHUGART_OPERATE_COUNT) ||
	    request->position >= shugart_drive_profile(unit->drive)->cylinders)
		return -EINVAL;
	err = shugart_medium_operate(unit->medium, request);
	if (shugart_unit_read_only(unit))
		request->sensed |= SHUGART_SENSED_PROTECTED;
	return shugart_report(unit->log, err);
}

int shugart_begin_format(struct shugart_unit *unit, void *unused)
{
	return shugart_report(unit->log, shugart_medium_ready_as_mapped(unit->medium) ?:
						 shugart_unit_check_writable(unit));
}
