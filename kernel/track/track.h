/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading and writing tracks. A controller is a bus's engine with its buffers, and a
 * channel is one drive's way to it. Nothing here knows which disk is in: when that
 * may be in doubt, a call returns, and its caller decides whether to go on.
 */
#ifndef SHUGART_TRACK_TRACK_H
#define SHUGART_TRACK_TRACK_H

#include "drive/drive.h"
#include "format/format.h"
#include "track/job.h"
#include "track/flux/fit.h"

struct shugart_channel;
struct shugart_controller;
struct shugart_engine;

/* Others may read these at any time, one by one. */
struct shugart_stats {
	u32 revolutions;
	u32 retries;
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
int shugart_channel_writable(struct shugart_channel *channel);
void shugart_channel_forget_layout(struct shugart_channel *channel);
void shugart_channel_forget_disk(struct shugart_channel *channel);

/* position.c */
int shugart_channel_seek(struct shugart_channel *channel, u32 position, u32 head);
bool shugart_channel_count_steps(struct shugart_channel *channel);
void shugart_channel_set_stride(struct shugart_channel *channel, u32 stride);

/* double-step.c */
void shugart_double_step_begin(struct shugart_channel *channel);
void shugart_double_step_end(struct shugart_channel *channel, struct shugart_job *job);

/* job.c */
int shugart_job_step(struct shugart_channel *channel, struct shugart_job *job);

/* retry.c */
int shugart_job_pass(struct shugart_channel *channel, struct shugart_job *job);

/* listen.c */
int shugart_listen(struct shugart_channel *channel, u32 position, u32 head,
		   struct shugart_sight *sight);

/* survey.c */
int shugart_survey(struct shugart_channel *channel, struct shugart_job *job);
int shugart_glance(struct shugart_channel *channel, struct shugart_track_map *track, u8 size_code,
		   u32 ns);

/* capture.c */
struct shugart_capture_job {
	struct shugart_capture_flux request;
	u32 tries;
	bool doubted; /* already recalibrated once for a wrong cylinder */
	u16 flux[SHUGART_MAX_FLUX];
};

int shugart_capture_step(struct shugart_channel *channel, struct shugart_capture_job *job);

#endif
