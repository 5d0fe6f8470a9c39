/* SPDX-License-Identifier: GPL-2.0 */
/* The search for IDs, which follows the track under the head from one to the next. */
#ifndef SHUGART_TRACK_READ_SEARCH_H
#define SHUGART_TRACK_READ_SEARCH_H

#include "engine/engine.h"
#include "lib/angle.h"
#include "track/track.h"

/* How long one capture listens for an ID. */
#define SHUGART_LISTEN_NS (12 * NSEC_PER_MSEC)

/* The pitch is the shortest time seen from an ID to the next, by the size of the sector between. */
struct shugart_pitch {
	struct shugart_mode mode;
	u32 sectors; /* on the last track */
	u32 samples[SHUGART_MAX_SIZE_CODE + 1];
	u32 ns[SHUGART_MAX_SIZE_CODE + 1];
};

/* When the gaps after sectors last passed the head. The next track's are likely to do so too. */
struct shugart_gap_times {
	u32 count;
	ktime_t at[2 * SHUGART_MAX_SECTORS];
};

/* Where the sectors of the last track lay, in a format that starts anywhere. Masks go by place. */
struct shugart_spacing {
	struct shugart_mode mode;
	struct shugart_rotation rotation;
	u32 angle_ns[SHUGART_MAX_SECTORS]; /* of the end of each ID */
	u64 known;
	u64 seen; /* by this search */
	u64 before_long_gap;
};

/* The sectors that a search is for, as far as an earlier revolution has shown their places. */
struct shugart_aim {
	u64 sectors;
	const ktime_t *id_at; /* by slot */
	bool enough; /* nothing else on the track matters */
};

struct shugart_id_search {
	struct shugart_channel *channel;
	const struct shugart_format *format;
	struct shugart_mode mode;
	u8 size_code; /* the largest expected */
	bool follows; /* each ID is found while its data field is still to come */

	/* A caller may set these before it asks for the first ID. */
	bool eager; /* listen as if any byte could start an ID */
	u32 variation; /* moves the moments at which the search is blind */
	u32 duration_ns; /* 0 for a little over one revolution */
	struct shugart_aim aim;
	bool whole_turn; /* every ID of the track matters, expected or not */
	bool wants_index; /* keep in step with INDEX, even if that slows the CPU's sampling */
	bool first_try; /* so seams may be aimed by the last track's spacing */
	bool may_guess_labels; /* so a seam may be bridged */

	ktime_t deadline; /* 0 until the search has begun */
	bool stalled; /* a transfer was late, which may have hidden an ID anywhere */
	bool missed; /* the CPU was stalled or busy at a place with room for a sector */
	bool aimed_at_ids; /* its seams lie so close to IDs that they may have hidden one */
	bool blinked; /* the CPU has been stalled or busy since the last ID */
	bool paused; /* the search has let other tasks run, which may have hidden an ID */
	bool was_busy; /* set by a caller whose work on a sector may have let the next ID go by */
	bool let_id_pass; /* such work seems to have let an ID go by */
	bool sampled; /* the time between the last two IDs has gone into the pitch */

	/* The last ID that was found. */
	struct shugart_header header;
	struct shugart_timing timing; /* of its sector */
	ktime_t ended_at; /* when it had passed the head */
	u32 delay_ns; /* the most by which @ended_at may be too late */
};

/* Where a long capture starts, has its seams and ends, on a track that may start anywhere. */
struct shugart_window {
	const struct shugart_id_search *search;
	bool by_spacing; /* its seams are aimed where they cost nothing */
	u32 period_ns;
	u32 seamless_ns; /* the engine's longest capture with no seam */
	ktime_t start, end;
	u32 targets;
	ktime_t target[SHUGART_MAX_SECTORS]; /* when each wanted sector next comes, in order */
	u32 target_ns; /* how long one takes to pass, with a margin */

	bool (*watch)(void *trigger, u32 interval);
	struct shugart_trigger trigger;
	bool id_passed;
	s32 left_ns; /* of the capture, once an ID has passed */
};

/* The flux of a search that does not follow the IDs as they pass. */
struct shugart_replay {
	struct shugart_id_search *search;
	struct shugart_capture capture;
	struct shugart_window window;
	struct shugart_gap_times gaps; /* found so far */
	struct shugart_flux following; /* from the last ID up to the next seam */

	/* The piece of flux that is being searched. */
	struct shugart_flux piece;
	bool stalled; /* it may have holes */
	u32 cursor;
	u32 timed, timed_ns; /* an interval in it, and when that starts */
};

/* find-id.c */
void shugart_search_init(struct shugart_id_search *search, struct shugart_channel *channel,
			 struct shugart_mode mode, u8 size_code);
int shugart_search_next(struct shugart_id_search *search);
void shugart_search_end(struct shugart_id_search *search);
u32 shugart_search_pitch(const struct shugart_id_search *search);
u32 shugart_pitch_ns(const struct shugart_pitch *pitch, struct shugart_mode mode, u8 size_code);
void shugart_pitch_doubt(struct shugart_pitch *pitch);
void shugart_pitch_expect(struct shugart_pitch *pitch, u32 sectors);

/* replay.c */
int shugart_replay_start(struct shugart_replay *replay, struct shugart_id_search *search);
int shugart_replay_next(struct shugart_replay *replay);
bool shugart_replay_stalled(const struct shugart_replay *replay, u32 count);
void shugart_replay_stop(struct shugart_replay *replay);

/* gaps.c */
void shugart_gaps_aim(struct shugart_id_search *search, struct shugart_capture *capture);
ktime_t shugart_gap_after(const struct shugart_id_search *search);
bool shugart_gaps_known(const struct shugart_id_search *search);
void shugart_gaps_spread(const struct shugart_id_search *search, ktime_t gap, u32 pitch_ns);

/* aim.c */
int shugart_window_open(struct shugart_window *window, const struct shugart_id_search *search,
			struct shugart_capture *capture);

/* spacing.c */
void shugart_spacing_begin(const struct shugart_id_search *search);
void shugart_spacing_note(const struct shugart_id_search *search,
			  const struct shugart_header *header, ktime_t time);
int shugart_spacing_find(const struct shugart_id_search *search);
ktime_t shugart_spacing_next_id(const struct shugart_id_search *search, ktime_t time);
ktime_t shugart_spacing_last_seam(const struct shugart_id_search *search, ktime_t limit);

/* Is there room for another sector of @span_ns between two IDs that are @ns apart? */
static inline bool shugart_may_hide_sector(s64 ns, u32 span_ns)
{
	return ns > span_ns * 15LL / 8;
}

/* How long the largest sector that is expected takes to pass. */
static inline u32 shugart_search_span(const struct shugart_id_search *search)
{
	return shugart_sector_timing(search->mode, search->size_code).span_ns;
}

/* Scale a nominal time to the speed at which the last ID passed. */
static inline u32 shugart_search_ns(const struct shugart_id_search *search, u32 nominal_ns)
{
	return mult_frac(nominal_ns, search->header.cell_ns, shugart_cell_ns(search->mode));
}

#endif
