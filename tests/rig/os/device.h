/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's devices, their properties, and the platform bus. */
#ifndef RIG_OS_DEVICE_H
#define RIG_OS_DEVICE_H

#include "os/base.h"

#define NODE_CHILDREN 4

struct property_entry {
	const char *name, *text;
	u32 number;
	const void *reference;
};

#define PROPERTY_ENTRY_U32(key, value) ((struct property_entry){ key, .number = value })
#define PROPERTY_ENTRY_STRING(key, value) ((struct property_entry){ key, .text = value })
#define PROPERTY_ENTRY_REF(key, node, ...) ((struct property_entry){ key, .reference = node })

struct software_node {
	const char *name;
};

struct fwnode_handle {
	struct property_entry *properties;
	struct fwnode_handle *children[NODE_CHILDREN + 1];
};

struct fwnode_handle *fwnode_create_software_node(const struct property_entry *properties,
						  struct fwnode_handle *parent);
void fwnode_remove_software_node(struct fwnode_handle *node);
bool fwnode_property_present(const struct fwnode_handle *node, const char *name);
int fwnode_property_read_u32(const struct fwnode_handle *node, const char *name, u32 *number);
int fwnode_property_read_string(const struct fwnode_handle *node, const char *name,
				const char **text);

#define fwnode_handle_put(node)
#define fwnode_for_each_available_child_node(parent, child) \
	for (struct fwnode_handle **_next = (parent)->children; (child = *_next); _next++)

struct device {
	const char *name;
	struct device *parent;
	struct fwnode_handle *fwnode;
	void *driver_data;
	struct resource *resources; /* to release when it is unbound, newest first */
	int kobj;
};

#define dev_fwnode(dev) ((dev)->fwnode)
#define dev_get_drvdata(dev) ((dev)->driver_data)
#define device_property_present(dev, name) fwnode_property_present((dev)->fwnode, name)
#define device_property_read_string(dev, name, text) \
	fwnode_property_read_string((dev)->fwnode, name, text)

#define dev_err(dev, ...) log_line((dev)->name, __VA_ARGS__)
#define dev_crit dev_err
#define dev_warn dev_err
#define dev_notice dev_err
#define dev_info dev_err
#define dev_err_ratelimited dev_err
#define dev_warn_ratelimited dev_err
#define dev_notice_ratelimited dev_err
#define dev_err_probe(dev, err, ...) (dev_err(dev, __VA_ARGS__), err)

int devm_add_action_or_reset(struct device *dev, void (*release)(void *data), void *data);
void *devm_kzalloc(struct device *dev, size_t size, int flags);

void *devres_open_group(struct device *dev, void *id, int flags);
void devres_release_group(struct device *dev, void *id);

#define device_create_managed_software_node(dev, properties, parent) ((void)(properties), 0)
#define devres_close_group(dev, id)
#define get_order(size) (size)
#define devm_get_free_pages(dev, flags, size) devm_kzalloc(dev, PAGE_ALIGN(size), flags)

/* What the device tree says that the board is; a case may set it. */
extern const char *machine;

#define of_machine_is_compatible(name) (!strcmp(machine, name))

struct of_device_id {
	const char *compatible;
};

struct dev_pm_ops {
	int (*suspend)(struct device *dev);
	int (*resume)(struct device *dev);
};

#define DEFINE_SIMPLE_DEV_PM_OPS(name, suspend, resume) \
	const struct dev_pm_ops name = { suspend, resume }
#define pm_sleep_ptr(ops) (ops)

struct device_driver {
	const char *name;
	const struct of_device_id *of_match_table;
	const struct dev_pm_ops *pm;
};

struct platform_device {
	struct device dev;
};

struct platform_driver {
	struct device_driver driver;
	int (*probe)(struct platform_device *pdev);
	void (*remove)(struct platform_device *pdev);
	void (*shutdown)(struct platform_device *pdev);
};

struct platform_device_info {
	const char *name;
	int id;
	struct fwnode_handle *fwnode;
};

#define PLATFORM_DEVID_NONE (-1)
#define platform_get_drvdata(pdev) ((pdev)->dev.driver_data)
#define platform_set_drvdata(pdev, data) ((pdev)->dev.driver_data = (data))
#define platform_driver_unregister(driver)
#define platform_device_register_simple(name, ...) \
	platform_device_register_full(&(struct platform_device_info){ name })
#define platform_create_bundle(driver, probe, ...) \
	((void)(driver), (void)(probe), calloc(1, sizeof(struct platform_device)))

int platform_driver_register(const struct platform_driver *driver);
struct platform_device *platform_device_register_full(const struct platform_device_info *info);
void platform_device_unregister(struct platform_device *pdev);
void platform_bind(void);
void platform_unbind(void);

/* Nothing here survives a panic, so nobody is told of one. */
struct notifier_block {
	int (*notifier_call)(struct notifier_block *block, unsigned long event, void *arg);
	int priority;
};

#define NOTIFY_DONE 0
#define atomic_notifier_chain_register(list, block) ((void)(block))
#define atomic_notifier_chain_unregister(list, block)

#endif
