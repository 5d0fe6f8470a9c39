// SPDX-License-Identifier: GPL-2.0
/*
 * A read through gpiolib takes longer than a READ DATA pulse may last. The
 * level, set and clear registers need no locking, as they touch only the bits
 * named, so they can be shared with pinctrl-bcm2835, which keeps all the rest.
 */
#include <linux/io.h>
#include <linux/of.h>
#include <linux/of_address.h>

#include "engine/bcm2835.h"

#define GPSET0 0x1c
#define GPCLR0 0x28
#define GPLEV0 0x34

static void __iomem *map_controller(struct device *dev, struct device_node *np)
{
	struct resource res;

	if (!of_device_is_compatible(np, "brcm,bcm2835-gpio") &&
	    !of_device_is_compatible(np, "brcm,bcm2711-gpio"))
		return NULL;
	if (of_address_to_resource(np, 0, &res))
		return NULL;
	return devm_ioremap(dev, res.start, resource_size(&res));
}

/* Returns false if @desc, which came from @property, is on another chip. */
bool shugart_bcm2835_map(struct device *dev, const char *property, struct gpio_desc *desc,
			 struct shugart_fast_line *line)
{
	bool inverted = gpiod_is_active_low(desc);
	struct of_phandle_args args;
	void __iomem *bank;

	if (!dev->of_node ||
	    of_parse_phandle_with_args(dev->of_node, property, "#gpio-cells", 0, &args))
		return false;
	bank = map_controller(dev, args.np);
	of_node_put(args.np);
	if (!bank)
		return false;

	bank += args.args[0] / 32 * sizeof(u32);
	line->mask = BIT(args.args[0] % 32);
	line->idle = inverted ? line->mask : 0;
	line->level = bank + GPLEV0;
	line->assert = bank + (inverted ? GPCLR0 : GPSET0);
	line->release = bank + (inverted ? GPSET0 : GPCLR0);
	return true;
}
