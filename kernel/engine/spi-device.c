// SPDX-License-Identifier: GPL-2.0
/* Gets hold of the SPI engine's device. */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>

#include "engine/spi.h"
#include "lib/advice.h"

#define HOLD_CORE_AT(mhz) "set core_freq=" #mhz " and core_freq_min=" #mhz " in config.txt"

/* Each board's own rate, since a higher one overclocks it. The first match counts. */
static const struct {
	const char *compatible, *remedy;
} core_clocks[] = {
	{ "raspberrypi,model-zero", HOLD_CORE_AT(400) },
	{ "raspberrypi,model-zero-w", HOLD_CORE_AT(400) },
	{ "brcm,bcm2835", HOLD_CORE_AT(250) },
	{ "brcm,bcm2836", HOLD_CORE_AT(250) },
	/* Its later revision has the Pi 3's chip. */
	{ "raspberrypi,2-model-b-rev2", HOLD_CORE_AT(250) },
	{ "brcm,bcm2837", HOLD_CORE_AT(400) },
	{ "brcm,bcm2711", HOLD_CORE_AT(500) },
	{ "brcm,bcm2712",
	  "core_freq has no effect on a Pi 5's SPI, so look for another overlay that changes SPI0" },
};

static int describe_clock_faults(struct device *dev, struct shugart_spi *spi)
{
	const char *remedy =
		"hold the controller's clock at a multiple of 50 MHz, as core_freq and core_freq_min do on a Pi";
	u32 i = 0;

	while (i < ARRAY_SIZE(core_clocks) && !of_machine_is_compatible(core_clocks[i].compatible))
		i++;
	if (i < ARRAY_SIZE(core_clocks))
		remedy = core_clocks[i].remedy;

	spi->unsteady_clock = devm_kasprintf(dev, GFP_KERNEL,
					     "the SPI clock is not what its driver thinks; %s",
					     remedy);
	spi->unsuitable_clock =
		devm_kasprintf(dev, GFP_KERNEL,
			       "the SPI clock does not divide down to this data rate; %s", remedy);
	return spi->unsteady_clock && spi->unsuitable_clock ? 0 : -ENOMEM;
}

/* Returns a reference, -EPROBE_DEFER until the driver below has the device, or another error. */
static struct spi_device *find_device(struct device *dev)
{
	struct fwnode_handle *node = fwnode_find_reference(dev_fwnode(dev), "shugart,spi", 0);
	struct fwnode_handle *controller;
	struct device *found;
	bool disabled;

	if (IS_ERR(node))
		return ERR_PTR(
			dev_err_probe(dev, -ENODEV, "the data lines are not on SPI's pins\n"));
	controller = fwnode_get_parent(node);
	disabled = controller && !fwnode_device_is_available(controller);
	found = bus_find_device_by_fwnode(&spi_bus_type, node);
	fwnode_handle_put(controller);
	fwnode_handle_put(node);
	if (found && dev_get_drvdata(found))
		return to_spi_device(found);
	put_device(found);
	if (disabled)
		return ERR_PTR(
			dev_err_probe(dev, -ENXIO,
				      "SPI0 is disabled; take dtparam=spi=off out of config.txt\n"));
	return ERR_PTR(
		dev_err_probe(dev, -EPROBE_DEFER,
			      "the SPI device is not there; if another overlay has SPI0, " SHUGART_USE_GPIO
			      "\n"));
}

/* Linux 6.1 splits a transfer that is too long for spi-bcm2835, and does not tell of the limit. */
static u32 longest_transfer(struct spi_device *device)
{
	const bool is_rp1 = device_property_match_string(device->controller->dev.parent,
							 "compatible", "snps,dw-apb-ssi") >= 0;

	return is_rp1 ? SHUGART_SPI_RP1_BYTES : SHUGART_SPI_BYTES;
}

int shugart_spi_attach(struct device *dev, struct shugart_spi *spi)
{
	struct spi_device *device = find_device(dev);
	int err;

	if (IS_ERR(device))
		return PTR_ERR(device);
	/* Unbinding the controller unbinds the bus first, through this link. */
	err = device_link_add(dev, &device->dev, DL_FLAG_AUTOREMOVE_CONSUMER) ? 0 : -ENODEV;
	spi->device = device;
	spi->size = longest_transfer(device);
	spi_dev_put(device);
	return err ?: shugart_spi_take_pins(dev, spi) ?: describe_clock_faults(dev, spi);
}

static int flux_spi_probe(struct spi_device *device)
{
	int err;

	device->rt = true;
	err = spi_setup(device);
	if (!err)
		spi_set_drvdata(device, device);
	return err;
}

static const struct of_device_id flux_spi_of_match[] = { { .compatible = "shugart,flux-spi" }, {} };

static const struct spi_device_id flux_spi_ids[] = { { "flux-spi" }, {} };

/* It only holds the device for the bus that refers to it. */
static struct spi_driver flux_spi_driver = {
	.driver = {
		.name = "shugart-flux",
		.of_match_table = flux_spi_of_match,
	},
	.id_table = flux_spi_ids,
	.probe = flux_spi_probe,
};

int shugart_spi_register(void)
{
	return spi_register_driver(&flux_spi_driver);
}

void shugart_spi_unregister(void)
{
	spi_unregister_driver(&flux_spi_driver);
}
