// SPDX-License-Identifier: GPL-2.0
/* Finds a mark by its own pulses, for formats that have no preamble to rely on. */
#include "format/mark.h"

#define INTERVALS_MAX 16
/* The speed may be off by a seventh. */
#define SPEED_TOLERANCE 7
/* A mark alone shows the speed to within 3%. */
#define SEARCH_RANGE 32
#define SEARCH_INTERVALS 64
/* A mark that is much like itself may nearly fit up to this many intervals too early. */
#define LOOK_AHEAD 6
#define NO_FIT U32_MAX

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
	struct pattern pattern = {};

	mark ^= BIT(first);
	do {
		pattern.at[++pattern.count] = first - __fls(mark);
		mark ^= BIT(__fls(mark));
	} while (mark);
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

/* Fit a steady clock by least squares. Returns how far the worst pulse is then off, or NO_FIT. */
static u32 fit(const struct pattern *pattern, const u16 *ns, struct shugart_pll *pll)
{
	const s32 pulses = pattern->count + 1;
	s32 sum_x = 0, sum_xx = 0, sum_t = 0, sum_xt = 0, time = 0, cell_ns, error, worst, i;

	for (i = 1; i < pulses; i++) {
		time += ns[i - 1];
		sum_x += pattern->at[i];
		sum_xx += pattern->at[i] * pattern->at[i];
		sum_t += time;
		sum_xt += pattern->at[i] * time;
	}
	cell_ns = (pulses * sum_xt - sum_x * sum_t) / (pulses * sum_xx - sum_x * sum_x ?: 1);
	error = (cell_ns * sum_x - sum_t) / pulses;
	worst = abs(error);
	for (i = 0; i < pattern->count; i++) {
		error += ns[i] - (pattern->at[i + 1] - pattern->at[i]) * cell_ns;
		worst = max_t(s32, worst, abs(error));
	}
	if (cell_ns <= 0 || 8 * worst >= 5 * cell_ns)
		return NO_FIT;
	pll->freq = U32_MAX / cell_ns;
	pll->phase = error * SHUGART_CELL / cell_ns;
	return worst;
}

/**
 * shugart_find_mark() - look for a mark, and move past it
 * @mark: its cells; 2 to 17 have pulses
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
	u32 sum = 0, best = NO_FIT, last = flux.count, end;

	*cursor = flux.count;
	for (end = first; end < last; sum -= end - first < count ? 0 : flux.ns[end - count]) {
		struct shugart_pll trial = *pll;
		u32 worst;

		sum += flux.ns[end++];
		if (likely(sum - (length - slack) > 2 * slack) || end - first < count ||
		    !may_fit(&pattern, (s32)cell_ns, flux.ns + end - count))
			continue;
		worst = fit(&pattern, flux.ns + end - count, &trial);
		if (worst >= best)
			continue;
		best = worst;
		*pll = trial;
		*cursor = end;
		last = min(end + LOOK_AHEAD, flux.count);
	}
	return best != NO_FIT;
}

/* Set the phase of @pll at the end of the mark in @ns, and say how ill it fits @count intervals. */
static u32 misfit(const struct pattern *pattern, const u16 *ns, s32 count, struct shugart_pll *pll)
{
	s32 at = 0, offset = 0, sum = 0, squares = 0, i;

	for (i = 0; i < pattern->count; i++) {
		at += (s32)((u64)ns[i] * pll->freq >> 16);
		offset += at - pattern->at[i + 1] * SHUGART_CELL;
	}
	offset /= pattern->count + 1;
	pll->phase = at - pattern->at[pattern->count] * SHUGART_CELL - offset;

	for (at = -offset, i = 0; i < count; i++) {
		at = (s16)(at + ((u64)ns[i] * pll->freq >> 16));
		sum += at >> 8;
		squares += (at >> 8) * (at >> 8);
	}
	pll->phase -= 256 * sum / count;
	return squares - sum * sum / count;
}

/*
 * In heavy jitter a mark is too short to lock on. So try each speed on some intervals
 * after it as well. @cursor and @pll are as shugart_find_mark() has left them.
 */
void shugart_refine_lock(u32 mark, struct shugart_flux flux, u32 cursor, struct shugart_pll *pll)
{
	const struct pattern pattern = pattern_of(mark);
	const u32 range = pll->freq / SEARCH_RANGE, last = pll->freq + range;
	struct shugart_pll trial = { pll->freq - range, 0, pll->gain };
	const u32 count = pattern.count + min_t(u32, flux.count - cursor, SEARCH_INTERVALS);
	u32 best = U32_MAX, step;

	/* One step moves the last pulse by about an eighth of a cell. */
	for (step = pll->freq / (16 * count); trial.freq <= last; trial.freq += step) {
		u32 sum = misfit(&pattern, flux.ns + cursor - pattern.count, (s32)count, &trial);

		if (sum < best) {
			best = sum;
			*pll = trial;
		}
	}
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
