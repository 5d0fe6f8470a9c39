// SPDX-License-Identifier: GPL-2.0
/* Finds the files of sysfs and configfs by their paths. */
#include "os/block.h"

static struct config_group *root;
static char page[PAGE_SIZE];

void config_group_init_type_name(struct config_group *group, const char *name,
				 const struct config_item_type *type)
{
	strscpy(group->item.name, name, sizeof(group->item.name));
	group->item.type = type;
}

void configfs_add_default_group(struct config_group *group, struct config_group *parent)
{
	struct config_group **place = parent->children;

	while (*place)
		place++;
	*place = group;
}

int configfs_register_subsystem(struct configfs_subsystem *subsystem)
{
	root = &subsystem->su_group;
	return 0;
}

/* What follows @folder in @path, or NULL if the path leads elsewhere. */
static const char *within(const char *folder, const char *path)
{
	size_t length = str_has_prefix(path, folder);

	return length && path[length] == '/' ? path + length + 1 : NULL;
}

static const struct configfs_attribute *find(const char *path, struct config_item **item)
{
	const char *name = path;

	*item = &root->item;
	for (struct config_group **group = root->children; *group; group++) {
		if (!within((*group)->item.name, path))
			continue;
		*item = &(*group)->item;
		name = within((*item)->name, path);
	}
	for (struct configfs_attribute **file = (*item)->type->ct_attrs; *file; file++)
		if (!strcmp((*file)->name, name))
			return *file;
	return NULL;
}

ssize_t configfs_store(const char *path, const char *text)
{
	struct config_item *item;
	const struct configfs_attribute *file = find(path, &item);

	return file && file->store ? file->store(item, text, strlen(text)) : -ENOENT;
}

char *configfs_show(const char *path)
{
	struct config_item *item;
	const struct configfs_attribute *file = find(path, &item);

	return file && file->show && file->show(item, page) > 0 ? page : NULL;
}

char *sysfs_show(struct gendisk *disk, const char *path)
{
	for (const struct attribute_group **group = disk ? disk->groups : NULL; group && *group;
	     group++) {
		const char *name = within((*group)->name, path);

		for (struct attribute **attr = (*group)->attrs; name && *attr; attr++) {
			struct device_attribute *file =
				container_of(*attr, struct device_attribute, attr);

			if (!strcmp(file->attr.name, name) &&
			    file->show(&disk->dev, file, page) > 0)
				return page;
		}
	}
	return NULL;
}
