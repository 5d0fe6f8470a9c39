// SPDX-License-Identifier: GPL-2.0
/*
 * The Pi's pin controllers let one driver have a pin as a GPIO and another have
 * it for a peripheral, and the last to probe decides what it does. The device
 * tree shows such a clash before either has, and so whichever comes first.
 */
#include <linux/of.h>
#include <linux/property.h>

#include "lib/pinmux.h"

#define BCM_FUNCTION_OUTPUT 1 /* 0 is input, and the rest are peripherals */

static bool bcm_group_takes(const struct device_node *group, u32 pin)
{
	u32 i, listed, function = 0;

	for (i = 0; !of_property_read_u32_index(group, "brcm,pins", i, &listed); i++) {
		/* There is one function for each pin, or one for all. */
		of_property_read_u32_index(group, "brcm,function", i, &function);
		if (listed == pin)
			return function > BCM_FUNCTION_OUTPUT;
	}
	return false;
}

static bool generic_group_takes(const struct device_node *group, u32 pin)
{
	const char *function;
	char name[16];

	snprintf(name, sizeof(name), "gpio%u", pin);
	return of_property_match_string(group, "pins", name) >= 0 &&
	       !of_property_read_string(group, "function", &function) &&
	       !strstarts(function, "gpio");
}

static bool group_takes(const struct device_node *group, u32 pin)
{
	bool takes = bcm_group_takes(group, pin) || generic_group_takes(group, pin);
	struct device_node *child;

	for_each_child_of_node(group, child)
		takes |= generic_group_takes(child, pin);
	return takes;
}

/* Does the first pin state of @user put @gpio on a peripheral's function? */
static bool node_takes(const struct device_node *user, const struct of_phandle_args *gpio)
{
	struct device_node *group, *controller;
	bool takes = false;
	int i;

	for (i = 0; (group = of_parse_phandle(user, "pinctrl-0", i)); i++) {
		controller = of_get_parent(group);
		takes |= controller == gpio->np && group_takes(group, gpio->args[0]);
		of_node_put(controller);
		of_node_put(group);
	}
	return takes;
}

/* Returns a reference, or NULL. The controller applies its own state before any user's. */
static struct device_node *find_other_user(struct device *dev, const struct of_phandle_args *gpio)
{
	struct device_node *user;

	for_each_node_with_property(user, "pinctrl-0")
		if (user != dev->of_node && user != gpio->np && of_device_is_available(user) &&
		    node_takes(user, gpio))
			return user;
	return NULL;
}

/* Returns -EBUSY, and logs why, if line @index of @name-gpios has another user. */
int shugart_pinmux_check(struct device *dev, const char *name, unsigned int index)
{
	struct of_phandle_args gpio;
	struct device_node *user;
	char property[32];

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (!dev->of_node ||
	    of_parse_phandle_with_args(dev->of_node, property, "#gpio-cells", index, &gpio))
		return 0;
	user = find_other_user(dev, &gpio);
	of_node_put(gpio.np);
	if (!user)
		return 0;

	dev_err(dev, "%s: GPIO %u is also a pin of %pOF; %s\n", property, gpio.args[0], user,
		of_node_name_eq(user, "spi") && !device_property_present(dev, "shugart,spi") ?
			"take dtparam=spi=on or engine=gpio out of config.txt" :
			"disable that device, or move the line");
	of_node_put(user);
	return -EBUSY;
}

/* Does @property have a line that is in the bus's own pin state if @inside, or else outside it? */
static bool has_line(struct device *dev, const char *property, bool inside)
{
	const int count = of_count_phandle_with_args(dev->of_node, property, "#gpio-cells");
	struct of_phandle_args gpio;
	bool found = false;
	int i;

	for (i = 0; i < count; i++) {
		if (of_parse_phandle_with_args(dev->of_node, property, "#gpio-cells", i, &gpio))
			continue;
		found |= node_takes(dev->of_node, &gpio) == inside;
		of_node_put(gpio.np);
	}
	return found;
}

/*
 * The bus's pin state must have both data lines, and no other. A line that had been moved to the
 * pin of SPI's clock would get that clock. Returns -ENODEV, and logs why, if that is not so.
 */
int shugart_pinmux_check_state(struct device *dev)
{
	struct property *property;

	if (!of_find_property(dev->of_node, "pinctrl-0", NULL))
		return 0;
	for (property = dev->of_node->properties; property; property = property->next) {
		const bool is_data = strstr(property->name, "-data-gpios");

		if (strstr(property->name, "-gpios") && has_line(dev, property->name, !is_data))
			return dev_err_probe(dev, -ENODEV, "%s is %s SPI's pins\n", property->name,
					     is_data ? "not on" : "on one of");
	}
	return 0;
}
