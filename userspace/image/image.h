/* SPDX-License-Identifier: GPL-2.0 */
/* Image files of every kind, and the shape and merging of the disks in them. */
#ifndef SHUGART_IMAGE_H
#define SHUGART_IMAGE_H

#include <limits.h>

#include "common/spec.h"
#include "fs/fs.h"
#include "scan/scan.h"

/* What the user has said of a file. */
struct input_options {
	const struct shugart_disk_map *format; /* for a raw image; may be NULL */
	bool format_is_presumed; /* it is the disk's, and the user has stated none */
	u32 disk; /* which of several in the file, from 1; 0 if not said */
};

/* A file that has been taken out of a gzip or zip file. */
struct member {
	char *name;
	FILE *file;
};

/* An image file that is being read. Every byte of it may be nonsense. */
struct input {
	FILE *file;
	const char *path;
	u64 size;
	u8 head[SHUGART_MAX_TRACK_BYTES]; /* its first bytes; zeros beyond its end */
	struct input_options options;
	struct member *members; /* the first is this file; any others are of its set */
	u32 member_count;
	u64 unpacked; /* bytes, in all the members */
};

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
	TRAIT_WEAK,
	TRAIT_COMMENT,
	TRAIT_UNKNOWN_FORMAT,
};

#define HOLDS(trait) BIT(TRAIT_##trait)
/* The traits that ideal flux keeps. */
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

/* An image file of any kind, and the disk that it holds. */
struct source {
	const struct kind *kind;
	struct input input;
	char path[PATH_MAX];
	struct flux_source *flux; /* NULL if the file holds sectors */
	struct flux_source *file_flux; /* which that is made from, flaws and all */
	struct image image;
	char note[SHUGART_NOTE_SIZE]; /* the detector's remarks, if it had to find the map */
	flux_viewer *view;
	void *context;
};

#define DEFINE_SOURCE(name) struct source name __attribute__((cleanup(source_free))) = {}

/* input.c */
FILE *open_regular(const char *path);
bool same_file(const char *a, const char *b);
int input_begin(struct input *input, FILE *file, const char *path);
int input_take(struct input *input, void *buffer, size_t size);
int input_copy(struct input *input, FILE *to);
struct fs_disk input_as_disk(struct input *input);

/* source.c */
int source_open(struct source *source, const char *path, struct input_options options);
int source_open_file(struct source *source, FILE *file, const char *name);
bool source_includes(const struct source *source, const char *path);
int source_open_flux(struct source *source);
int source_read(struct source *source);
int source_load(struct source *source, const char *path, struct input_options options);
int source_detect(struct source *source);
int source_apply_format(struct source *source, const struct shugart_disk_map *format);
void source_free(struct source *source);

/* kind.c */
const struct kind *kind_of_output(const char *path, const char *name, const struct kind *input);
int kind_check_map(const struct kind *kind, const char *path, const struct shugart_disk_map *map);
int kind_write(const struct kind *kind, FILE *file, const struct image *image,
	       struct flux_source *flux);

/* fit.c */
bool image_suits(const struct image *image, const struct kind *kind);
u32 image_fit(struct image *image, const struct kind *kind, u32 also_holds);

/* shape.c */
struct coverage {
	u32 present;
	u32 not_found; /* missing from a track of this format */
	u32 absent; /* missing with their whole track */
};

int image_detect(const struct image *image, struct shugart_detected *result);
void image_fill_track(struct image *image, const struct shugart_track_map *plan, u8 byte);
void image_fill(struct image *image, const struct shugart_disk_map *map, u8 byte);
bool track_keeps_to(const struct track *track, const struct shugart_track_map *plan);
void track_add_missing(struct track *track, const struct shugart_track_map *plan);
struct track *image_planned_track(const struct image *image, u32 number,
				  struct shugart_track_map *plan);
struct sector *track_planned_sector(const struct track *track, const struct shugart_track_map *plan,
				    u32 slot);
u32 image_renumber(struct image *image);
u32 image_count_oversized(const struct image *image);
void image_add_missing(struct image *image, bool of_other_formats);
struct coverage image_coverage(const struct image *image);
u32 image_trim(struct image *image);
void image_drop_blanks(struct image *image);
u32 image_close_up(struct image *image);
void warn_of_shape(const char *note);

/* merge.c */
/* Counts of sectors that are good in both images. Filler, one byte repeated, proves little. */
struct likeness {
	u32 same, same_filler, different;
};

void track_likeness(const struct track *a, const struct track *b, struct likeness *likeness);
bool likeness_convinces(struct likeness known, struct likeness found);
int image_merge(struct image *into, const struct image *from);
int image_add_captures(struct image *image, const struct pooled_flux *captures, u32 first,
		       u32 count);
int sources_merge(struct source *sources, u32 count);

/* disk.c: an image as a disk for the filesystems to read. */
struct image_disk {
	struct fs_disk disk;
	struct shugart_disk_map map;
	const struct image *image;
	/* Called before a track of the map is first read, to put it in @image. May be NULL. */
	void (*fetch)(struct image_disk *disk, u32 number);
	struct piece *pieces;
};

void image_disk_init(struct image_disk *disk, const struct image *image,
		     const struct shugart_disk_map *map);
void image_disk_free(struct image_disk *disk);

/* new-fat.c */
int fat_check_label(const char *label);
int image_make_fat(struct image *image, const struct shugart_disk_map *map, const char *label);

/* hurts.c */
void image_find_hurts(const struct image *image, struct fs_options options, struct hurts *hurts);

/* guess/: what format a raw image is in. docs/files.md has the rules. */
struct guess {
	struct shugart_disk_map map; /* has no cylinders if there is no guess */
	bool may_be_short; /* such images customarily end with the last sector in use */
	bool by_size_alone; /* no suffix confirms it, and a format with no name may fit too */
	bool sides_in_turn; /* all of side 0 comes before side 1 */
	u32 used[2]; /* where the last file of each side's filesystem ends; 0 if unknown */
	bool one_filesystem; /* it spans both sides, and @used[0] counts through both */
	const char *doubt; /* why the format may be another; NULL if the contents settle it */
};

int raw_guess(struct input *input, struct guess *guess);
bool raw_fits(const struct input *input, const struct guess *guess,
	      const struct shugart_disk_map *map);
bool raw_is_guessed(FILE *file, const char *path, const struct shugart_disk_map *map,
		    struct guess *guess);

#endif
