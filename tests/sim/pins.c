// SPDX-License-Identifier: GPL-2.0
/*
 * The pin controller, which connects READ DATA and WRITE DATA to the SPI controller or to the
 * GPIO chip. It may be strict, as Raspberry Pi's are from Linux 6.18 on.
 */
#include <linux/module.h>
#include <linux/pinctrl/consumer.h>
#include <linux/pinctrl/machine.h>
#include <linux/pinctrl/pinctrl.h>
#include <linux/pinctrl/pinmux.h>

#include "sim.h"

#define SPI0 "spi0"

static const struct property_entry chip_properties[] = { PROPERTY_ENTRY_U32("#gpio-cells", 2), {} };

const struct software_node sim_chip_node = { .name = SIM_NAME, .properties = chip_properties };

static const struct pinctrl_map bus_map[] = {
	PIN_MAP_MUX_GROUP("shugart", "spi", SIM_NAME, SPI0, SPI0),
};

static const struct pinctrl_map controller_map[] = {
	PIN_MAP_MUX_GROUP_DEFAULT(SIM_NAME "-spi", SIM_NAME, SPI0, SPI0),
};

static struct pinctrl_dev *pin_controller;
static struct pinctrl *controllers_pins;

/* There is one group and one function, of the same name. */
static int count_one(struct pinctrl_dev *pctl)
{
	return 1;
}

static const char *name_spi0(struct pinctrl_dev *pctl, unsigned int selector)
{
	return SPI0;
}

static int get_pins(struct pinctrl_dev *pctl, unsigned int selector, const unsigned int **pins,
		    unsigned int *count)
{
	/* Every board has these lines on the same GPIOs. */
	static const unsigned int spi_pins[] = { LINE_READ, LINE_WRITE };

	*pins = spi_pins;
	*count = ARRAY_SIZE(spi_pins);
	return 0;
}

static int get_groups(struct pinctrl_dev *pctl, unsigned int selector, const char *const **groups,
		      unsigned int *count)
{
	static const char *const names[] = { SPI0 };

	*groups = names;
	*count = ARRAY_SIZE(names);
	return 0;
}

static int set_mux(struct pinctrl_dev *pctl, unsigned int function, unsigned int group)
{
	sim.on_spi = BIT(LINE_READ) | BIT(LINE_WRITE);
	return 0;
}

/* As on a Pi, a pin that any user frees becomes a GPIO line, whoever else still has it. */
static int free_pin(struct pinctrl_dev *pctl, unsigned int pin)
{
	sim.on_spi &= ~BIT(pin);
	return 0;
}

static const struct pinctrl_ops group_ops = {
	.get_groups_count = count_one,
	.get_group_name = name_spi0,
	.get_group_pins = get_pins,
};

#define MUX_OPS                                                           \
	.get_functions_count = count_one, .get_function_name = name_spi0, \
	.get_function_groups = get_groups, .set_mux = set_mux, .free = free_pin

static const struct pinmux_ops lax_ops = { MUX_OPS };
static const struct pinmux_ops strict_ops = { MUX_OPS, .strict = true };

static struct pinctrl_pin_desc pin_list[SIM_LINES];

static struct pinctrl_desc description = {
	.name = SIM_NAME,
	.owner = THIS_MODULE,
	.pins = pin_list,
	.npins = SIM_LINES,
	.pctlops = &group_ops,
	.pmxops = &lax_ops,
};

static int request_gpio(struct gpio_chip *chip, unsigned int gpio)
{
	description.pmxops = sim.strict ? &strict_ops : &lax_ops;
	return gpiochip_generic_request(chip, gpio);
}

/* Registers the GPIO chip too. */
int sim_pins_add(struct device *dev)
{
	int err = software_node_register(&sim_chip_node);
	u32 i;

	if (err)
		return err;
	for (i = 0; i < SIM_LINES; i++)
		pin_list[i].number = i;
	sim.chip.fwnode = software_node_fwnode(&sim_chip_node);
	sim.chip.request = request_gpio;
	sim.chip.free = gpiochip_generic_free;

	pin_controller = pinctrl_register(&description, dev, NULL);
	err = PTR_ERR_OR_ZERO(pin_controller);
	if (err)
		goto out_node;
	err = gpiochip_add_data(&sim.chip, NULL);
	if (err)
		goto out_controller;
	err = gpiochip_add_pin_range(&sim.chip, SIM_NAME, 0, 0, SIM_LINES);
	if (!err)
		return 0;

	gpiochip_remove(&sim.chip);
out_controller:
	pinctrl_unregister(pin_controller);
out_node:
	software_node_unregister(&sim_chip_node);
	return err;
}

void sim_pins_remove(void)
{
	gpiochip_remove(&sim.chip);
	pinctrl_unregister(pin_controller);
	software_node_unregister(&sim_chip_node);
}

/* Give the bus a state with SPI's pins, or else give those pins to the @controller. */
int sim_pins_offer(struct device *controller)
{
	int err;

	description.pmxops = sim.strict ? &strict_ops : &lax_ops;
	if (!sim.spi_owns_pins)
		return pinctrl_register_mappings(bus_map, ARRAY_SIZE(bus_map));
	err = pinctrl_register_mappings(controller_map, ARRAY_SIZE(controller_map));
	if (err)
		return err;
	controllers_pins = pinctrl_get_select_default(controller);
	return PTR_ERR_OR_ZERO(controllers_pins);
}

void sim_pins_withdraw(void)
{
	if (!IS_ERR_OR_NULL(controllers_pins))
		pinctrl_put(controllers_pins);
	controllers_pins = NULL;
	pinctrl_unregister_mappings(controller_map);
	pinctrl_unregister_mappings(bus_map);
}
