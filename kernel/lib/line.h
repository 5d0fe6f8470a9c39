/* SPDX-License-Identifier: GPL-2.0 */
/* Claims the lines of the interface. */
#ifndef SHUGART_LIB_LINE_H
#define SHUGART_LIB_LINE_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>

struct gpio_desc *shugart_line_get_optional(struct device *dev, const char *name,
					    unsigned int index, enum gpiod_flags flags);
struct gpio_desc *shugart_line_get(struct device *dev, const char *name, enum gpiod_flags flags);

#endif
