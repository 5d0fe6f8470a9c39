// SPDX-License-Identifier: GPL-2.0
/* Finds a mark by its own pulses, for formats that have no preamble to rely on. */
#include "format/mark.h"

#define INTERVALS_MAX 16
/* The speed may be off by a seventh. */
#define SPEED_TOLERANCE 7

struct pattern {
	s32 count; /* intervals */
	u8 at[INTERVALS_MAX + 1]; /* the cell of each pulse */
};

struct mark_trigger {
	u32 mark, mask;
	u32 cells_per_ns; /* times 2^24 */
	u32 seen; /* the last cells */
	s32 left; /* cells until the capture is to end, once there has been a mark */
};

static_assert(sizeof(struct mark_trigger) <= SHUGART_TRIGGER_WORDS * sizeof(u32),
	      "the state must fit");

static struct pattern pattern_of(u32 mark)
{
	const u32 first = __fls(mark);
	struct pattern pattern = { -1 };

	for (; mark; mark ^= BIT(__fls(mark)))
		pattern.at[++pattern.count] = first - __fls(mark);
	return pattern;
}

/* Two pulses, each within its own cell, are less than a cell too close or too far apart. */
static bool may_fit(const struct pattern *pattern, s32 cell_ns, const u16 *ns)
{
	s32 i;

	for (i = 0; i < pattern->count; i++)
		if (abs(ns[i] - (pattern->at[i + 1] - pattern->at[i]) * cell_ns) >= cell_ns)
			return false;
	return true;
}

/* Fit a steady clock by least squares. Returns false unless each pulse is then in its cell. */
static bool fit(const struct pattern *pattern, const u16 *ns, struct shugart_pll *pll)
{
	const s32 pulses = pattern->count + 1;
	s32 sum_x = 0, sum_xx = 0, sum_t = 0, sum_xt = 0, time = 0, cell_ns, error, i;

	for (i = 1; i < pulses; i++) {
		time += ns[i - 1];
		sum_x += pattern->at[i];
		sum_xx += pattern->at[i] * pattern->at[i];
		sum_t += time;
		sum_xt += pattern->at[i] * time;
	}
	cell_ns = (pulses * sum_xt - sum_x * sum_t) / (pulses * sum_xx - sum_x * sum_x);
	error = (cell_ns * sum_x - sum_t) / pulses;
	for (i = 0; 2 * abs(error) < cell_ns; i++) {
		if (i == pattern->count) {
			pll->freq = U32_MAX / cell_ns;
			pll->phase = error * SHUGART_CELL / cell_ns;
			return true;
		}
		error += ns[i] - (pattern->at[i + 1] - pattern->at[i]) * cell_ns;
	}
	return false;
}

/**
 * shugart_find_mark() - look for a mark, and move past it
 * @mark: its cells; at most 17 have pulses
 * @cell_ns: how long a cell is meant to be
 * @flux: the intervals
 * @cursor: where to start; moves to the mark's last pulse, or else to the end
 * @pll: gets the frequency and the phase at that pulse
 *
 * Return: whether there was one.
 */
bool shugart_find_mark(u32 mark, u32 cell_ns, struct shugart_flux flux, u32 *cursor,
		       struct shugart_pll *pll)
{
	const struct pattern pattern = pattern_of(mark);
	const u32 length = pattern.at[pattern.count] * cell_ns, slack = length / SPEED_TOLERANCE;
	const u32 first = *cursor, count = pattern.count;
	u32 sum = 0, end;

	for (end = first; end < flux.count;) {
		const u16 *ns;

		sum += flux.ns[end++];
		if (end - first < count)
			continue;
		ns = flux.ns + end - count;
		if (sum - (length - slack) <= 2 * slack && may_fit(&pattern, (s32)cell_ns, ns) &&
		    fit(&pattern, ns, pll)) {
			*cursor = end;
			return true;
		}
		sum -= *ns;
	}
	*cursor = flux.count;
	return false;
}

/* Have shugart_mark_watch() end a capture at the first pulse that is @cells_after a mark. */
void shugart_mark_arm(struct shugart_trigger *outer, u32 mark, u32 cell_ns, u32 cells_after)
{
	outer->fired = false;
	*(struct mark_trigger *)outer->state = (struct mark_trigger){
		.mark = mark,
		.mask = U32_MAX >> (31 - __fls(mark)),
		.cells_per_ns = (1 << 24) / cell_ns,
		.left = (s32)cells_after,
	};
}

/* It runs between two pulses with interrupts off, so it rounds each interval by itself. */
bool shugart_mark_watch(void *context, u32 interval)
{
	struct shugart_trigger *outer = context;
	struct mark_trigger *trigger = (void *)outer->state;
	u32 cells = (interval * trigger->cells_per_ns + (1 << 23)) >> 24;

	if (outer->fired) {
		trigger->left -= (s32)cells;
		return trigger->left <= 0;
	}
	trigger->seen = trigger->seen << min(cells, 16U) | 1;
	outer->fired = (trigger->seen & trigger->mask) == trigger->mark;
	return false;
}
