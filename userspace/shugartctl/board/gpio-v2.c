// SPDX-License-Identifier: GPL-2.0
/* Single GPIO lines on libgpiod 2. */
#include <gpiod.h>

#include "shugartctl/board/gpio.h"

struct gpio_line {
	struct gpiod_line_request *request;
	unsigned int offset;
};

int gpio_label(const char *path, char *label, size_t size)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_chip_info *info = chip ? gpiod_chip_get_info(chip) : NULL;

	if (info) {
		snprintf(label, size, "%s", gpiod_chip_info_get_label(info));
		gpiod_chip_info_free(info);
	}
	if (chip)
		gpiod_chip_close(chip);
	return info ? 0 : -1;
}

static struct gpiod_line_request *request(struct gpiod_chip *chip, unsigned int offset,
					  struct gpio_mode mode)
{
	struct gpiod_request_config *owner = gpiod_request_config_new();
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpiod_line_request *result = NULL;

	if (owner && settings && config) {
		gpiod_request_config_set_consumer(owner, GPIO_CONSUMER);
		gpiod_line_settings_set_direction(settings, mode.output ?
								    GPIOD_LINE_DIRECTION_OUTPUT :
								    GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_active_low(settings, mode.active_low);
		if (mode.pull_up)
			gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP);
		if (!gpiod_line_config_add_line_settings(config, &offset, 1, settings))
			result = gpiod_chip_request_lines(chip, owner, config);
	}
	gpiod_line_config_free(config);
	gpiod_line_settings_free(settings);
	gpiod_request_config_free(owner);
	return result;
}

struct gpio_line *gpio_claim(const char *path, u32 offset, struct gpio_mode mode)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_line_request *granted;
	struct gpio_line *line;
	int saved;

	if (!chip)
		return NULL;
	granted = request(chip, offset, mode);
	saved = errno;
	gpiod_chip_close(chip);
	errno = saved;
	if (!granted)
		return NULL;

	line = must_calloc(1, sizeof(*line));
	*line = (struct gpio_line){ granted, offset };
	return line;
}

bool gpio_get(struct gpio_line *line)
{
	return gpiod_line_request_get_value(line->request, line->offset) == GPIOD_LINE_VALUE_ACTIVE;
}

void gpio_set(struct gpio_line *line, bool asserted)
{
	gpiod_line_request_set_value(line->request, line->offset,
				     asserted ? GPIOD_LINE_VALUE_ACTIVE :
						GPIOD_LINE_VALUE_INACTIVE);
}

void gpio_release(struct gpio_line *line)
{
	gpiod_line_request_release(line->request);
	free(line);
}
