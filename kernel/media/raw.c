// SPDX-License-Identifier: GPL-2.0
/* Raw flux to and from the disk, and the motor and head for programs that work them directly. */
#include "media/state.h"

static bool disk_is_high(const struct shugart_medium *medium)
{
	/* The map says nothing of tracks that have been replaced. */
	if (medium->reformatted)
		return shugart_drive_high_density(medium->drive);
	return medium->sketch.made ? medium->density == SHUGART_DENSITY_HIGH :
				     shugart_mode_is_high(shugart_map_mode(&medium->map));
}

static bool disk_is_double_stepped(const struct shugart_medium *medium)
{
	return (medium->sketch.made ? medium->sketch.stride : shugart_map_stride(&medium->map)) ==
	       2;
}

/* Have the disk known, and pin 2 set for @density. */
static int get_ready(struct shugart_medium *medium, enum shugart_flux_density density)
{
	int err = shugart_medium_ready_for_flux(medium);

	if (err)
		return err;
	medium->claimed = true;
	shugart_drive_set_density(medium->drive,
				  density ? density == SHUGART_FLUX_HIGH : disk_is_high(medium));
	return 0;
}

/* The disks that have no index hole, such as flipped ones, are of double density. */
static int get_ready_blind(struct shugart_medium *medium, enum shugart_flux_density density)
{
	shugart_drive_set_density(medium->drive, density == SHUGART_FLUX_HIGH);
	return shugart_medium_find_disk_blind(medium);
}

/* Returns an error whose cause is yet to be reported. */
int shugart_medium_capture(struct shugart_medium *medium, struct shugart_capture_job *job)
{
	const bool blind = job->request.flags & SHUGART_CAPTURE_NO_INDEX;
	const enum shugart_flux_density density = job->request.track.density;
	int err;

	do {
		err = blind ? get_ready_blind(medium, density) : get_ready(medium, density);
		if (!err)
			err = shugart_capture_step(medium->channel, job);
	} while (err == SHUGART_AGAIN);
	return err;
}

/* Write a track that shugart_raw_check() has passed, or erase one. Errors have been reported. */
int shugart_medium_write_raw(struct shugart_medium *medium, struct shugart_raw_track *raw)
{
	const struct shugart_flux_track *track = &raw->request.track;
	struct shugart_mode mode = { .encoding = SHUGART_MFM };
	const struct shugart_request request = { SHUGART_OP_WRITE_FLUX, &medium->new_track,
						 .raw = raw };
	bool double_step;
	int err;

	err = get_ready(medium, track->density ?: raw->rate.density);
	if (err)
		return shugart_report(medium->log, err);

	mode.kbps = shugart_drive_high_density(medium->drive) ? 500 : 250;
	shugart_track_init(request.track, mode, track->position, track->head);
	double_step = !(track->position % 2) && (raw->request.flags & SHUGART_WRITE_DOUBLE_STEP ||
						 disk_is_double_stepped(medium));
	/* The cylinder is needed for the log, and to compare with any IDs on the track now. */
	request.track->sector->id.cylinder = track->position >> double_step;
	return shugart_medium_replace_track(medium, &request, double_step && track->position);
}

static int seek(struct shugart_medium *medium, u32 position)
{
	struct shugart_drive *drive = medium->drive;
	int err = shugart_drive_seek(drive, position, 0);

	if (err || !shugart_drive_astray(drive))
		return err;
	shugart_drive_forget_position(drive);
	return shugart_drive_seek(drive, position, 0);
}

/* Returns an error whose cause is yet to be reported. */
int shugart_medium_operate(struct shugart_medium *medium, struct shugart_operate *request)
{
	struct shugart_drive *drive = medium->drive;
	bool miscount = false;
	int err = 0;

	if (medium->parked)
		return -ESHUTDOWN;
	medium->state.operated = true;
	shugart_medium_sense(medium);
	if (request->actions & SHUGART_OPERATE_MOTOR) {
		shugart_drive_start(drive);
		shugart_drive_note_use(drive);
		shugart_drive_keep_watch(drive);
	}
	if (request->actions & SHUGART_OPERATE_SEEK)
		err = seek(medium, request->position);
	if (!err && request->actions & SHUGART_OPERATE_COUNT)
		miscount = !shugart_channel_count_steps(medium->channel);
	if (!err && request->actions & SHUGART_OPERATE_POLL)
		shugart_medium_poll_now(medium);

	shugart_medium_sense(medium);
	request->sensed = (shugart_drive_protected(drive) ? SHUGART_SENSED_PROTECTED : 0) |
			  (shugart_drive_latched(drive) ? SHUGART_SENSED_CHANGE : 0) |
			  (medium->state.stale ? SHUGART_SENSED_STALE : 0) |
			  (miscount ? SHUGART_SENSED_MISCOUNT : 0);
	request->generation = medium->state.generation;
	return err;
}
