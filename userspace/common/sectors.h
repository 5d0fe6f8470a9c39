/* SPDX-License-Identifier: GPL-2.0 */
/* Sectors, tracks and whole disks in memory: the data that all the layers pass to each other. */
#ifndef SHUGART_COMMON_SECTORS_H
#define SHUGART_COMMON_SECTORS_H

#include <time.h>

#include "common/error.h"
#include "format/detect/detect.h"
#include "format/format.h"

#define IMAGE_CYLINDERS 128
#define IMAGE_SECTORS 255 /* on a track */
#define IMAGE_SIZE_CODE_MAX 6
/* Far more than a track holds, as protected disks have IDs that overstate their sizes. */
#define IMAGE_TRACK_BYTES (256 << 10)
#define IMAGE_BYTES (20 << 20)
#define IMAGE_COMMENT_MAX (128 << 10)
#define TURN_NS_MAX NSEC_PER_SEC
#define WEAK_BYTES_MIN 8
#define BLANKS " \t\r\n"

/* Flags of a sector, beside the driver's SHUGART_SECTOR_*. */
#define SECTOR_BAD_ID 0x100 /* its ID's CRC is wrong; it is then never good */
#define SECTOR_EXTRA_BYTES 0x200 /* its file also has its gap, or copies of it that are not kept */
#define SECTOR_RESCUED 0x1000 /* the disk has lost it, and the driver has kept its data */
#define SECTOR_NOT_STORED 0x800 /* its file left it out as unused, and it is zeros */
#define SECTOR_DISPUTED 0x400 /* its readings disagree; it is then never good */

struct sector {
	struct shugart_id id;
	struct shugart_mode mode;
	u16 flags;
	u8 size_code; /* of @data */
	u8 margin; /* percent, if it came from flux */
	bool recovered;
	u16 weak_start, weak_end; /* the bytes that read differently each time, if it is bad */
	u32 at_ns; /* from the index, if it came from flux */
	struct shugart_label label; /* zeros if its format, or its file, has none */
	u8 *data;
	struct ballot *ballot; /* its readings, if it came from flux and its checksum is weak */
};

/* Sectors are in the order in which they pass the head. Two may have one ID. */
struct track {
	struct shugart_mode mode; /* that most of its sectors have; track_add() uses it */
	u32 count, bytes;
	u32 period_ns, turns; /* if it came from flux */
	bool unknown_format; /* that flux has no sectors, but is not blank either */
	struct sector sector[IMAGE_SECTORS];
};

struct image {
	struct track *track[IMAGE_CYLINDERS][2]; /* NULL if there is none */
	struct shugart_disk_map map; /* as stated or found; no cylinders until then */
	char *comment; /* may be NULL */
	struct tm created; /* tm_mday is 0 if the file does not say */
	bool flawed; /* its file was cut short or fails its checksum, and the reader has warned */
	bool is_a_part; /* it is flawed as one part of a disk, which a merge may make whole */
	u32 flaws; /* that image_note_flaw() has been told of */
	u32 bytes_added; /* by image_add(), which limits them */
};

/* A revolution from its index pulse on. The flux may run past the next. */
struct turn {
	struct shugart_flux flux;
	u32 period_ns;
};

/* The smallest grid that holds all the tracks of an image. */
struct extent {
	u32 cylinders, heads, sectors;
};

/* How far the reading or writing of a whole disk has come. */
struct progress {
	const char *verb;
	const struct image *image;
	struct extent extent; /* that @image is expected to grow to */
	u32 done, total; /* tracks */

	/* Kept by the function that shows it. */
	double began;
	u32 lines;
};

/* One thing that a bad sector has hurt. */
struct hurt {
	u32 cylinder, head, number; /* of the sector */
	const char *what; /* such as "the file", "the first FAT" or "free space" */
	char *path; /* of the file or directory that @what is, or is a part of; may be NULL */
	u32 start, length; /* of the file's own bytes; no length if it is not those */
};

struct hurts {
	struct hurt *hurt; /* in the order of the disk */
	u32 count;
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

/* Names one track for the statement that follows. */
#define image_with_track(image, cylinder, head, name) \
	for (struct track *name = (image)->track[cylinder][head]; name; name = NULL)

/* These are two loops each, so "break" does not leave them. */
#define image_for_each_at(image, cylinder, head, each)                                \
	for (u32 cylinder = 0, head = 0; image_next(image, &cylinder, &head); head++) \
		image_with_track(image, cylinder, head, each)
#define image_for_each_track(image, each) image_for_each_at(image, _cylinder, _head, each)

#define track_for_each(track, each) \
	for (__auto_type each = (track)->sector; each < (track)->sector + (track)->count; each++)

static inline bool mode_is_ibm(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_MFM || mode.encoding == SHUGART_FM;
}

/* Sectors of two formats are never the same, whatever their IDs. */
static inline bool modes_share_format(struct shugart_mode a, struct shugart_mode b)
{
	return a.encoding == b.encoding || (mode_is_ibm(a) && mode_is_ibm(b));
}

static inline bool sector_is_good(const struct sector *sector)
{
	return !(sector->flags & (SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA));
}

static inline u32 sector_bytes(const struct sector *sector)
{
	return shugart_sector_bytes(sector->size_code);
}

/* From the start of an IBM-style sector to the first byte of its data, with the usual gap. */
static inline u32 data_offset_ns(struct shugart_mode mode)
{
	const u32 crc_bytes = 2;

	return shugart_sector_timing(mode, 0).span_ns -
	       shugart_bytes_ns(mode, shugart_sector_bytes(0) + crc_bytes);
}

/* A protection may check for that. A few bytes that differ are only wear. */
static inline bool sector_is_weak(const struct sector *sector)
{
	return sector->flags & SHUGART_SECTOR_BAD_CRC &&
	       sector->weak_end >= sector->weak_start + WEAK_BYTES_MIN;
}

/* Are both good, with one ID and the same data? */
static inline bool sectors_are_equal(const struct sector *a, const struct sector *b)
{
	return sector_is_good(a) && sector_is_good(b) && shugart_id_equal(a->id, b->id) &&
	       !memcmp(a->data, b->data, sector_bytes(a));
}

/* Is it FM on a track that is mostly MFM, or the reverse? */
static inline bool sector_is_of_second_mode(const struct track *track, const struct sector *sector)
{
	return !shugart_mode_equal(sector->mode, track->mode);
}

const char *encoding_name(struct shugart_mode mode);
bool sector_has_label(const struct sector *sector);
void sector_mark_weak(struct sector *sector, u32 start, u32 end);
void sector_compare_reading(struct sector *sector, const u8 *data);
bool track_has_weak(const struct track *track);
bool labels_differ(const struct sector *a, const struct sector *b);
struct track *image_track(struct image *image, u32 cylinder, u32 head);
struct sector *track_find(const struct track *track, struct shugart_id id);
struct sector *track_add(struct track *track, struct shugart_id id, u8 size_code);
struct sector *image_add(struct image *image, u32 cylinder, u32 head, struct shugart_mode mode,
			 struct shugart_id id);
void track_remove(struct track *track, u32 slot);
void track_elect_mode(struct track *track);
bool track_has_equal(const struct track *track, const struct sector *sector);
u32 track_count_good(const struct track *track);
bool track_is_complete(const struct track *track);
int track_to_kernel(const struct track *track, struct shugart_track *out,
		    struct shugart_track_map *plan, u8 *data);
bool track_lay_out(struct shugart_track_map *plan, u32 period_ns);
void image_add_comment(struct image *image, const void *text, size_t length);
int image_note_flaw(struct image *image, struct track *track, u32 sound);
void image_ends_early(struct image *image, u32 cylinder, u32 head, u32 cylinders);
u32 image_count(const struct image *image);
u32 image_count_good(const struct image *image);
struct shugart_mode image_last_mode(const struct image *image, struct shugart_mode mode);
bool image_has_labels(const struct image *image);
u32 image_count_ibm(const struct image *image);
u32 image_count_unknown(const struct image *image);
void track_free(struct track *track);
struct extent image_extent(const struct image *image);
void image_free(struct image *image);
void hurts_free(struct hurts *hurts);

/* xdf.c */
#define MAP_XDF 0x80 /* a flag of a map, which the driver never sees */
#define XDF_NAME "xdf-1840"

void xdf_map(struct shugart_disk_map *map);
u32 map_track(const struct shugart_disk_map *map, u32 number, struct shugart_track_map *plan);

static inline bool map_is_xdf(const struct shugart_disk_map *map)
{
	return map->flags & MAP_XDF;
}

static inline u32 image_count_bad(const struct image *image)
{
	return image_count(image) - image_count_good(image);
}

static inline bool image_is_all_ibm(const struct image *image)
{
	return image_count_ibm(image) == image_count(image);
}

#define DEFINE_HURTS(name) struct hurts name __attribute__((cleanup(hurts_free))) = {}
#define DEFINE_IMAGE(name) struct image name __attribute__((cleanup(image_free))) = {}

#endif
