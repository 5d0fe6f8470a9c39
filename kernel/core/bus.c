// SPDX-License-Identifier: GPL-2.0
/* Builds a bus from its node in the device tree, one layer on another. */
#include <linux/delay.h>
#include <linux/notifier.h>
#include <linux/panic_notifier.h>
#include <linux/property.h>

#include "block/disk.h"
#include "core/bus.h"
#include "core/worker.h"
#include "engine/engine.h"

/* For cpufreq to act on a request. */
#define CLOCK_RISE_MS 30

/* All but the units last as long as the device is bound. */
struct shugart_bus {
	struct device *dev;
	struct shugart_cable *cable;
	struct shugart_engine *engine;
	struct shugart_controller *controller;
	struct kthread_worker *worker;
	struct shugart_unit *units[SHUGART_MAX_DRIVES];
	struct notifier_block panic;
};

/* WRITE GATE is released, and never opened again. */
void shugart_bus_halt(struct shugart_bus *bus)
{
	shugart_engine_halt(bus->engine);
}

static int halt_on_panic(struct notifier_block *nb, unsigned long event, void *unused)
{
	shugart_bus_halt(container_of(nb, struct shugart_bus, panic));
	return NOTIFY_DONE;
}

/* The engine times itself, so give it the clock that it will work at. */
static struct shugart_engine *create_engine(struct device *dev, struct shugart_cable *cable)
{
	struct shugart_engine *engine;

	shugart_cable_boost(cable, true);
	msleep(CLOCK_RISE_MS);
	engine = shugart_engine_create(dev, shugart_cable_write_gate(cable),
				       shugart_cable_index(cable));
	shugart_cable_boost(cable, false);
	return engine;
}

static int add_drive(struct shugart_bus *bus, struct fwnode_handle *node)
{
	struct shugart_unit_parts parts = { .log = devm_kzalloc(bus->dev, sizeof(*parts.log),
								GFP_KERNEL) };
	struct shugart_unit *unit;

	if (!parts.log)
		return -ENOMEM;
	parts.drive = shugart_drive_create(bus->cable, bus->dev, node, parts.log);
	if (IS_ERR(parts.drive))
		return PTR_ERR(parts.drive);
	parts.channel = shugart_channel_create(bus->dev, bus->controller, parts.drive, parts.log);
	if (!parts.channel)
		return -ENOMEM;
	parts.medium = shugart_medium_create(bus->dev, parts.drive, parts.channel, parts.log);
	if (!parts.medium)
		return -ENOMEM;
	unit = shugart_unit_add(bus->dev, bus->worker, &parts);
	if (IS_ERR(unit))
		return PTR_ERR(unit);
	bus->units[parts.log->number] = unit;
	return 0;
}

static int add_drives(struct shugart_bus *bus)
{
	struct fwnode_handle *node;
	int err = -ENODEV;

	fwnode_for_each_available_child_node(dev_fwnode(bus->dev), node) {
		err = add_drive(bus, node);
		if (err) {
			fwnode_handle_put(node);
			return err;
		}
	}
	return err ? dev_err_probe(bus->dev, err, "no drive is enabled\n") : 0;
}

static int add_shared_parts(struct shugart_bus *bus)
{
	bus->cable = shugart_cable_create(bus->dev);
	if (IS_ERR(bus->cable))
		return PTR_ERR(bus->cable);
	bus->engine = create_engine(bus->dev, bus->cable);
	if (IS_ERR(bus->engine))
		return PTR_ERR(bus->engine);
	bus->controller = shugart_controller_create(bus->dev, bus->engine);
	if (!bus->controller)
		return -ENOMEM;
	bus->worker = shugart_worker_create(bus->dev);
	return PTR_ERR_OR_ZERO(bus->worker);
}

struct shugart_bus *shugart_bus_create(struct device *dev)
{
	struct shugart_bus *bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	int err;

	if (!bus)
		return ERR_PTR(-ENOMEM);
	bus->dev = dev;
	err = add_shared_parts(bus);
	if (err)
		return ERR_PTR(err);

	bus->panic.notifier_call = halt_on_panic;
	bus->panic.priority = INT_MAX;
	atomic_notifier_chain_register(&panic_notifier_list, &bus->panic);
	err = add_drives(bus);
	if (err) {
		shugart_bus_destroy(bus);
		return ERR_PTR(err);
	}
	return bus;
}

/* Stop every drive and hold back requests, or let them go again. */
void shugart_bus_park(struct shugart_bus *bus, bool parked)
{
	u32 i;

	for (i = 0; i < SHUGART_MAX_DRIVES; i++)
		if (bus->units[i])
			shugart_unit_park(bus->units[i], parked);
}

void shugart_bus_destroy(struct shugart_bus *bus)
{
	u32 i;

	for (i = 0; i < SHUGART_MAX_DRIVES; i++)
		if (bus->units[i])
			shugart_unit_remove(bus->units[i]);
	shugart_bus_halt(bus);
	shugart_cable_release(bus->cable);
	atomic_notifier_chain_unregister(&panic_notifier_list, &bus->panic);
}
