// SPDX-License-Identifier: GPL-2.0
/* Linux's device properties, and a platform bus with room for one driver. */
#include "os/device.h"

struct resource {
	struct resource *next;
	void (*release)(void *data);
	void *data;
};

const char *machine = "";

static const struct platform_driver *driver;
static struct platform_device *matched; /* the device with the driver's name */
static bool bound;

struct fwnode_handle *fwnode_create_software_node(const struct property_entry *properties,
						  struct fwnode_handle *parent)
{
	struct fwnode_handle *node = calloc(1, sizeof(*node));
	u32 count = 0, place = 0;

	while (properties[count].name)
		count++;
	node->properties = calloc(count + 1, sizeof(*properties));
	for (u32 i = 0; i < count; i++) {
		node->properties[i] = properties[i];
		node->properties[i].name = strdup(properties[i].name);
		node->properties[i].text = properties[i].text ? strdup(properties[i].text) : NULL;
	}
	if (!parent)
		return node;
	while (parent->children[place])
		place++;
	parent->children[place] = node;
	return node;
}

void fwnode_remove_software_node(struct fwnode_handle *node)
{
	if (!node)
		return;
	for (struct property_entry *property = node->properties; property->name; property++) {
		free((void *)property->name);
		free((void *)property->text);
	}
	free(node->properties);
	free(node);
}

static const struct property_entry *find(const struct fwnode_handle *node, const char *name)
{
	for (struct property_entry *property = node->properties; property->name; property++)
		if (!strcmp(property->name, name))
			return property;
	return NULL;
}

bool fwnode_property_present(const struct fwnode_handle *node, const char *name)
{
	return find(node, name);
}

int fwnode_property_read_u32(const struct fwnode_handle *node, const char *name, u32 *number)
{
	const struct property_entry *property = find(node, name);

	if (!property || property->text)
		return -EINVAL;
	*number = property->number;
	return 0;
}

int fwnode_property_read_string(const struct fwnode_handle *node, const char *name,
				const char **text)
{
	const struct property_entry *property = find(node, name);

	if (!property || !property->text)
		return -EINVAL;
	*text = property->text;
	return 0;
}

int devm_add_action_or_reset(struct device *dev, void (*release)(void *data), void *data)
{
	struct resource *resource = malloc(sizeof(*resource));

	*resource = (struct resource){ dev->resources, release, data };
	dev->resources = resource;
	return 0;
}

void *devm_kzalloc(struct device *dev, size_t size, int flags)
{
	void *memory = calloc(1, size);

	devm_add_action_or_reset(dev, free, memory);
	return memory;
}

/* A group is known by the last resource before it. It stays open, so it is always the newest. */
void *devres_open_group(struct device *dev, void *id, int flags)
{
	return dev->resources;
}

void devres_release_group(struct device *dev, void *id)
{
	while (dev->resources != id) {
		struct resource *resource = dev->resources;

		dev->resources = resource->next;
		resource->release(resource->data);
		free(resource);
	}
}

int platform_driver_register(const struct platform_driver *new)
{
	driver = new;
	return 0;
}

void platform_bind(void)
{
	bound = !driver->probe(matched);
	if (!bound)
		devres_release_group(&matched->dev, NULL);
}

void platform_unbind(void)
{
	if (!bound)
		return;
	bound = false;
	driver->remove(matched);
	devres_release_group(&matched->dev, NULL);
}

struct platform_device *platform_device_register_full(const struct platform_device_info *info)
{
	struct platform_device *pdev = malloc(sizeof(*pdev));

	pdev->dev = (struct device){ .name = info->name, .fwnode = info->fwnode };
	if (!strcmp(info->name, driver->driver.name)) {
		matched = pdev;
		platform_bind();
	}
	return pdev;
}

void platform_device_unregister(struct platform_device *pdev)
{
	if (pdev == matched)
		platform_unbind();
	free(pdev);
}
