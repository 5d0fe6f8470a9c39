// SPDX-License-Identifier: GPL-2.0
/*
 * Ends a capture an ID field's length after a preamble. It runs between two pulses
 * with interrupts off, so it cannot decode, and zeros anywhere look like a preamble.
 *
 * An Atari's track of 11 sectors has next to no gaps and three bytes of preamble. A
 * capture that zeros in the data have ended may stop just there, and so miss the next
 * ID on every revolution. In MFM the trigger therefore waits for a sync word too,
 * unless it is eager. That is for an ID whose sync words are damaged.
 */
#include "format/ibm/decode.h"
#include "format/ibm/preamble.h"

/* The zeros inside an ID seldom make as many intervals as this. */
#define SURE_PREAMBLE 32
/* Intervals from the end of a preamble to where its first sync word is recognised. */
#define SYNC_NEXT 4
/* The same for any of the three, if a stray pulse has ended the preamble early. */
#define SYNC_SOON 32

struct ibm_trigger {
	s32 left_ns; /* until the capture is to end, once the trigger has fired */
	s32 tail_ns; /* from the end of a preamble to the end of the ID, with some to spare */
	u32 sync_due; /* intervals in which a sync word may still come */
	u32 cell_ns;
	bool needs_sync;
	struct shugart_ibm_preamble preamble;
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
		.cell_ns = shugart_cell_ns(mode),
		.needs_sync = shugart_mode_is_mfm(mode) && !outer->eager,
	};
	shugart_ibm_preamble_init(&trigger->preamble, mode);
}

/* Each sync word has intervals of 4, 3 and 4 cells in a row, which no data has. */
static bool is_sync(u32 cell_ns, u32 first, u32 middle, u32 last)
{
	return middle >= cell_ns * 5 / 2 && min(first, last) >= middle + cell_ns / 4;
}

bool shugart_ibm_watch(void *context, u32 interval)
{
	struct shugart_trigger *outer = context;
	struct ibm_trigger *trigger = (void *)outer->state;
	u32 middle = trigger->preamble.last, first = trigger->preamble.pair - middle;
	u32 run = shugart_ibm_preamble_feed(&trigger->preamble, interval);
	bool fires = false;

	if (unlikely(run)) {
		fires = !trigger->needs_sync && (!outer->fired || run >= SURE_PREAMBLE);
		trigger->sync_due = outer->fired ? SYNC_NEXT : SYNC_SOON;
	} else if (unlikely(trigger->sync_due)) {
		fires = is_sync(trigger->cell_ns, first, middle, interval);
		trigger->sync_due = fires ? 0 : trigger->sync_due - 1;
	}
	if (unlikely(fires)) {
		outer->fired = true;
		trigger->left_ns = trigger->tail_ns;
		return false;
	}
	if (likely(!outer->fired))
		return false;

	trigger->left_ns -= (s32)interval;
	return trigger->left_ns < 0;
}
