/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The 34-pin cable, which up to four drives share. It belongs to the bus's
 * worker, so nothing in drive/ takes a lock.
 */
#ifndef SHUGART_CABLE_H
#define SHUGART_CABLE_H

#include <linux/gpio/consumer.h>
#include <linux/ktime.h>

#include "flux/boost.h"
#include "uapi/shugart.h"

struct shugart_drive;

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
	/* The erase head trails the write head; nothing may change until then. */
	ktime_t erased_at;
	struct shugart_boost boost;
};

int shugart_cable_init(struct shugart_cable *cable, struct device *dev);
int shugart_cable_connect(struct shugart_cable *cable, u32 number, struct shugart_output **select,
			  struct shugart_output **motor);
void shugart_cable_release(struct shugart_cable *cable);
void shugart_cable_set(struct shugart_cable *cable, struct shugart_output *output, bool asserted);

static inline bool shugart_cable_get(struct gpio_desc *input)
{
	return gpiod_get_value(input) > 0;
}

#endif
