/* SPDX-License-Identifier: GPL-2.0 */
/* Claims the lines of the interface, and waits on the clock. */
#ifndef SHUGART_LINE_H
#define SHUGART_LINE_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/ktime.h>

struct gpio_desc *shugart_line_get_optional(struct device *dev, const char *name,
					    unsigned int index, enum gpiod_flags flags);
struct gpio_desc *shugart_line_get(struct device *dev, const char *name, enum gpiod_flags flags);
void shugart_sleep_until(ktime_t deadline);

static inline void shugart_sleep_ns(u32 ns)
{
	shugart_sleep_until(ktime_add_ns(ktime_get(), ns));
}

/* The worker has real-time priority, and may be on the only core. */
static inline void shugart_let_others_run(ktime_t busy_since)
{
	shugart_sleep_ns((u32)(ktime_get() - busy_since) / 16);
}

#endif
