/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A collection of disks, in the working directory. docs/archive.md describes its files. A folder
 * gets its number only when it is whole, and nothing in it changes after that.
 */
#ifndef SHUGARTCTL_ARCHIVE_H
#define SHUGARTCTL_ARCHIVE_H

#include "device/device.h"
#include "shugartctl/ui/ui.h"

/* Room for the name of one of the collection's own files. */
#define PLACE_SIZE 96

/* One reading of a disk. The first is in the disk's folder, and later ones in folders there. */
struct place {
	u32 disk, reading; /* both from 1 */
};

enum fate { FATE_NEW, FATE_FURTHER, FATE_REPEAT, FATE_BLANK };

/* A disk on its way into the collection. */
struct entry {
	struct device *device;
	struct fs_options fs;

	enum fate fate;
	struct place place; /* of the reading, or of the one that it repeats */
	char folder[PLACE_SIZE]; /* until it has that place; empty if there is none */
	int lock; /* on that folder */
	bool is_fatal; /* the failure was the collection's, and not the disk's */

	struct master master;
	struct volume volume; /* its source has the image */
	struct analysis analysis;
	struct hurts hurts;
	struct extraction extraction;
	char *problem; /* why there are no files, or not all; may be NULL */
	char image_name[16]; /* empty if there is none */
};

static inline struct image *entry_image(struct entry *entry)
{
	return &entry->volume.source.image;
}

static inline struct outcome entry_outcome(struct entry *entry)
{
	const struct image *image = entry_image(entry);
	const struct coverage coverage = image_coverage(image);

	return (struct outcome){ "archived",
				 image,
				 image->map.cylinders ? &image->map : NULL,
				 *entry->image_name ? entry->image_name : NULL,
				 .missing = coverage.absent + coverage.not_found,
				 .hurts = &entry->hurts };
}

/* entry.c */
struct entry *entry_create(struct device *device, struct fs_options fs);
int entry_take(struct entry *entry);
void entry_destroy(struct entry *entry);

/* collection.c */
int collection_enter(const char *directory);
void collection_log(const char *text);

/* unfinished.c */
void unfinished_survey(void);

/* index.c */
int index_rebuild(void);

#endif
