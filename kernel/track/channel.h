/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a controller and of a channel. Only track/ includes this. */
#ifndef SHUGART_TRACK_CHANNEL_H
#define SHUGART_TRACK_CHANNEL_H

#include "engine/engine.h"
#include "track/write/emit.h"
#include "track/read/find-id.h"
#include "track/read/labels.h"
#include "track/position.h"
#include "track/read/recover.h"
#include "track/write/rewrite.h"
#include "track/track.h"

/* The longest sector, as FM, with the wait for it. */
#define SHUGART_WINDOW_FLUX 32768

/* One drive at a time uses it, and for no longer than one call to the worker. */
struct shugart_controller {
	struct shugart_engine *engine;
	u32 write_kbps; /* a copy for other threads, as the engine revises its rates in place */
	u16 window[SHUGART_WINDOW_FLUX]; /* for a sector or less */
	u16 flux[SHUGART_MAX_FLUX]; /* for more */
	u8 payload[SHUGART_FIELD_MAX];
	struct shugart_decoder decoder;
	ktime_t break_ends; /* that others get after a revolution with interrupts off */

	struct shugart_emitter emitter;
	struct shugart_failed_sectors failed;
	struct shugart_replay replay;
	struct shugart_rewrite rewrite;
};

struct shugart_channel {
	struct shugart_controller *controller;
	struct shugart_drive *drive;
	struct shugart_log *log;
	struct shugart_stats stats;

	struct shugart_position position;
	struct shugart_pitch pitch;
	struct shugart_gap_times last_gap_times;
};

int shugart_channel_takes(struct shugart_channel *channel, struct shugart_mode mode);
void shugart_channel_begin_break(struct shugart_channel *channel, u32 busy_ns, u32 most_ns);
void shugart_channel_finish_break(struct shugart_channel *channel);

static inline const struct shugart_abilities *shugart_abilities(
	const struct shugart_channel *channel)
{
	return &channel->controller->engine->can;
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
