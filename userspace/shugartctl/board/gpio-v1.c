// SPDX-License-Identifier: GPL-2.0
/* Single GPIO lines on libgpiod 1.6. */
#include <gpiod.h>

#include "shugartctl/board/gpio.h"

int gpio_label(const char *path, char *label, size_t size)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		return -1;
	snprintf(label, size, "%s", gpiod_chip_label(chip));
	gpiod_chip_close(chip);
	return 0;
}

struct gpio_line *gpio_claim(const char *path, u32 offset, struct gpio_mode mode)
{
	int flags = (mode.active_low ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0) |
		    (mode.pull_up ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP : 0);
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line *line = chip ? gpiod_chip_get_line(chip, offset) : NULL;
	int saved;

	if (line && !(mode.output ? gpiod_line_request_output_flags(line, GPIO_CONSUMER, flags, 0) :
				    gpiod_line_request_input_flags(line, GPIO_CONSUMER, flags)))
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

void gpio_set(struct gpio_line *line, bool asserted)
{
	gpiod_line_set_value((struct gpiod_line *)line, asserted);
}

void gpio_release(struct gpio_line *line)
{
	gpiod_chip_close(gpiod_line_get_chip((struct gpiod_line *)line));
}
