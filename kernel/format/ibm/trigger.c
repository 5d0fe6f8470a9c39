// SPDX-License-Identifier: GPL-2.0
/*
 * Ends a capture an ID field's length after a preamble. It runs between two pulses
 * with interrupts off, so it cannot decode, and zeros anywhere look like a preamble.
 */
#include "format/ibm/decode.h"
#include "format/ibm/preamble.h"

/* The zeros inside an ID are always fewer intervals than this. */
#define SURE_PREAMBLE 32

struct ibm_trigger {
	s32 left_ns; /* until the capture is to end, once there has been a preamble */
	s32 tail_ns; /* from the end of a preamble to the end of the ID, with some to spare */
	struct shugart_ibm_preamble preamble;
	u32 sync_ns; /* three intervals at least this long are the start of a sync word */
	u32 sync_due; /* intervals until those three have come; 0 if none are awaited */
};

static_assert(sizeof(struct ibm_trigger) <= SHUGART_TRIGGER_WORDS * sizeof(u32),
	      "the state must fit");

void shugart_ibm_arm_trigger(struct shugart_trigger *outer, struct shugart_mode mode)
{
	u32 bytes = shugart_ibm_framing(mode)->mark + IBM_ID_BYTES + IBM_CRC_BYTES + 1;
	struct ibm_trigger *trigger = (void *)outer->state;

	outer->fired = false;
	*trigger = (struct ibm_trigger){
		.tail_ns = (s32)shugart_bytes_ns(mode, bytes) * 9 / 8,
		.sync_ns = shugart_cell_ns(mode) * 19 / 2,
	};
	shugart_ibm_preamble_init(&trigger->preamble, mode);
}

/*
 * A short run of zeros during the countdown is either inside the ID, or a real
 * preamble that follows zeros at the end of a data field, as on an Atari's track
 * of 11 sectors. Only a real one is followed by the long intervals of a sync word.
 */
bool shugart_ibm_watch(void *context, u32 interval)
{
	struct shugart_trigger *outer = context;
	struct ibm_trigger *trigger = (void *)outer->state;
	u32 before = trigger->preamble.pair;
	u32 run = shugart_ibm_preamble_feed(&trigger->preamble, interval);

	if (unlikely(run) && (!outer->fired || run >= SURE_PREAMBLE)) {
		outer->fired = true;
		trigger->left_ns = trigger->tail_ns;
		return false;
	}
	if (likely(!outer->fired))
		return false;

	if (run) {
		trigger->sync_due = 2;
		return false;
	}
	if (trigger->sync_due) {
		if (!--trigger->sync_due && before + interval >= trigger->sync_ns)
			trigger->left_ns = trigger->tail_ns;
		return false;
	}
	trigger->left_ns -= (s32)interval;
	return trigger->left_ns < 0;
}
