// SPDX-License-Identifier: GPL-2.0
/* Linux's gpiolib, with room for one chip. */
#include "os/gpio.h"

static struct gpio_chip *chip;
static const struct gpiod_lookup_table *lines;

int gpiochip_add_data(struct gpio_chip *new, void *data)
{
	chip = new;
	return 0;
}

void gpiod_add_lookup_table(const struct gpiod_lookup_table *table)
{
	lines = table;
}

struct gpio_desc *devm_gpiod_get_index_optional(struct device *dev, const char *name,
						unsigned int index, enum gpiod_flags flags)
{
	static const cycles_t never_steady;
	const struct gpiod_lookup *line = lines->table;
	struct gpio_desc *desc;

	while (line->name && (strcmp(line->name, name) != 0 || line->index != index))
		line++;
	if (!line->name)
		return NULL;

	desc = devm_kzalloc(dev, sizeof(*desc), GFP_KERNEL);
	desc->gpio = line->gpio;
	desc->active_low = line->flags & GPIO_ACTIVE_LOW;
	desc->steady_until = strcmp(name, "read-data") ? &never_steady : read_data_steady_until;
	if (line->flags & GPIO_PULL_UP)
		chip->set_config(chip, desc->gpio, PIN_CONFIG_BIAS_PULL_UP);
	if (flags == GPIOD_IN)
		chip->direction_input(chip, desc->gpio);
	if (flags == GPIOD_OUT_LOW)
		chip->direction_output(chip, desc->gpio, desc->active_low);
	return desc;
}

void gpiod_sample(struct gpio_desc *desc)
{
	desc->level = chip->get(chip, desc->gpio) != desc->active_low;
}

void gpiod_set_value(struct gpio_desc *desc, int value)
{
	if (!desc)
		return;
	clock_ns += GPIO_WRITE_NS;
	chip->set(chip, desc->gpio, !!value != desc->active_low);
}
