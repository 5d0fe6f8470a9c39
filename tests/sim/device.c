// SPDX-License-Identifier: GPL-2.0
/* Describes the board to the driver, as the overlay does on a Pi. */
#include <linux/gpio/machine.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "sim.h"

#define PROPERTIES 24

static const struct {
	enum sim_line line;
	const char *name;
	u32 index;
} names[] = {
	{ LINE_READ, "read-data" },	   { LINE_WRITE, "write-data" },
	{ LINE_INDEX, "index" },	   { LINE_TRACK0, "track0" },
	{ LINE_PROTECT, "write-protect" }, { LINE_DENSITY, "density" },
	{ LINE_PIN4, "in-use" },	   { LINE_SELECT0, "select", 0 },
	{ LINE_SELECT1, "select", 1 },	   { LINE_SELECT2, "select", 2 },
	{ LINE_SELECT3, "select", 3 },	   { LINE_MOTOR, "motor" },
	{ LINE_DIRECTION, "direction" },   { LINE_STEP, "step" },
	{ LINE_GATE, "write-gate" },	   { LINE_SIDE, "side" },
	{ LINE_PIN34, "pin34" },
};

static struct gpiod_lookup_table lines = {
	.dev_id = "shugart",
	.table = { [ARRAY_SIZE(names)] = {} },
};

/* Protected by the configfs subsystem's mutex. */
static struct platform_device *device;
static struct fwnode_handle *bus_node, *drive_node[SIM_DRIVES];

struct node_buffer {
	char text[SIM_TEXT];
	char name[PROPERTIES][32];
	struct property_entry entry[PROPERTIES + 1];
};

/* Each "name=value" becomes shugart,name; a value is a number if it can be. The first counts. */
static struct fwnode_handle *create_drive_node(u32 number, struct node_buffer *buffer)
{
	char *text = buffer->text, *value;
	u32 count = 1, integer;

	memset(buffer, 0, sizeof(*buffer));
	strscpy(buffer->text, sim.drive[number].properties, SIM_TEXT);
	text = strim(text);
	buffer->entry[0] = PROPERTY_ENTRY_U32("reg", number);
	while (count < PROPERTIES && (value = strsep(&text, " ")) && *value) {
		char *name = buffer->name[count];

		snprintf(name, sizeof(buffer->name[0]), "shugart,%s", strsep(&value, "="));
		if (!value)
			return ERR_PTR(-EINVAL);
		buffer->entry[count++] = kstrtou32(value, 10, &integer) ?
						 PROPERTY_ENTRY_STRING(name, value) :
						 PROPERTY_ENTRY_U32(name, integer);
	}
	return fwnode_create_software_node(buffer->entry, bus_node);
}

static unsigned long flags_of(enum sim_line line)
{
	return (sim.wiring.active_low ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH) |
	       (sim.wiring.need_pull_up & BIT(line) ? GPIO_PULL_UP : 0);
}

/* Drive 0 is always described, so that a missing drive can be tested. */
static int create_nodes(struct node_buffer *buffer)
{
	/* The list ends at the first empty entry. */
	const struct property_entry end = {}, properties[] = {
		PROPERTY_ENTRY_STRING("shugart,cable",
				      sim_cable_is_straight() ? "straight" : "twisted"),
		sim.spi ? PROPERTY_ENTRY_REF("shugart,spi", &sim_spi_node) : end,
		PROPERTY_ENTRY_STRING("shugart,engine", sim.spi_optional ? "auto" : "spi"),
		PROPERTY_ENTRY_REF("read-data-gpios", &sim_chip_node, LINE_READ,
				   flags_of(LINE_READ)),
		sim.spi_hidden ? end :
				 PROPERTY_ENTRY_REF("write-data-gpios", &sim_chip_node, LINE_WRITE,
						    flags_of(LINE_WRITE)),
		end,
	};
	struct fwnode_handle *node;
	u32 i;

	node = fwnode_create_software_node(properties, NULL);
	if (IS_ERR(node))
		return PTR_ERR(node);
	bus_node = node;

	for (i = 0; i < SIM_DRIVES; i++) {
		if (i && !sim.drive[i].spec.name)
			continue;
		node = create_drive_node(i, buffer);
		if (IS_ERR(node))
			return PTR_ERR(node);
		drive_node[i] = node;
	}
	return 0;
}

static void remove_nodes(void)
{
	u32 i;

	for (i = 0; i < SIM_DRIVES; i++) {
		fwnode_remove_software_node(drive_node[i]);
		drive_node[i] = NULL;
	}
	fwnode_remove_software_node(bus_node);
	bus_node = NULL;
	sim_spi_remove();
}

static void describe_lines(void)
{
	const struct sim_wiring *wiring = &sim.wiring;
	struct gpiod_lookup *entry = lines.table;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		enum sim_line line = names[i].line;

		if (wiring->gpio[line])
			*entry++ = GPIO_LOOKUP_IDX(SIM_NAME, wiring->gpio[line], names[i].name,
						   names[i].index, flags_of(line));
	}
	*entry = (struct gpiod_lookup){};
}

int sim_device_add(void)
{
	struct platform_device_info info = { .name = "shugart", .id = PLATFORM_DEVID_NONE };
	struct node_buffer *buffer;
	int err;

	if (device)
		return 0;
	err = sim.spi ? sim_spi_add() : 0;
	if (err)
		return err;
	buffer = kmalloc(sizeof(*buffer), GFP_KERNEL);
	err = buffer ? create_nodes(buffer) : -ENOMEM;
	kfree(buffer);
	if (err)
		goto out_nodes;

	describe_lines();
	gpiod_add_lookup_table(&lines);
	info.fwnode = bus_node;
	device = platform_device_register_full(&info);
	if (!IS_ERR(device))
		return 0;

	err = PTR_ERR(device);
	device = NULL;
	gpiod_remove_lookup_table(&lines);
out_nodes:
	remove_nodes();
	return err;
}

void sim_device_remove(void)
{
	if (!device)
		return;
	platform_device_unregister(device);
	device = NULL;
	gpiod_remove_lookup_table(&lines);
	remove_nodes();
}

bool sim_device_exists(void)
{
	return device;
}
