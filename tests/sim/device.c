// SPDX-License-Identifier: GPL-2.0
/* Describes the board to the driver, as the overlay does on a Pi. */
#include <linux/gpio/machine.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "sim.h"

#define PROPERTIES 24

#define LINE(gpio, name, index) GPIO_LOOKUP_IDX(SIM_NAME, gpio, name, index, GPIO_ACTIVE_HIGH)

static struct gpiod_lookup_table lines = {
	.dev_id = "shugart",
	.table = { LINE(LINE_READ, "read-data", 0),
		   LINE(LINE_WRITE, "write-data", 0),
		   LINE(LINE_INDEX, "index", 0),
		   LINE(LINE_TRACK0, "track0", 0),
		   LINE(LINE_PROTECT, "write-protect", 0),
		   LINE(LINE_DENSITY, "density", 0),
		   LINE(LINE_PIN4, "in-use", 0),
		   LINE(LINE_SELECT0, "select", 0),
		   LINE(LINE_SELECT1, "select", 1),
		   LINE(LINE_SELECT2, "select", 2),
		   LINE(LINE_SELECT3, "select", 3),
		   LINE(LINE_MOTOR, "motor", 0),
		   LINE(LINE_DIRECTION, "direction", 0),
		   LINE(LINE_STEP, "step", 0),
		   LINE(LINE_GATE, "write-gate", 0),
		   LINE(LINE_SIDE, "side", 0),
		   LINE(LINE_PIN34, "pin34", 0),
		   {}, },
};

/* Protected by the configfs subsystem's mutex. */
static struct platform_device *device;
static struct fwnode_handle *bus_node, *drive_node[SIM_DRIVES];

struct node_buffer {
	char text[SIM_TEXT];
	char name[PROPERTIES][32];
	struct property_entry entry[PROPERTIES + 1];
};

/* Each "name=value" becomes shugart,name; a value is a number if it can be. */
static struct fwnode_handle *create_drive_node(u32 number, struct node_buffer *buffer)
{
	char *text = buffer->text, *value;
	u32 count = 1, integer;

	memset(buffer, 0, sizeof(*buffer));
	strscpy(buffer->text, sim.drive[number].properties, SIM_TEXT);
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

/* Drive 0 is always described, so that a missing drive can be tested. */
static int create_nodes(struct node_buffer *buffer)
{
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_STRING("shugart,cable", sim.straight ? "straight" : "twisted"),
		sim.spi ? PROPERTY_ENTRY_REF("shugart,spi", &sim_spi_node) :
			  (struct property_entry){},
		{}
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

	lines.table[0].con_id = sim.spi_hidden ? "unused" : "read-data";
	lines.table[1].con_id = sim.spi_hidden ? "unused" : "write-data";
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
