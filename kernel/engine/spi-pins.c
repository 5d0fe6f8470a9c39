// SPDX-License-Identifier: GPL-2.0
/*
 * Puts READ DATA and WRITE DATA on the SPI controller. A strict pin controller gives a pin either
 * to a peripheral or to a GPIO user, so these two are never claimed as GPIO lines. The pin's
 * level can still be read, and its bias set.
 */
#include <linux/gpio/machine.h>
#include <linux/pinctrl/consumer.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/property.h>

#include "compat/find-gpio.h"
#include "engine/spi.h"
#include "lib/pinmux.h"

/*
 * Apply the bias in @property, and get its polarity. Returns the pin, or NULL if it is not
 * described or its level cannot be read quickly.
 */
static struct gpio_desc *set_up_pin(struct device *dev, const char *property, bool *active_low)
{
	struct fwnode_reference_args cells;
	struct gpio_desc *pin = NULL;

	if (fwnode_property_get_reference_args(dev_fwnode(dev), property, "#gpio-cells", 0, 0,
					       &cells))
		return NULL;
	/* The usual two cells are the pin's number and its flags. */
	if (cells.nargs == 2)
		pin = shugart_find_gpio(dev, cells.fwnode, cells.args[0]);
	fwnode_handle_put(cells.fwnode);
	if (IS_ERR_OR_NULL(pin) || gpiod_cansleep(pin))
		return NULL;

	*active_low = cells.args[1] & GPIO_ACTIVE_LOW;
	if (cells.args[1] & GPIO_PULL_UP)
		gpiod_set_config(pin, PIN_CONF_PACKED(PIN_CONFIG_BIAS_PULL_UP, 1));
	return pin;
}

/* The bus has the pins until it is unbound. If it has no such state, the controller has them. */
static int select_spi_state(struct device *dev)
{
	struct pinctrl *pins = devm_pinctrl_get(dev);
	struct pinctrl_state *state;

	if (IS_ERR_OR_NULL(pins))
		return PTR_ERR(pins) == -ENODEV ? 0 : PTR_ERR_OR_ZERO(pins);
	state = pinctrl_lookup_state(pins, "spi");
	return IS_ERR(state) ? 0 : pinctrl_select_state(pins, state);
}

int shugart_spi_take_pins(struct device *dev, struct shugart_spi *spi)
{
	int err = shugart_pinmux_check_state(dev);

	if (err)
		return err;
	err = select_spi_state(dev);
	if (err)
		return dev_err_probe(dev, err, "another driver has one of SPI0's pins\n");
	/* A pin state may set a bias of its own, so ours comes after it. */
	set_up_pin(dev, "read-data-gpios", &spi->miso_active_low);
	spi->mosi = set_up_pin(dev, "write-data-gpios", &spi->mosi_active_low);
	return 0;
}
