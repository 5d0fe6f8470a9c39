/* SPDX-License-Identifier: GPL-2.0 */
/* Follows the track under the head from one ID to the next. */
#ifndef SHUGART_TRACK_FIND_ID_H
#define SHUGART_TRACK_FIND_ID_H

#include "track/read/replay.h"

/* How long to listen in one go. */
#define SHUGART_LISTEN_NS (12 * NSEC_PER_MSEC)

struct shugart_channel;

/* The shortest time seen from an ID to the next, by the size of the sector between. */
struct shugart_pitch {
	struct shugart_mode mode;
	u32 sectors; /* of the last track */
	u32 samples[SHUGART_MAX_SIZE_CODE + 1];
	u32 ns[SHUGART_MAX_SIZE_CODE + 1];
};

struct shugart_id_search {
	struct shugart_channel *channel;
	const struct shugart_format *format;
	struct shugart_mode mode;
	u8 size_code; /* the largest expected */
	bool follows; /* each ID is found while its data field is still to come */
	bool eager; /* listen as if any byte could start an ID */
	u32 variation; /* changes where the search is blind */
	u32 duration_ns; /* 0 for a little over one revolution */
	struct shugart_aim aim;
	ktime_t deadline; /* 0 until the search has begun */
	bool stalled, paused; /* as in struct shugart_job */

	struct shugart_header header; /* the last one found */
	struct shugart_timing timing; /* of its sector */
	ktime_t ended_at; /* when it had passed the head */
	u32 delay_ns; /* the most by which that may be too late */
	bool was_busy; /* set by a caller that may have let the next ID go by */
	bool let_id_pass; /* that seems to have happened in this search */
	bool sampled; /* the time between the last two IDs has gone into the pitch */
};

/* Is there room for another sector of @span_ns between two IDs that are @ns apart? */
static inline bool shugart_may_hide_sector(s64 ns, u32 span_ns)
{
	return ns > span_ns * 15LL / 8;
}

/* A nominal time, as the disk is turning by the last ID. */
static inline u32 shugart_search_ns(const struct shugart_id_search *search, u32 nominal_ns)
{
	return mult_frac(nominal_ns, search->header.cell_ns, shugart_cell_ns(search->mode));
}

void shugart_search_init(struct shugart_id_search *search, struct shugart_channel *channel,
			 struct shugart_mode mode, u8 size_code);
int shugart_search_next(struct shugart_id_search *search);
void shugart_search_end(struct shugart_id_search *search);
void shugart_pitch_doubt(struct shugart_pitch *pitch);
void shugart_pitch_expect(struct shugart_pitch *pitch, u32 sectors);
u32 shugart_pitch_ns(const struct shugart_pitch *pitch, struct shugart_mode mode, u8 size_code);
u32 shugart_search_pitch(const struct shugart_id_search *search);

#endif
