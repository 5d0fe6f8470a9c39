/* SPDX-License-Identifier: GPL-2.0 */
/* Finds IDs in flux that comes too late to act on it. */
#ifndef SHUGART_TRACK_REPLAY_H
#define SHUGART_TRACK_REPLAY_H

#include "drive/drive.h"
#include "engine/engine.h"
#include "track/read/aim.h"

/* When the gaps after sectors last passed the head. The next track's are likely to do so too. */
struct shugart_gap_times {
	u32 count;
	ktime_t at[2 * SHUGART_MAX_SECTORS];
};

struct shugart_replay {
	/* Set by the caller. */
	struct shugart_engine *engine;
	struct shugart_drive *drive;
	struct shugart_decoder *decoder;
	struct shugart_gap_times *expected; /* replaced at the end by those of this track */
	struct shugart_mode mode;
	u32 span_ns; /* of the longest sector */
	u32 variation; /* changes where the seams fall, if no gaps are known */
	struct shugart_aim aim; /* for a format whose tracks start anywhere */

	/* The last ID. */
	ktime_t ended_at;
	struct shugart_flux following; /* up to the next seam */

	struct shugart_capture capture;
	struct shugart_window window;
	bool stalled; /* the piece of flux that is being searched may have holes */
	struct shugart_gap_times found;
	bool whole_turn;
	u32 cursor; /* in that piece */
	u32 timed, timed_ns; /* an interval in it, and when that starts */
};

int shugart_replay_start(struct shugart_replay *replay, u16 *flux, u32 duration_ns, bool eager);
int shugart_replay_next(struct shugart_replay *replay, struct shugart_header *header);
bool shugart_replay_stalled(const struct shugart_replay *replay, u32 count);
void shugart_replay_stop(struct shugart_replay *replay);

#endif
