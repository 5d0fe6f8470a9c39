/* SPDX-License-Identifier: GPL-2.0 */
/* The files of sysfs and configfs. */
#ifndef RIG_OS_SETTINGS_H
#define RIG_OS_SETTINGS_H

#include "os/device.h"
#include "os/threads.h"

#define CONFIG_GROUPS 16

struct attribute {
	const char *name;
	int mode;
};

struct attribute_group {
	const char *name;
	struct attribute **attrs;
};

struct device_attribute {
	struct attribute attr;
	ssize_t (*show)(struct device *dev, struct device_attribute *attr, char *page);
};

#define DEVICE_ATTR_RO(file) struct device_attribute dev_attr_##file = { { #file }, file##_show }
#define sysfs_attr_init(attr)
#define sysfs_emit sprintf
#define sysfs_notify(kobj, group, name)

struct config_item {
	char name[16];
	const struct config_item_type *type;
};

struct config_group {
	struct config_item item;
	struct config_group *children[CONFIG_GROUPS];
};

struct configfs_subsystem {
	struct config_group su_group;
	struct mutex su_mutex;
};

struct configfs_attribute {
	const char *name;
	ssize_t (*show)(struct config_item *item, char *page);
	ssize_t (*store)(struct config_item *item, const char *page, size_t length);
};

struct configfs_bin_attribute {
	ssize_t (*read)(struct config_item *item, void *buffer, size_t size);
	ssize_t (*write)(struct config_item *item, const void *buffer, size_t size);
};

struct config_item_type {
	struct configfs_attribute **ct_attrs;
	struct configfs_bin_attribute **ct_bin_attrs;
	void *ct_owner;
};

#define CONFIGFS_FILE(file, ...) \
	static struct configfs_attribute attr_##file = { #file, __VA_ARGS__ }
#define CONFIGFS_ATTR(prefix, file) CONFIGFS_FILE(file, file##_show, file##_store)
#define CONFIGFS_ATTR_RO(prefix, file) CONFIGFS_FILE(file, file##_show)
#define CONFIGFS_ATTR_WO(prefix, file) CONFIGFS_FILE(file, NULL, file##_store)
#define CONFIGFS_BIN_ATTR(prefix, file, ...) \
	static struct configfs_bin_attribute attr_##file = { file##_read, file##_write }
#define to_config_group(member) container_of(member, struct config_group, item)
#define configfs_unregister_subsystem(subsystem)

void config_group_init_type_name(struct config_group *group, const char *name,
				 const struct config_item_type *type);
void configfs_add_default_group(struct config_group *group, struct config_group *parent);
int configfs_register_subsystem(struct configfs_subsystem *subsystem);

/*
 * A path is a file's name, after that of its folder if it has one. A text lasts until the next
 * file is shown, and is NULL if there is no such file.
 */
struct gendisk;

ssize_t configfs_store(const char *path, const char *text);
char *configfs_show(const char *path);
char *sysfs_show(struct gendisk *disk, const char *path);

#endif
