/* SPDX-License-Identifier: GPL-2.0 */
/* Single GPIO lines, on libgpiod 1.6 (gpio-v1.c) or 2 (gpio-v2.c). */
#ifndef SHUGARTCTL_GPIO_H
#define SHUGARTCTL_GPIO_H

#include "common/error.h"

#define GPIO_CONSUMER "shugartctl"

struct gpio_line;

struct gpio_mode {
	bool output, active_low, pull_up;
};

/* These fail with errno set. An output starts released. */
int gpio_label(const char *chip, char *label, size_t size);
struct gpio_line *gpio_claim(const char *chip, u32 offset, struct gpio_mode mode);

bool gpio_get(struct gpio_line *line);
void gpio_set(struct gpio_line *line, bool asserted);
void gpio_release(struct gpio_line *line);

#endif
