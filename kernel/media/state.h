/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a medium, and how its state changes. Only media/ includes this. */
#ifndef SHUGART_MEDIA_STATE_H
#define SHUGART_MEDIA_STATE_H

#include "format/detect/forecast.h"
#include "media/media.h"

/* How many tracks are read again to recognise the disk. */
#define SHUGART_FINGERPRINT_TRACKS 5

/*
 * A checksum of each sector that has been read from this disk or written to it, by which the
 * disk can be told from another. It goes by ID and by physical track, numbered position * 2 +
 * head, so it holds whatever map is in force.
 */
struct shugart_fingerprint {
	struct shugart_checksums track[SHUGART_MAX_TRACKS];
	u32 checked[SHUGART_MAX_TRACKS]; /* the value of @breaks when each was last seen */
	u32 written; /* the track that was last written */
	u32 breaks; /* times that the disk could have been swapped */
};

struct shugart_poll {
	bool has_looked; /* and so @protect is set */
	bool protect; /* WRITE PROTECT at the last poll */
	ktime_t check_at; /* when to step or start the motor to look for a disk; 0 for never */
	ktime_t check_until; /* such checks are repeated until then */
	ktime_t spin_at; /* a client's poll may next start the motor then */
	u32 spun_for; /* the generation in which it last was */
	bool needs_step; /* quiet steps leave DISK CHANGE on */
};

/* What raw flux goes by, if there was no time to find the disk's shape. */
struct shugart_sketch {
	bool made;
	u32 stride; /* 0 if it is not known */
};

struct shugart_medium {
	struct shugart_drive *drive;
	struct shugart_channel *channel;
	struct shugart_log *log;
	struct shugart_medium_state state;
	bool parked; /* suspended or shut down: the drive is left alone */
	bool claimed; /* whoever has the device open has used this disk */
	bool read_blind; /* it was read with no index pulses, so it may not seem present */
	bool reformatted; /* some track has been replaced since the disk was identified */
	bool wrote_raw; /* raw flux was written, so the disk may have no fingerprint */
	bool event_at_release; /* the disk was formatted, or udev has not been let to look at it */
	struct shugart_poll poll;
	struct shugart_fingerprint fingerprint;

	/* What was found. The detector's map has no cylinders if that was nothing. */
	struct shugart_detector detector;
	char note[SHUGART_NOTE_SIZE];
	enum shugart_density density;
	bool slowed; /* the disk is recorded for 360 rpm, and turns at 300 */
	struct shugart_sketch sketch;
	bool lacks_ids; /* no ID was found on the disk at all */
	bool contents_fresh; /* what the detector read is still as good as a cache */
	bool contradiction_logged;
	struct shugart_forecast forecast;
	bool refusing; /* a write would have changed the shape, so the rest are refused too */

	struct shugart_disk_map map; /* in force */
	struct shugart_disk_map user_map; /* no cylinders if there is none */
	bool keep_user_map; /* @user_map is for later disks too */

	/* Working space. */
	struct shugart_track_map probe; /* the track that is read to find out about the disk */
	struct shugart_track_map new_track; /* the track that is being formatted */
	struct shugart_disk_map new_map;
	u8 data[SHUGART_MAX_TRACK_BYTES]; /* for @probe */
};

static inline const struct shugart_disk_map *shugart_medium_found(
	const struct shugart_medium *medium)
{
	return &medium->detector.result.map;
}

static inline u32 shugart_fingerprint_number(const struct shugart_track_map *track)
{
	return track->position * 2 + track->head;
}

/* fingerprint.c */
void shugart_fingerprint_clear(struct shugart_fingerprint *fingerprint);
struct shugart_checksums *shugart_fingerprint_track(struct shugart_fingerprint *fingerprint,
						    u32 number);
u32 shugart_fingerprint_choose(const struct shugart_fingerprint *fingerprint,
			       u32 numbers[SHUGART_FINGERPRINT_TRACKS]);
void shugart_fingerprint_trim(struct shugart_fingerprint *fingerprint);

/* state.c */
void shugart_medium_set_media(struct shugart_medium *medium, enum shugart_media media);
void shugart_medium_forget_shape(struct shugart_medium *medium);
void shugart_medium_lost(struct shugart_medium *medium);
void shugart_medium_arrived(struct shugart_medium *medium);
struct shugart_checksums *shugart_medium_checksums(struct shugart_medium *medium,
						   const struct shugart_track_map *track);
int shugart_medium_look(struct shugart_medium *medium, const struct shugart_request *request,
			struct shugart_result *result);

/* ready.c */
int shugart_medium_find_disk_blind(struct shugart_medium *medium);
int shugart_medium_ready_for_flux(struct shugart_medium *medium);

/* density.c */
int shugart_medium_scout(struct shugart_medium *medium, struct shugart_sight *sight);
int shugart_medium_find_density(struct shugart_medium *medium, bool hurried,
				enum shugart_density *density);
bool shugart_medium_try_pin2_for_write(struct shugart_medium *medium);
struct shugart_mode shugart_medium_mode(const struct shugart_medium *medium,
					struct shugart_mode mode);
bool shugart_medium_fit_new_track(struct shugart_medium *medium, struct shugart_track_map *track);

/* identify.c */
int shugart_medium_identify(struct shugart_medium *medium, ktime_t deadline);
int shugart_medium_forecast(struct shugart_medium *medium, struct shugart_write write);

/* travel.c */
bool shugart_medium_travel_is_open(const struct shugart_medium *medium);
int shugart_medium_find_travel(struct shugart_medium *medium);

/* revalidate.c */
int shugart_medium_revalidate(struct shugart_medium *medium);
int shugart_medium_revalidate_track(struct shugart_medium *medium,
				    const struct shugart_track_map *track);

/* contradict.c */
void shugart_medium_warn_of_shape(struct shugart_medium *medium,
				  const struct shugart_track_map *track,
				  const struct shugart_result *result);

/* io.c */
int shugart_medium_replace_track(struct shugart_medium *medium,
				 const struct shugart_request *request, bool double_step);

/* poll.c */
void shugart_medium_poll_now(struct shugart_medium *medium);

/* map.c */
void shugart_medium_choose_map(struct shugart_medium *medium);

#endif
