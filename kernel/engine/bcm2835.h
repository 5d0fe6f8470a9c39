/* SPDX-License-Identifier: GPL-2.0 */
/* A claimed GPIO line, reached through the BCM2835's or BCM2711's registers. */
#ifndef SHUGART_BCM2835_H
#define SHUGART_BCM2835_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>

struct shugart_fast_line {
	void __iomem *level;
	void __iomem *assert;
	void __iomem *release;
	u32 mask;
	u32 idle; /* the masked level when not asserted */
};

bool shugart_bcm2835_map(struct device *dev, const char *property, struct gpio_desc *desc,
			 struct shugart_fast_line *line);

#endif
