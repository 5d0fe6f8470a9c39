/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is in a drive, and whether it is what its users think it is.
 *
 * A request does not say which disk it is meant for, and dirty pages, mounts and
 * half-done copies outlive a swap. So once a disk that was claimed has left, the
 * drive is stale: all I/O fails until everybody has closed it.
 *
 * All of this runs on the worker, unless it says otherwise.
 */
#ifndef SHUGART_MEDIA_MEDIA_H
#define SHUGART_MEDIA_MEDIA_H

#include "track/track.h"

struct shugart_medium;

/* What block/ needs to know of the disk. Any thread may read single fields at any time. */
struct shugart_medium_state {
	enum shugart_media media;
	bool unknown_format; /* @media says blank, but there is flux that no format can read */
	bool stale; /* the disk left while it was in use, so all I/O fails */
	bool event; /* a disk has come or gone, and the block layer has not been told */
	bool operated; /* a program that has the device open works the drive directly */
	bool ever_mapped; /* some disk has been identified since the drive was bound */
	const char *format_name; /* NULL if the map has none */
	u32 blocks; /* of 512 bytes: the size that the device should have */
	u32 generation; /* counts disk changes */
	u32 map_epoch; /* changes when a block may no longer be the sector that it was */
	u32 cache_epoch; /* changes when copies of sectors can no longer be trusted */
	u32 formats[SHUGART_MAX_CYLINDERS][2]; /* times that each track has been replaced */
};

/* A map as the ioctls of <linux/fd.h> see it. */
struct shugart_medium_view {
	struct shugart_geometry geometry;
	u32 bytes;
	u32 gap_bytes; /* between sectors, if it were formatted */
};

/* Where a byte of the device is. */
struct shugart_medium_place {
	u32 number; /* of its track */
	u32 offset; /* on the device, of that track's first byte */
};

/* state.c */
struct shugart_medium *shugart_medium_create(struct device *dev, struct shugart_drive *drive,
					     struct shugart_channel *channel,
					     struct shugart_log *log);
const struct shugart_medium_state *shugart_medium_state(const struct shugart_medium *medium);
bool shugart_medium_needs_watching(const struct shugart_medium *medium);
void shugart_medium_sense(struct shugart_medium *medium);
void shugart_medium_claim(struct shugart_medium *medium);
void shugart_medium_release(struct shugart_medium *medium);
bool shugart_medium_take_event(struct shugart_medium *medium);
void shugart_medium_drop_cache(struct shugart_medium *medium);
void shugart_medium_stop_motor(struct shugart_medium *medium);
void shugart_medium_eject(struct shugart_medium *medium);
void shugart_medium_park(struct shugart_medium *medium, bool parked);
bool shugart_medium_parked(const struct shugart_medium *medium);
void shugart_medium_guess_size(struct shugart_medium *medium);
void shugart_medium_set_profile(struct shugart_medium *medium,
				const struct shugart_profile *profile);

/* ready.c */
int shugart_medium_find_disk(struct shugart_medium *medium);
int shugart_medium_ready(struct shugart_medium *medium);
int shugart_medium_ready_as_mapped(struct shugart_medium *medium);
int shugart_medium_ready_lazily(struct shugart_medium *medium);

/* map.c */
const struct shugart_disk_map *shugart_medium_map(const struct shugart_medium *medium);
void shugart_medium_use_map_density(struct shugart_medium *medium);
bool shugart_medium_locate(const struct shugart_medium *medium, u32 offset,
			   struct shugart_medium_place *place);
void shugart_medium_track(const struct shugart_medium *medium, u32 number,
			  struct shugart_track_map *track);
int shugart_medium_check_sectors(struct shugart_medium *medium);
int shugart_medium_check_map(struct shugart_medium *medium);
void shugart_medium_status(const struct shugart_medium *medium, struct shugart_status *status);
void shugart_medium_shape(const struct shugart_medium *medium, struct shugart_shape *shape);

/* user-map.c */
int shugart_medium_view(struct shugart_medium *medium, struct shugart_medium_view *view);
void shugart_medium_found_geometry(const struct shugart_medium *medium,
				   struct shugart_geometry *geometry);
int shugart_medium_set_user_map(struct shugart_medium *medium, const struct shugart_disk_map *map,
				bool keep);
int shugart_medium_set_user_geometry(struct shugart_medium *medium,
				     const struct shugart_geometry *geometry, bool keep);
void shugart_medium_clear_user_map(struct shugart_medium *medium);

/* keep-shape.c */
int shugart_medium_allow_write(struct shugart_medium *medium, u32 offset, const u8 *data,
			       u32 length);
void shugart_medium_write_failed(struct shugart_medium *medium);

/* io.c */
int shugart_medium_run(struct shugart_medium *medium, const struct shugart_request *request,
		       struct shugart_result *result);
u64 shugart_medium_compare(struct shugart_medium *medium, struct shugart_track_map *track, u8 *data,
			   u64 sectors);
u64 shugart_medium_copy_detected(struct shugart_medium *medium,
				 const struct shugart_track_map *track, u8 *data);
u64 shugart_medium_likely_same(struct shugart_medium *medium, const struct shugart_track_map *track,
			       const u8 *data, u64 sectors);
int shugart_medium_format(struct shugart_medium *medium, const struct shugart_track *track,
			  u8 *data);
int shugart_medium_format_mapped(struct shugart_medium *medium, u32 cylinder, u32 side, u8 *data);

/* raw.c */
int shugart_medium_capture(struct shugart_medium *medium, struct shugart_capture_job *job);
int shugart_medium_write_raw(struct shugart_medium *medium, struct shugart_raw_track *raw);
int shugart_medium_operate(struct shugart_medium *medium, struct shugart_operate *request);

/* poll.c */
void shugart_medium_poll(struct shugart_medium *medium);

#endif
