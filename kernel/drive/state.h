/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a cable and of a drive. Only drive/ includes this. */
#ifndef SHUGART_DRIVE_STATE_H
#define SHUGART_DRIVE_STATE_H

#include "drive/boost.h"
#include "drive/drive.h"

/* An output, with its level and when that last changed. */
struct shugart_output {
	struct gpio_desc *desc; /* NULL if it is not wired */
	bool asserted;
	ktime_t changed_at;
	unsigned int users; /* drives that want a motor line on */
};

struct shugart_cable {
	bool twisted;
	struct shugart_output select[SHUGART_MAX_DRIVES];
	struct shugart_output motor, direction, side, density, in_use;
	struct gpio_desc *step, *write_gate;
	struct gpio_desc *index, *track0, *write_protect, *pin34;

	struct shugart_drive *selected;
	ktime_t worked_at; /* when a track was last read or written */
	/* The erase head trails the write head; nothing may change until then. */
	ktime_t erased_at;
	struct shugart_boost boost;
};

enum shugart_stepping {
	SHUGART_STEPS_UNTRIED,
	SHUGART_STEPS_ON_TRIAL, /* a recalibration with the motor off is under way */
	SHUGART_STEPS_ALONE,
	SHUGART_STEPS_WITH_MOTOR,
};

/* What a drive has shown of itself, and a profile has no place for. */
struct shugart_learned {
	enum shugart_stepping stepping;
	bool reads; /* it has given flux that was not noise */
	bool tries_pin4; /* it gave only noise at first, so pin 4 is asserted */
	bool one_head; /* both heads have read the same, and no disk has shown two */
	bool long_travel; /* it has 80 cylinders */
	bool pauses; /* its disk stands still after a write, and so during a step too */
};

/* Nothing waits after a step or a start. Its time is noted, and what depends on it waits. */
struct shugart_drive {
	struct shugart_cable *cable;
	struct shugart_output *select, *motor;
	struct shugart_profile stated;
	struct shugart_profile profile; /* in force: @stated, with what has been found out */
	struct shugart_learned learned;
	struct shugart_log *log;

	int position;
	int steps_in; /* inward less outward since track 00, even if @position is forgotten */
	bool unresponsive; /* the last recalibration failed */
	bool inward; /* the direction of the last step */
	ktime_t stepped_at;
	ktime_t pulsed_at; /* the last STEP pulse, even if it did not move the head */

	bool motor_on;
	bool high_density;
	bool single_speed; /* it has turned at 300 rpm when set for high density */
	bool pin2_tried; /* a low pin 2 has been tried on this disk's speed */
	bool speed_ignores_pin2; /* that made no difference */
	bool pin2_on_trial; /* but so far that is only assumed */
	bool forced_low; /* it made one, and the pin is held low for 360 rpm */
	bool hard_sectored;
	ktime_t used_at;
	ktime_t started_at; /* when the motor, or this disk, began to turn */
	ktime_t ready_at; /* when it was found up to speed; 0 if it is not */
	ktime_t index_at;
	u32 period_ns;
	bool period_exact;

	u32 latch_samples; /* how many looks in a row have found DISK CHANGE on */
	bool changed; /* DISK CHANGE has come on, and nobody has been told */
	bool latch_seen; /* a step has cleared DISK CHANGE, so that line works */
	bool pin34_seen_off; /* so the line is not stuck on */
	bool disk_has_paused; /* it has stood still after a write, and was the same disk then */
	bool protect; /* WRITE PROTECT, as last seen */
	bool protect_changed; /* WRITE PROTECT has changed, and nobody has been told */
	ktime_t seen_at; /* when the disk was last seen turning, with no break before; or 0 */
};

int shugart_cable_connect(struct shugart_cable *cable, u32 number, struct shugart_output **select,
			  struct shugart_output **motor);
void shugart_cable_set(struct shugart_cable *cable, struct shugart_output *output, bool asserted);
bool shugart_drive_wants_pin4(const struct shugart_drive *drive);
void shugart_drive_learn_pin34(struct shugart_drive *drive, enum shugart_pin34 pin34);

static inline bool shugart_cable_get(struct gpio_desc *input)
{
	return gpiod_get_value(input) > 0;
}

/* When the spindle will have followed the last change of pin 2. */
static inline ktime_t shugart_drive_speed_changed_by(const struct shugart_drive *drive)
{
	return ktime_add_ms(drive->cable->density.changed_at, drive->profile.speed_change_ms);
}

#endif
