/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes that begin and end in a gap, for an engine whose start is uncertain. The
 * flux has a window to start in. WRITE GATE opens on time, at the end of that window,
 * so the sectors come as much later than the earliest as the flux did.
 */
#ifndef SHUGART_TRACK_SPLICE_H
#define SHUGART_TRACK_SPLICE_H

#include <linux/ktime.h>

#include "format/place.h"
#include "track/job.h"

/* WRITE GATE opens within this of its time, or not at all. */
#define SHUGART_GATE_SLACK_NS (150 * NSEC_PER_USEC)

struct shugart_channel;

/* A track as it turns. Its places are in the engine's time, which may run fast or slow. */
struct shugart_splicer {
	struct shugart_places places;
	struct shugart_track_map encoded;
	ktime_t origin; /* some time at which the index passed */
	u32 period_ns;
	s32 error_ppm; /* by which the engine's pulses come out too far apart */
};

struct shugart_splice {
	struct shugart_run run;
	ktime_t at; /* when the run is to start, if the flux has its usual delay */
	u32 window_ns;
	u32 margin_ns; /* from WRITE GATE to the first sector, if it has no delay */
	u32 room_ns; /* for the sectors */
	u32 gate_ns; /* 0 to shut WRITE GATE as soon as they are sure to have ended */

	/* Results. */
	bool opened;
	bool overran; /* WRITE GATE shut late */
};

void shugart_splicer_init(struct shugart_splicer *splicer, struct shugart_channel *channel,
			  const struct shugart_track_map *track);
void shugart_splicer_add(struct shugart_splicer *splicer, const struct shugart_track_map *track,
			 u32 slot, u32 angle_ns, u32 length_ns);
u32 shugart_splicer_angle(const struct shugart_splicer *splicer, ktime_t time);
u32 shugart_splicer_distance(const struct shugart_splicer *splicer, u32 from, u32 to);
ktime_t shugart_splicer_next(const struct shugart_splicer *splicer, struct shugart_channel *channel,
			     struct shugart_run run);
int shugart_splice(struct shugart_splicer *splicer, struct shugart_channel *channel, const u8 *data,
		   struct shugart_splice *splice);

#endif
