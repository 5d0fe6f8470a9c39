/* SPDX-License-Identifier: GPL-2.0 */
/*
 * shugart_find_gpio() gives a pin of the chip at @node without claiming it, for as long as @dev
 * is bound. It returns NULL if there is no such chip, or an error.
 */
#ifndef SHUGART_COMPAT_FIND_GPIO_H
#define SHUGART_COMPAT_FIND_GPIO_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/property.h>

#ifdef HAVE_GPIO_DEVICE_FIND
static inline void shugart_put_gpio_device(void *chip)
{
	gpio_device_put(chip);
}

static inline struct gpio_desc *shugart_find_gpio(struct device *dev, struct fwnode_handle *node,
						  unsigned int number)
{
	struct gpio_device *chip = gpio_device_find_by_fwnode(node);

	if (!chip || devm_add_action_or_reset(dev, shugart_put_gpio_device, chip))
		return NULL;
	return gpio_device_get_desc(chip, number);
}
#else
static inline int shugart_chip_is_at(struct gpio_chip *chip, void *node)
{
	return chip->fwnode == node || (chip->parent && dev_fwnode(chip->parent) == node);
}

static inline struct gpio_desc *shugart_find_gpio(struct device *dev, struct fwnode_handle *node,
						  unsigned int number)
{
	struct gpio_chip *chip = gpiochip_find(node, shugart_chip_is_at);

	return chip && number < chip->ngpio ? gpio_to_desc(chip->base + number) : NULL;
}
#endif

#endif
