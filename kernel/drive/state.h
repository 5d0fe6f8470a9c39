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

/* Nothing waits after a step or a start. Its time is noted, and what depends on it waits. */
struct shugart_drive {
	struct shugart_cable *cable;
	struct shugart_output *select, *motor;
	struct shugart_profile profile;
	struct shugart_log *log;

	int position;
	int steps_in; /* inward less outward since track 00, even if @position is forgotten */
	bool unresponsive; /* the last recalibration failed */
	bool inward; /* the direction of the last step */
	ktime_t stepped_at;
	ktime_t pulsed_at; /* the last STEP pulse, even if it did not move the head */

	bool motor_on;
	bool high_density;
	bool single_speed; /* it has turned at 300 rpm at high density, so it has no other speed */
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
	bool protect; /* WRITE PROTECT, as last seen */
	bool protect_changed; /* WRITE PROTECT has changed, and nobody has been told */
	ktime_t seen_at; /* when the disk was last seen turning, with no break before; or 0 */
};

int shugart_cable_connect(struct shugart_cable *cable, u32 number, struct shugart_output **select,
			  struct shugart_output **motor);
void shugart_cable_set(struct shugart_cable *cable, struct shugart_output *output, bool asserted);

static inline bool shugart_cable_get(struct gpio_desc *input)
{
	return gpiod_get_value(input) > 0;
}

#endif
