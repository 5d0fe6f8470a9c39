// SPDX-License-Identifier: GPL-2.0
/* Floppy drives on GPIO lines: the module and its platform driver. */
#include <linux/delay.h>
#include <linux/major.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/panic_notifier.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/vmalloc.h>

#include "block/bus.h"

#define CREATE_TRACE_POINTS
#include "block/trace.h"

/* For cpufreq to act on a request. */
#define CLOCK_RISE_MS 30

static int shugart_panic(struct notifier_block *nb, unsigned long event, void *unused)
{
	shugart_engine_halt(container_of(nb, struct shugart_bus, panic)->engine);
	return NOTIFY_DONE;
}

/* The engine times itself, so give it the clock that it will work at. */
static int create_engine(struct shugart_bus *bus)
{
	struct shugart_cable *cable = &bus->cable;

	shugart_boost_get(&cable->boost);
	msleep(CLOCK_RISE_MS);
	if (device_property_present(bus->dev, "shugart,spi"))
		bus->engine = shugart_spi_engine_create(bus->dev, cable->write_gate, cable->index);
	else
		bus->engine = shugart_gpio_engine_create(bus->dev, cable->write_gate, cable->index);
	shugart_boost_put(&cable->boost);
	return PTR_ERR_OR_ZERO(bus->engine);
}

static void shugart_remove(struct platform_device *pdev)
{
	struct shugart_bus *bus = platform_get_drvdata(pdev);
	u32 i;

	for (i = 0; i < SHUGART_MAX_DRIVES; i++)
		if (bus->units[i])
			shugart_unit_remove(bus->units[i]);
	shugart_engine_halt(bus->engine);
	shugart_cable_release(&bus->cable);
	atomic_notifier_chain_unregister(&panic_notifier_list, &bus->panic);
}

SHUGART_ADAPT_REMOVE(shugart_remove)

static int add_units(struct shugart_bus *bus)
{
	struct fwnode_handle *node;
	int err = -ENODEV;

	fwnode_for_each_available_child_node(dev_fwnode(bus->dev), node) {
		err = shugart_unit_add(bus, node);
		if (err) {
			fwnode_handle_put(node);
			return err;
		}
	}
	return err ? dev_err_probe(bus->dev, err, "no drive is enabled\n") : 0;
}

static void free_scratch(void *scratch)
{
	vfree(scratch);
}

static int shugart_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct shugart_bus *bus;
	int err;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;
	bus->dev = dev;
	platform_set_drvdata(pdev, bus);

	bus->scratch = vzalloc(sizeof(*bus->scratch));
	if (!bus->scratch)
		return -ENOMEM;
	err = devm_add_action_or_reset(dev, free_scratch, bus->scratch);
	if (err)
		return err;
	err = shugart_cable_init(&bus->cable, dev);
	if (err)
		return err;
	err = create_engine(bus);
	if (err)
		return err;
	err = shugart_worker_create(bus);
	if (err)
		return err;

	bus->panic.notifier_call = shugart_panic;
	bus->panic.priority = INT_MAX;
	atomic_notifier_chain_register(&panic_notifier_list, &bus->panic);
	err = add_units(bus);
	if (err)
		shugart_remove(pdev);
	return err;
}

static void shugart_shutdown(struct platform_device *pdev)
{
	struct shugart_bus *bus = platform_get_drvdata(pdev);

	shugart_bus_park(bus, true);
	shugart_engine_halt(bus->engine);
}

static int shugart_suspend(struct device *dev)
{
	shugart_bus_park(dev_get_drvdata(dev), true);
	return 0;
}

static int shugart_resume(struct device *dev)
{
	shugart_bus_park(dev_get_drvdata(dev), false);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(shugart_pm, shugart_suspend, shugart_resume);

static const struct of_device_id shugart_of_match[] = {
	{ .compatible = "shugart,floppy-bus" },
	{},
};
MODULE_DEVICE_TABLE(of, shugart_of_match);

static struct platform_driver shugart_driver = {
	.driver = {
		.name = "shugart",
		.of_match_table = shugart_of_match,
		.pm = pm_sleep_ptr(&shugart_pm),
	},
	.probe = shugart_probe,
	.remove = SHUGART_ADAPTED_REMOVE(shugart_remove),
	.shutdown = shugart_shutdown,
};

static int __init shugart_init(void)
{
	int err;

	shugart_sysfs_init();
	err = register_blkdev(FLOPPY_MAJOR, "fd");
	if (err)
		return err;
	err = shugart_spi_register();
	if (err)
		goto out_major;
	err = platform_driver_register(&shugart_driver);
	if (err)
		goto out_spi;
	return 0;

out_spi:
	shugart_spi_unregister();
out_major:
	unregister_blkdev(FLOPPY_MAJOR, "fd");
	return err;
}
module_init(shugart_init);

static void __exit shugart_exit(void)
{
	platform_driver_unregister(&shugart_driver);
	shugart_spi_unregister();
	unregister_blkdev(FLOPPY_MAJOR, "fd");
}
module_exit(shugart_exit);

MODULE_DESCRIPTION("Floppy drives on GPIO lines");
MODULE_LICENSE("GPL");
