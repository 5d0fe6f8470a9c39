// SPDX-License-Identifier: GPL-2.0
/* Chooses the engine: the one that the device tree states, or else the one that suits the board. */
#include <linux/of.h>
#include <linux/property.h>

#include "engine/engine.h"

#define HIGH_DENSITY_CELL_NS 1000

enum choice { GPIO, SPI, AUTO };

static const char *const choice_names[] = { "gpio", "spi", "auto" };

struct chooser {
	struct device *dev;
	struct gpio_desc *write_gate, *index;
	void *resources; /* of the engine that was last created */
};

static struct shugart_engine *create(struct chooser *chooser, enum choice choice)
{
	struct device *dev = chooser->dev;
	struct shugart_engine *engine;

	/* The two engines need the same pins. */
	if (chooser->resources)
		devres_release_group(dev, chooser->resources);
	chooser->resources = devres_open_group(dev, NULL, GFP_KERNEL);
	if (!chooser->resources)
		return ERR_PTR(-ENOMEM);
	if (choice == SPI)
		engine = shugart_spi_engine_create(dev, chooser->write_gate, chooser->index);
	else
		engine = shugart_gpio_engine_create(dev, chooser->write_gate, chooser->index);
	devres_close_group(dev, chooser->resources);
	return engine;
}

static struct shugart_engine *announce(struct device *dev, struct shugart_engine *engine,
				       const char *why)
{
	if (!IS_ERR(engine))
		dev_info(dev, "using the %s engine: %s\n", engine->name, why);
	return engine;
}

/* Why this board is better off with the SPI engine, or NULL if it is not. */
static const char *reason_for_spi(void)
{
	if (of_machine_is_compatible("brcm,bcm2712"))
		return "a Pi 5 reads its GPIO lines too slowly to see flux";
	if (of_machine_is_compatible("brcm,bcm2835"))
		return "a Pi Zero or 1 has one core, and no counter fine enough to time flux";
	if (IS_ENABLED(CONFIG_64BIT) && of_machine_is_compatible("brcm,bcm2837"))
		return "with a 64-bit kernel on this Pi, the GPIO engine would hold up all interrupts";
	return NULL;
}

/* Can it write every disk, or is that not known until another driver has loaded? */
static bool ends_search(struct shugart_engine *engine)
{
	return IS_ERR(engine) ? PTR_ERR(engine) == -EPROBE_DEFER :
				!engine->ops->refuses(engine, HIGH_DENSITY_CELL_NS);
}

/* Try the board's own engine, and then the other. If neither can write, take one that reads. */
static struct shugart_engine *choose(struct chooser *chooser)
{
	const char *why = reason_for_spi();
	const enum choice usual = why ? SPI : GPIO;
	struct shugart_engine *engine = create(chooser, usual);
	const bool usual_reads = !IS_ERR(engine);

	if (ends_search(engine))
		return announce(chooser->dev, engine, why ?: "this board is fast enough for it");
	engine = create(chooser, usual == SPI ? GPIO : SPI);
	if (ends_search(engine) || !usual_reads)
		return announce(chooser->dev, engine, "the other one does not work here");
	return announce(chooser->dev, create(chooser, usual),
			"neither one can write every disk here");
}

/* The engine lasts as long as @dev is bound. */
struct shugart_engine *shugart_engine_create(struct device *dev, struct gpio_desc *write_gate,
					     struct gpio_desc *index)
{
	const bool has_spi = device_property_present(dev, "shugart,spi");
	struct chooser chooser = { dev, write_gate, index };
	const char *name = choice_names[has_spi ? SPI : GPIO];
	struct shugart_engine *engine;
	int choice;

	device_property_read_string(dev, "shugart,engine", &name);
	choice = match_string(choice_names, ARRAY_SIZE(choice_names), name);
	if (choice < 0)
		return ERR_PTR(
			dev_err_probe(dev, -EINVAL, "shugart,engine must be auto, gpio or spi\n"));
	if (choice == AUTO && has_spi)
		return choose(&chooser);
	if (choice == AUTO)
		return announce(dev, create(&chooser, GPIO),
				"the data lines are not on SPI's pins");

	engine = create(&chooser, choice);
	if (PTR_ERR_OR_ZERO(engine) == -ENODEV)
		dev_err(dev,
			"the %s engine does not work here; take engine=%s out of config.txt, and the driver will choose\n",
			name, name);
	return announce(dev, engine, "the device tree says so");
}
