/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One drive's mechanics. Every delay is kept as the time of its cause, and is
 * waited for only by an operation that depends on it.
 */
#ifndef SHUGART_DRIVE_H
#define SHUGART_DRIVE_H

#include "drive/cable.h"
#include "flux/transfer.h"

#define SHUGART_POSITION_UNKNOWN (-1)

struct shugart_drive {
	struct shugart_cable *cable;
	struct shugart_output *select, *motor;
	struct shugart_profile profile;
	const char *fault; /* why the last call failed */

	int position;
	bool unresponsive; /* the last recalibration failed */
	bool inward;
	ktime_t stepped_at;
	ktime_t pulsed_at; /* even if the head did not move */

	bool motor_on;
	bool high_density;
	bool single_speed; /* found to be, whatever the profile allows for */
	bool hard_sectored;
	ktime_t started_at; /* when the motor, or this disk, began to turn */
	ktime_t ready_at; /* when it was found up to speed; 0 if it is not */
	ktime_t index_at;
	u32 period_ns;
	bool period_exact;

	u32 latch_samples; /* in a row that had DISK CHANGE on */
	bool changed; /* it has come on, and nobody has been told */
	bool latch_seen; /* a step has cleared it, so it is connected */
	ktime_t watched_at; /* until then, the disk cannot have been swapped */
};

static inline int shugart_drive_fail(struct shugart_drive *drive, int err, const char *fault)
{
	drive->fault = fault;
	return err;
}

/* firmware.c */
int shugart_drive_init(struct shugart_drive *drive, struct shugart_cable *cable, struct device *dev,
		       struct fwnode_handle *node);

/* drive.c */
void shugart_drive_set_profile(struct shugart_drive *drive, const struct shugart_profile *profile);
void shugart_drive_select(struct shugart_drive *drive);
void shugart_drive_deselect(struct shugart_drive *drive);
void shugart_drive_start(struct shugart_drive *drive);
void shugart_drive_restart(struct shugart_drive *drive);
void shugart_drive_stop(struct shugart_drive *drive);
bool shugart_drive_has_density(const struct shugart_drive *drive, bool high);
bool shugart_drive_is_96tpi(const struct shugart_drive *drive);
int shugart_drive_spin_up(struct shugart_drive *drive);
void shugart_drive_settle(struct shugart_drive *drive);
u32 shugart_drive_precomp(const struct shugart_drive *drive);
void shugart_drive_wrote(struct shugart_drive *drive);

/* seek.c */
int shugart_drive_recalibrate(struct shugart_drive *drive);
int shugart_drive_seek(struct shugart_drive *drive, u32 position, u32 head);
bool shugart_drive_astray(struct shugart_drive *drive);
bool shugart_drive_count_back(struct shugart_drive *drive);
bool shugart_drive_quiet_step(struct shugart_drive *drive);

/* index.c */
int shugart_index_measure(struct shugart_drive *drive, ktime_t deadline);
int shugart_index_wait(struct shugart_drive *drive);
int shugart_index_refresh(struct shugart_drive *drive);
void shugart_index_note(struct shugart_drive *drive, const struct shugart_capture *capture);

/* watch.c */
bool shugart_drive_protected(struct shugart_drive *drive);
bool shugart_drive_latched(struct shugart_drive *drive);
bool shugart_drive_take_change(struct shugart_drive *drive);
bool shugart_drive_reports_change(const struct shugart_drive *drive);
bool shugart_drive_watched(struct shugart_drive *drive);
void shugart_drive_sighting(struct shugart_drive *drive);
void shugart_drive_keep_watch(struct shugart_drive *drive);
bool shugart_drive_disturbed(struct shugart_drive *drive);

#endif
