/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of image file. Each is one table of operations, and one file in kinds/. */
#ifndef SHUGART_IMAGE_KIND_H
#define SHUGART_IMAGE_KIND_H

#include "flux/flux.h"
#include "image/input.h"

/* What a disk or a file may have beyond its sectors' IDs, data and errors. */
enum trait {
	TRAIT_NOT_IBM,
	TRAIT_LABEL,
	TRAIT_SECOND_MODE,
	TRAIT_DUPLICATE_ID,
	TRAIT_DELETED_MARK,
	TRAIT_OTHER_MARK,
	TRAIT_BAD_ID,
	TRAIT_HUGE_SIZE,
	TRAIT_EXTRA_BYTES,
	TRAIT_COMMENT,
	TRAIT_UNKNOWN_FORMAT,
};

#define HOLDS(trait) BIT(TRAIT_##trait)
/* What ideal flux has of an image. */
#define FLUX_HOLDS                                                                            \
	(HOLDS(SECOND_MODE) | HOLDS(DUPLICATE_ID) | HOLDS(DELETED_MARK) | HOLDS(OTHER_MARK) | \
	 HOLDS(HUGE_SIZE) | HOLDS(NOT_IBM) | HOLDS(LABEL))

/**
 * struct kind - one kind of image file
 * @name: for --kind; NULL if it cannot be asked for
 * @title: for messages, with its article
 * @suffixes: that its files have, as has_suffix() takes them
 * @recognise: do the contents say that the file is of this kind?
 * @includes: is the file at @path part of this one's set? NULL for a kind without sets.
 * @read: get the sectors
 * @open_flux: instead of @read. @image gets the comment alone. Fails with NULL.
 * @write: errors in writing are left in the file
 * @write_flux: instead of @write. @image has the sectors that are in the flux.
 * @check_map: fail unless it can hold a disk of this shape; NULL if @holds says all
 * @holds: the traits that @write or @write_flux keeps
 * @by_map: it has only the sectors of the image's map, and no IDs
 * @by_cylinder: it has no tracks between double steps
 * @copied: its files may hold more than is read, so one of the same kind is made by copying
 * @several_disks: it may hold more than one disk
 * @splits_tracks: a track of mixed sizes or modes is stored in a way that few programs read
 */
struct kind {
	const char *name, *title, *suffixes;
	bool (*recognise)(struct input *input);
	bool (*includes)(const struct input *input, const char *path);
	int (*read)(struct input *input, struct image *image);
	struct flux_source *(*open_flux)(struct input *input, struct image *image);
	int (*write)(FILE *file, const struct image *image);
	int (*write_flux)(FILE *file, struct flux_source *flux, const struct image *image);
	int (*check_map)(const struct shugart_disk_map *map);
	u32 holds;
	bool by_map, by_cylinder, copied, several_disks, splits_tracks;
};

extern const struct kind raw_kind, ssd_kind, dsd_kind, imd_kind, dsk_kind, edsk_kind;
extern const struct kind td0_kind, msa_kind, d88_kind, dmk_kind, diskcopy_kind, checkpoint_kind;
extern const struct kind scp_kind, hfe_kind, hfe1_kind, hfe3_kind, kryoflux_kind;

/* kind.c */
const struct kind *kind_of_input(struct input *input);
const struct kind *kind_of_output(const char *path, const char *name, const struct kind *input);
int kind_check_map(const struct kind *kind, const struct shugart_disk_map *map);
int kind_write(const struct kind *kind, FILE *file, const struct image *image,
	       struct flux_source *flux);

/* foreign.c */
int refuse_foreign_header(struct input *input);
int refuse_foreign_disk(struct input *input);

/* fit.c */
u32 image_fit(struct image *image, const struct kind *kind, u32 also_holds);

#endif
