// SPDX-License-Identifier: GPL-2.0
/* Single GPIO lines on libgpiod 1.6. */
#include <gpiod.h>
#include <stdio.h>

#include "shugartctl/gpio.h"

int gpio_label(const char *path, char *label, size_t size)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		return -1;
	snprintf(label, size, "%s", gpiod_chip_label(chip));
	gpiod_chip_close(chip);
	return 0;
}

struct gpio_line *gpio_claim(const char *path, u32 offset, bool output)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line *line = chip ? gpiod_chip_get_line(chip, offset) : NULL;
	int saved;

	if (line && !(output ? gpiod_line_request_output(line, GPIO_CONSUMER, 0) :
			       gpiod_line_request_input(line, GPIO_CONSUMER)))
		return (struct gpio_line *)line;
	saved = errno;
	if (chip)
		gpiod_chip_close(chip);
	errno = saved;
	return NULL;
}

bool gpio_get(struct gpio_line *line)
{
	return gpiod_line_get_value((struct gpiod_line *)line) > 0;
}

void gpio_set(struct gpio_line *line, bool high)
{
	gpiod_line_set_value((struct gpiod_line *)line, high);
}

void gpio_release(struct gpio_line *line)
{
	gpiod_chip_close(gpiod_line_get_chip((struct gpiod_line *)line));
}
