/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading and writing tracks: all that the layers above need. A controller is a bus's engine
 * with its buffers, and a channel is one drive's way to it.
 *
 * A caller hands in a request and gets a result. Nothing here knows which disk is in: when
 * that may be in doubt, a call returns, and its caller decides whether to go on.
 */
#ifndef SHUGART_TRACK_TRACK_H
#define SHUGART_TRACK_TRACK_H

#include "drive/drive.h"
#include "format/format.h"
#include "lib/flux-rate.h"

/* Room for filler on either side of raw flux: over a millisecond of the shortest intervals. */
#define SHUGART_RAW_MARGIN 1024

struct shugart_channel;
struct shugart_controller;
struct shugart_engine;
struct shugart_job;

enum shugart_operation {
	/* A job does these, in steps and with retries. It logs why sectors have failed. */
	SHUGART_OP_READ,
	SHUGART_OP_WRITE, /* and read back; the track's other sectors keep their data */
	SHUGART_OP_FORMAT, /* write all of the track, whatever it holds now, and read it back */
	SHUGART_OP_WRITE_FLUX, /* replace the track with raw flux, or erase it */

	/* shugart_look() does these in a few revolutions. They never write, and log nothing. */
	SHUGART_OP_SURVEY, /* list the sectors; if there is a buffer, read the easy ones too */
	SHUGART_OP_REREAD, /* read sectors, for the sake of checking them against their checksums */
	SHUGART_OP_COMPARE, /* find the sectors that hold the buffer's data, with whatever mark */
};

/* Masks have a bit for each slot of @track. */
struct shugart_request {
	enum shugart_operation operation;
	struct shugart_track_map *track; /* gets what is learned: marks, labels, a survey's IDs */
	u8 *data; /* of every sector, at its offset */
	u64 sectors; /* to read, write or compare */
	u64 ahead; /* more sectors to read if they come by, which are never retried */
	struct shugart_raw_track *raw; /* for SHUGART_OP_WRITE_FLUX */
};

struct shugart_result {
	u64 good; /* read, found equal, or written and read back */
	u64 faulty; /* asked for, and failed by the fault of the disk and not of the CPU */
	bool wrote; /* WRITE GATE has been opened */

	/* What a write means for the sectors that it was to leave alone. */
	u64 held; /* these were read into the request's data first */
	u64 lost; /* these of them may no longer be on the disk */
	u64 obstacles; /* it was refused, as these cannot be read and would have been lost */
	bool overran; /* it may have run on into another sector, whose data is not held */
	bool astray; /* it may have gone between two tracks, so nothing of it is good */

	bool saw_unexpected; /* an ID names this cylinder, but is not in the request's track */
	struct shugart_id unexpected; /* the last such ID */
};

/* A checksum of each sector that has been read from one track, by its ID. Starts zeroed. */
struct shugart_checksums {
	struct shugart_mode mode;
	u16 count;
	u16 bytes; /* the total size of those sectors */
	struct shugart_id id[SHUGART_MAX_SECTORS];
	u32 sum[SHUGART_MAX_SECTORS];
};

/* A track of raw flux that is to be written. Starts zeroed. */
struct shugart_raw_track {
	struct shugart_write_flux request; /* with no intervals for an erasure */
	u32 erase_ns;
	struct shugart_flux_rate rate;
	u16 room[SHUGART_RAW_MARGIN + SHUGART_MAX_WRITE_FLUX + SHUGART_RAW_MARGIN];
};

/* A capture of raw flux. Starts zeroed; @tries and @recalibrated belong to track/. */
struct shugart_capture_job {
	struct shugart_capture_flux request;
	u32 tries;
	bool recalibrated; /* already recalibrated once for a wrong cylinder */
	u16 flux[SHUGART_MAX_FLUX];
};

/* Other threads may read these at any time, one by one. */
struct shugart_stats {
	u32 revolutions;
	u32 retries;
	u32 writes; /* openings of WRITE GATE */
	u32 rewrites;
	u32 recoveries;
	u32 read_errors;
	u32 write_errors;
	u32 seek_errors;
	u32 stray_writes;
	u32 margin; /* of the worst sector on this disk, in percent */
};

struct shugart_engine_info {
	const char *name;
	u32 write_kbps; /* the fastest MFM rate that it will write */
	u32 sample_ns, write_jitter_ns, longest_irq_off_ns, stalls;
};

/* channel.c */
struct shugart_controller *shugart_controller_create(struct device *dev,
						     struct shugart_engine *engine);
struct shugart_channel *shugart_channel_create(struct device *dev,
					       struct shugart_controller *controller,
					       struct shugart_drive *drive,
					       struct shugart_log *log);
const struct shugart_stats *shugart_channel_stats(const struct shugart_channel *channel);
void shugart_channel_publish(struct shugart_channel *channel);
struct shugart_engine_info shugart_channel_engine(const struct shugart_channel *channel);
int shugart_channel_check_writable(struct shugart_channel *channel);
void shugart_channel_forget_layout(struct shugart_channel *channel);
void shugart_channel_forget_disk(struct shugart_channel *channel);

/* position.c */
bool shugart_channel_count_steps(struct shugart_channel *channel);
void shugart_channel_set_stride(struct shugart_channel *channel, u32 stride);

/* job.c */
struct shugart_job *shugart_job_begin(struct shugart_channel *channel,
				      const struct shugart_request *request, bool double_step,
				      struct shugart_result *result);
int shugart_job_step(struct shugart_job *job, struct shugart_checksums *checksums);
void shugart_job_end(struct shugart_job *job);
int shugart_look(struct shugart_channel *channel, const struct shugart_request *request,
		 struct shugart_checksums *checksums, struct shugart_result *result);

/* checksums.c */
bool shugart_checksums_match(const struct shugart_checksums *checksums,
			     const struct shugart_sector *sector, const u8 *payload);
void shugart_checksums_clear(struct shugart_checksums *checksums);

/* read/survey.c */
int shugart_listen(struct shugart_channel *channel, u32 position, u32 head,
		   struct shugart_sight *sight);
int shugart_glance(struct shugart_channel *channel, struct shugart_track_map *track, u8 size_code,
		   u32 ns);

/* flux/capture.c */
int shugart_capture_step(struct shugart_channel *channel, struct shugart_capture_job *job);

/* flux/fit.c */
const char *shugart_raw_check(struct shugart_raw_track *raw);

/* Where the intervals of the raw track's request go. */
static inline u16 *shugart_raw_intervals(struct shugart_raw_track *raw)
{
	return raw->room + SHUGART_RAW_MARGIN;
}

#endif
