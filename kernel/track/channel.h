/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a controller, a channel and a job. Only track/ includes this. */
#ifndef SHUGART_TRACK_CHANNEL_H
#define SHUGART_TRACK_CHANNEL_H

#include "track/flux/flux.h"
#include "track/read/read.h"
#include "track/write/write.h"

/* Intervals in the longest sector, as FM, and in the wait for it. */
#define SHUGART_WINDOW_FLUX 32768

/* A request that is carried out in steps. */
struct shugart_job {
	const struct shugart_request *request;
	struct shugart_result *result;
	int (*step)(struct shugart_job *job);
	bool double_step;

	struct shugart_checklist list;
	struct shugart_retries retries; /* for going through @list */
	struct shugart_write_tries tries; /* for writing a run of sectors or a track */
	struct shugart_rewrite rewrite;
	struct shugart_fitted_flux fitted;
};

/* One drive at a time uses it, and for no longer than one call to the worker. */
struct shugart_controller {
	struct shugart_engine *engine;
	u32 write_kbps; /* a copy for other threads, as the engine revises its rates in place */
	u16 window[SHUGART_WINDOW_FLUX]; /* for a sector or less */
	u16 flux[SHUGART_MAX_FLUX]; /* for more than a sector */
	u8 payload[SHUGART_FIELD_MAX];
	struct shugart_decoder decoder;
	ktime_t break_ends; /* after a revolution with interrupts off, other tasks run until then */

	struct shugart_job job;
	struct shugart_checklist look; /* a look may come between two steps of the job */
	struct shugart_emitter emitter;
	struct shugart_failed_sectors failed;
	struct shugart_replay replay;
	struct shugart_splicer splicer;
};

/* Whether the head is where the drive thinks it is. Steps get lost, and nothing says so. */
struct shugart_position {
	u32 stride; /* steps to a cylinder of this disk; 0 if it has no known IDs */
	ktime_t confirmed_at; /* when an ID last showed the head to be in its place */
	ktime_t flux_checked_at; /* when raw flux was last searched for such an ID */
	u32 after_format[2]; /* on each side, the position after the last formatted track; or 0 */
	bool wrote_since_count; /* there has been a write since the steps were last counted */
	bool wrote_astray; /* after such a write, the head turned out not to be in its place */
	bool warned_narrow; /* the log has said that this disk is getting narrow tracks */
};

struct shugart_channel {
	struct shugart_controller *controller;
	struct shugart_drive *drive;
	struct shugart_log *log;
	struct shugart_stats stats;

	struct shugart_position position;
	struct shugart_pitch pitch;
	struct shugart_gap_times last_gap_times;
	struct shugart_spacing spacing;
	struct shugart_patterns patterns;
	ktime_t pause_ends_by; /* the disk may be standing still after a write, until then */
};

/* channel.c */
int shugart_channel_check_mode(struct shugart_channel *channel, struct shugart_mode mode);
void shugart_channel_begin_break(struct shugart_channel *channel, u32 busy_ns, u32 most_ns);
void shugart_channel_finish_break(struct shugart_channel *channel);
void shugart_channel_note_index(struct shugart_channel *channel,
				const struct shugart_capture *capture);

/* position.c */
int shugart_channel_seek(struct shugart_channel *channel, u32 position, u32 head);
bool shugart_position_confirmed(const struct shugart_channel *channel);
bool shugart_position_fits(const struct shugart_channel *channel, struct shugart_id id);
bool shugart_flux_seems_astray(struct shugart_channel *channel, struct shugart_flux flux);
void shugart_position_lost(struct shugart_channel *channel);
void shugart_double_step_begin(struct shugart_channel *channel);
bool shugart_double_step_went_astray(struct shugart_channel *channel, u32 cylinder);

/* checksums.c */
bool shugart_checksums_note(struct shugart_checksums *checksums,
			    const struct shugart_track_map *track, u32 slot, const u8 *payload);
void shugart_checksums_forget(struct shugart_checksums *checksums,
			      const struct shugart_track_map *track, u64 sectors);

static inline const struct shugart_abilities *shugart_abilities(
	const struct shugart_channel *channel)
{
	return &channel->controller->engine->can;
}

static inline struct shugart_splicer *shugart_job_splicer(const struct shugart_job *job)
{
	return &job->list.channel->controller->splicer;
}

/* Is an ID reported soon enough to act on the data field behind it? */
static inline bool shugart_can_follow(const struct shugart_channel *channel,
				      struct shugart_mode mode)
{
	return shugart_abilities(channel)->report_ns <
	       shugart_sector_timing(mode, 0).data_start_ns / 2;
}

/* Can a write start within a byte of its time? */
static inline bool shugart_can_start_exactly(const struct shugart_channel *channel,
					     struct shugart_mode mode)
{
	return shugart_abilities(channel)->start_error_ns < shugart_bytes_ns(mode, 1);
}

#endif
