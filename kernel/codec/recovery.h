/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What formats use to recover a field that the plain decoder has failed on. No step
 * looks at the checksum to choose a bit; docs/recovery.md has the method and its risk.
 */
#ifndef SHUGART_RECOVERY_H
#define SHUGART_RECOVERY_H

#include "codec/filter.h"
#include "codec/vote.h"

enum shugart_step {
	SHUGART_STEP_NONE,
	SHUGART_STEP_GAIN,
	SHUGART_STEP_SMOOTH,
	SHUGART_STEP_PEAK_SHIFT,
	SHUGART_STEP_RUNTS,
	SHUGART_STEP_BOTH_ENDS,
	SHUGART_STEP_SEQUENCE,
	SHUGART_STEP_VOTE,
	SHUGART_STEP_SYNC,
};

/* One way to get from flux to cells. */
struct shugart_method {
	u8 step; /* enum shugart_step */
	u8 gain;
	s8 peak_shift;
	u8 runts; /* enum shugart_runts */
	bool search; /* for the likeliest sequence */
};

/* How many different readings of one sector may be tested against its checksum. */
#define SHUGART_CANDIDATES 8

/* One sector's recovery, over however many revolutions. Starts zeroed. */
struct shugart_attempt {
	u32 candidates;
	u16 tried[SHUGART_CANDIDATES]; /* what each made of the CRC */
	struct shugart_tally tally;
};

/* One pass of a field under the head. */
struct shugart_take {
	struct shugart_mode mode;
	struct shugart_flux flux;
	u32 reach; /* the mark starts within this many intervals */
	u32 length;
	bool is_id;
};

#define SHUGART_PATHS 4
#define SHUGART_BLOCK 32 /* pulses */

/* Scratch space. */
struct shugart_recovery {
	struct shugart_decoder decoder;
	struct shugart_runs backward;
	u16 flux[SHUGART_RUNS_MAX];
	u16 reversed[SHUGART_RUNS_MAX];
	struct shugart_trace {
		u8 from, cells;
		s8 error;
	} trace[SHUGART_RUNS_MAX][SHUGART_PATHS];
	struct shugart_mean {
		u64 ns, cells; /* sums over a block */
	} mean[SHUGART_RUNS_MAX / SHUGART_BLOCK];
	struct shugart_ballot best;
};

struct shugart_flux shugart_method_filter(struct shugart_recovery *recovery,
					  const struct shugart_method *method,
					  struct shugart_mode mode, struct shugart_flux flux);

/* Ways to separate flux. Each leaves its result in recovery->decoder.runs. */
void shugart_method_separate(struct shugart_recovery *recovery, const struct shugart_method *method,
			     struct shugart_mode mode, struct shugart_pll pll,
			     struct shugart_flux flux, u32 cells);
void shugart_smooth(struct shugart_recovery *recovery, struct shugart_flux flux);
void shugart_separate_both_ends(struct shugart_recovery *recovery, struct shugart_pll pll,
				struct shugart_flux flux, u32 cells);
void shugart_separate_sequence(struct shugart_recovery *recovery, struct shugart_mode mode,
			       struct shugart_pll pll, struct shugart_flux flux, u32 cells);

#endif
