/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of device/ share. */
#ifndef SHUGART_DEVICE_PRIVATE_H
#define SHUGART_DEVICE_PRIVATE_H

#include "device/device.h"

#define CHECKPOINT_SECONDS 10

/* One track to visit. */
struct visit {
	struct shugart_track_map plan; /* with no sectors unless some are expected */
	u32 cylinder; /* in the image */
	bool mapped; /* the disk's map has this track */
	bool within_cylinders; /* it is no further in than the map's last cylinder */
};

/* What one revolution shows of a track. */
struct glimpse {
	bool recorded; /* in any format */
	bool has_id;
	struct shugart_id id;
};

/* Successive revolutions of a track, each from the index. */
struct turns {
	struct recording recording;
	u32 count;
	struct turn turn[TURNS_TAKEN_MAX];
	struct shugart_flux tail; /* a quarter turn more, for a sector that crosses the index */
};

/* A file of flux, on its way to the disk. */
struct flux_writing {
	struct flux_source *source;
	u32 stride; /* the file's tracks for each of the image's cylinders */
	bool high; /* the density of the last track that showed one */
	u32 period_ns[2]; /* of the drive at each density; 0 until it is measured */
	u32 cue_ns; /* from the index hole to where a revolution starts, on a hard-sectored disk */
	u32 unverified; /* tracks in which no sector could be decoded */
	u32 erased;
};

struct writing {
	struct device *device;
	struct image *image;
	u32 stride; /* steps for each of the image's cylinders */
	u32 positions, heads; /* that the drive has, as far as is known */
	bool in_place; /* the disk has the image's format already */
	struct flux_writing flux; /* has no source unless the flux itself is written */
};

static inline void show_progress(const struct device *device, struct progress *progress)
{
	if (device->show_progress)
		device->show_progress(progress);
}

/* The density of the image's first track that has sectors, or else of its flux. */
static inline bool writing_is_high(const struct writing *writing)
{
	image_for_each_track(writing->image, track)
		if (track->count)
			return shugart_mode_is_high(track->mode);
	return writing->flux.high;
}

/* blocks.c */
int device_read_sectors(struct device *device, u32 number, struct track *track);
int device_write_sectors(struct device *device, u32 number, struct track *track);

/* capture.c */
int device_glimpse(struct device *device, u32 position, u32 head, struct glimpse *glimpse);
void distrust_lone_readings(struct track *track);
int device_capture(struct device *device, const struct visit *visit, const struct capture *capture,
		   struct track *track);

/* turns.c */
int turns_take(struct device *device, struct shugart_flux_track track, u32 count,
	       struct turns *turns);
void turns_scan(const struct turns *turns, struct scanner *scanner, struct track *track);
void turns_free(struct turns *turns);

#define DEFINE_TURNS(name) struct turns name __attribute__((cleanup(turns_free))) = {}

/* read-disk.c */
typedef int track_visitor(struct disk_reading *reading, u32 number, const struct visit *visit);
track_visitor reading_track;
int reading_visit(struct disk_reading *reading, const char *verb, track_visitor *visitor);
void warn_of_slow_zones(const struct image *image);

/* write-disk.c */
int write_disk(struct writing *writing, const struct shugart_disk_map *meant, const char *verb,
	       struct image *result);

/* write-reach.c */
bool is_within_drive(const struct writing *writing, u32 cylinder, u32 head);
bool is_to_write(const struct writing *writing, u32 cylinder, u32 head);
int erase_track(struct writing *writing, u32 cylinder, u32 head);
int find_stop(struct writing *writing, u32 last);
int find_heads(struct writing *writing);

/* write-leftovers.c */
int settle_shape(struct writing *writing, const struct shugart_disk_map *meant);

/* write-flux.c */
int check_flux_track(const struct writing *writing, u32 cylinder, u32 head);
int write_flux_track(struct writing *writing, u32 cylinder, u32 head, struct track *read_back);

#endif
