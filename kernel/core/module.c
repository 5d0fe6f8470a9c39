// SPDX-License-Identifier: GPL-2.0
/* Floppy drives on GPIO lines: the module and its platform driver. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "block/disk.h"
#include "core/bus.h"
#include "engine/engine.h"

#define CREATE_TRACE_POINTS
#include "lib/trace.h"

static int shugart_probe(struct platform_device *pdev)
{
	struct shugart_bus *bus = shugart_bus_create(&pdev->dev);

	if (IS_ERR(bus))
		return PTR_ERR(bus);
	platform_set_drvdata(pdev, bus);
	return 0;
}

static void shugart_remove(struct platform_device *pdev)
{
	shugart_bus_destroy(platform_get_drvdata(pdev));
}

SHUGART_ADAPT_REMOVE(shugart_remove)

static void shugart_shutdown(struct platform_device *pdev)
{
	struct shugart_bus *bus = platform_get_drvdata(pdev);

	shugart_bus_park(bus, true);
	shugart_bus_halt(bus);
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

	err = shugart_block_register();
	if (err)
		return err;
	err = shugart_spi_register();
	if (err)
		goto out_block;
	err = platform_driver_register(&shugart_driver);
	if (err)
		goto out_spi;
	return 0;

out_spi:
	shugart_spi_unregister();
out_block:
	shugart_block_unregister();
	return err;
}
module_init(shugart_init);

static void __exit shugart_exit(void)
{
	platform_driver_unregister(&shugart_driver);
	shugart_spi_unregister();
	shugart_block_unregister();
}
module_exit(shugart_exit);

MODULE_DESCRIPTION("Floppy drives on GPIO lines");
MODULE_LICENSE("GPL");
