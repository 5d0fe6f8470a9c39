/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's sectors in memory, and the files that hold them. */
#ifndef SHUGART_IMAGE_H
#define SHUGART_IMAGE_H

#include <stdio.h>

#include "common/error.h"
#include "format/detect/detect.h"
#include "format/format.h"

#define IMAGE_CYLINDERS 128
#define IMAGE_SECTORS 255 /* on a track */
#define IMAGE_SIZE_CODE_MAX 6
#define IMAGE_TRACK_BYTES 65536

struct sector {
	struct shugart_id id;
	struct shugart_mode mode;
	u8 flags; /* SHUGART_SECTOR_* */
	u8 size_code; /* of @data */
	u8 margin; /* percent, if it came from flux */
	bool recovered;
	u32 at_ns; /* from the index, if it came from flux */
	u8 *data;
};

/* Sectors are in the order in which they pass the head. Two may have one ID. */
struct track {
	struct shugart_mode mode; /* of most of its sectors, and of any that is added */
	u32 count, bytes;
	struct sector sector[IMAGE_SECTORS];
};

struct image {
	struct track *track[IMAGE_CYLINDERS][2]; /* NULL if there is none */
};

/* Move to the first track at or after this place. False if there is none. */
static inline bool image_next(const struct image *image, u32 *cylinder, u32 *head)
{
	for (; *cylinder < IMAGE_CYLINDERS; ++*cylinder, *head = 0)
		for (; *head < 2; ++*head)
			if (image->track[*cylinder][*head])
				return true;
	return false;
}

#define image_for_each(image, cylinder, head) \
	for (u32 cylinder = 0, head = 0; image_next(image, &cylinder, &head); head++)

static inline bool sector_is_good(const struct sector *sector)
{
	return !(sector->flags & (SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA));
}

static inline u32 sector_bytes(const struct sector *sector)
{
	return shugart_sector_bytes(sector->size_code);
}

/* image.c */
struct track *image_track(struct image *image, u32 cylinder, u32 head);
struct sector *track_find(struct track *track, struct shugart_id id);
struct sector *track_add(struct track *track, struct shugart_id id, u8 size_code);
int track_to_kernel(const struct track *track, struct shugart_track *out,
		    struct shugart_track_map *plan, u8 *data);
bool track_lay_out(struct shugart_track_map *plan, u32 period_ns);
void image_count(const struct image *image, u32 *good, u32 *bad);
void image_free(struct image *image);

/* imd.c */
int imd_read(FILE *file, struct image *image);
void imd_write(FILE *file, const struct image *image);

/* img.c */
struct img_losses {
	u32 absent; /* and so filled in */
	u32 left_out; /* there, but with no place in the map */
};

int img_guess(FILE *file, const char *suffix, struct shugart_disk_map *map);
void image_fill(struct image *image, const struct shugart_disk_map *map, u8 byte);
int img_read(FILE *file, const struct shugart_disk_map *map, struct image *image);
struct img_losses img_write(FILE *file, const struct image *image,
			    const struct shugart_disk_map *map);

/* shape.c */
struct coverage {
	u32 present, missing;
};

int image_detect(const struct image *image, struct shugart_detected *result);
void track_add_missing(struct track *track, const struct shugart_track_map *plan);
void image_add_missing(struct image *image, const struct shugart_disk_map *map);
struct coverage image_coverage(const struct image *image, const struct shugart_disk_map *map);
void image_trim(struct image *image, const struct shugart_disk_map *map);
void image_close_up(struct image *image);

#endif
