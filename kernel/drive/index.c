// SPDX-License-Identifier: GPL-2.0
/*
 * Timing the rotation. INDEX is polled from a timer: it is needed only at
 * spin-up and for whole tracks, and so works on lines with no interrupt.
 */
#include "drive/holes.h"
#include "drive/state.h"
#include "lib/sleep.h"

#define POLL_NS (100 * NSEC_PER_USEC) /* a pulse lasts at least 300 us */
#define PERIOD_MIN_NS (140 * NSEC_PER_MSEC)
#define PERIOD_MAX_NS (240 * NSEC_PER_MSEC)
#define TWO_TURNS_MS 500
/* Less than half the pitch of a hard-sectored disk's holes. */
#define PREDICTION_NS (2 * NSEC_PER_MSEC)

static bool next_hole(struct shugart_drive *drive, struct shugart_holes *holes, ktime_t deadline)
{
	ktime_t last, now = ktime_get();
	bool asserted;

	do {
		last = now;
		if (ktime_after(last, deadline))
			return false;
		shugart_sleep_ns(POLL_NS);
		/* A swap stops the pulses, so keep WRITE PROTECT watched while waiting for one. */
		shugart_drive_protected(drive);
		asserted = shugart_cable_get(drive->cable->index);
		now = ktime_get();
	} while (!shugart_holes_feed(holes, asserted, last, now));

	shugart_drive_note_turning(drive);
	return true;
}

/* Time one revolution. The first pulse is awaited until @deadline at least. */
int shugart_index_measure(struct shugart_drive *drive, ktime_t deadline)
{
	struct shugart_holes holes;
	ktime_t hard_index = 0;

	shugart_holes_init(&holes, ktime_get());
	deadline = max(deadline, ktime_add_ms(ktime_get(), TWO_TURNS_MS));
	if (!next_hole(drive, &holes, deadline))
		return shugart_fail(drive->log, -ENOMEDIUM, "no disk: there are no index pulses");

	deadline = ktime_add_ms(holes.hole_at, 2ULL * TWO_TURNS_MS);
	while (next_hole(drive, &holes, deadline)) {
		bool hard = shugart_holes_hard_index(&holes);
		s64 period = hard ? holes.hole_at - hard_index : holes.interval;

		if (hard)
			hard_index = holes.hole_at;
		if (period < PERIOD_MIN_NS || period > PERIOD_MAX_NS)
			continue;
		drive->hard_sectored = hard;
		drive->period_ns = period;
		drive->period_exact = true;
		drive->index_at = holes.hole_at;
		return 0;
	}
	return shugart_fail(drive->log, -ENOMEDIUM, "the index pulses fit neither 300 nor 360 rpm");
}

/* Keep the period up to date from two pulses a few turns apart. */
static void refine_period(struct shugart_drive *drive, s64 elapsed)
{
	u32 period = drive->period_ns, turns, measured;

	if (elapsed > 8LL * period)
		return;
	turns = DIV_ROUND_CLOSEST((u32)elapsed, period);
	measured = turns ? (u32)elapsed / turns : 0;
	if (abs((s32)(measured - period)) < period / 200)
		drive->period_ns = (period + measured) / 2;
}

/* Return just after the next index pulse. */
int shugart_index_wait(struct shugart_drive *drive)
{
	ktime_t deadline = ktime_add_ms(ktime_get(), TWO_TURNS_MS);
	struct shugart_holes holes;

	shugart_holes_init(&holes, ktime_get());
	while (next_hole(drive, &holes, deadline)) {
		if (drive->hard_sectored && !shugart_holes_hard_index(&holes))
			continue;
		refine_period(drive, holes.hole_at - drive->index_at);
		drive->index_at = holes.hole_at;
		return 0;
	}
	drive->ready_at = 0;
	return shugart_fail(drive->log, -ENOMEDIUM, "no disk: the index pulses have stopped");
}

/* Wait for an index pulse if the disk must soon be seen turning, as during a long seek. */
void shugart_drive_keep_watch(struct shugart_drive *drive)
{
	if (shugart_drive_watch_is_due(drive))
		shugart_index_wait(drive);
}

/*
 * Sleep until @time, when a write is to begin. A whole track's write hides the next index pulse,
 * so the watch would expire if one that passes before it were missed too.
 */
void shugart_drive_watch_until(struct shugart_drive *drive, ktime_t time)
{
	struct shugart_holes holes;

	shugart_holes_init(&holes, ktime_get());
	while (shugart_drive_watch_needs_turns(drive))
		if (!next_hole(drive, &holes, time - POLL_NS))
			break;
	shugart_sleep_until(time);
}

/* How long after a predicted index pulse @time is, from -PREDICTION_NS on. */
static s32 since_index(const struct shugart_drive *drive, ktime_t time)
{
	s32 rest;

	div_s64_rem(time + PREDICTION_NS - drive->index_at, (s32)drive->period_ns, &rest);
	return rest - PREDICTION_NS;
}

/*
 * Keep in step with a pulse that a capture saw at @edge, if it was expected there. If it was not,
 * the disk may have stood still for a moment, as a Gotek's does during a step.
 */
void shugart_index_note(struct shugart_drive *drive, ktime_t edge)
{
	if (edge - drive->index_at < PREDICTION_NS)
		return;
	if (since_index(drive, edge) >= PREDICTION_NS) {
		if (!drive->hard_sectored && ktime_after(drive->stepped_at, drive->index_at))
			shugart_index_doubt(drive);
		return;
	}
	refine_period(drive, edge - drive->index_at);
	drive->index_at = edge;
}

/* A capture has seen the index at both ends of one revolution. */
void shugart_index_note_turn(struct shugart_drive *drive, ktime_t from, ktime_t to)
{
	drive->index_at = to;
	drive->period_ns = to - from;
}

/* Have the rotation timed again before anything depends on it. */
void shugart_index_doubt(struct shugart_drive *drive)
{
	drive->period_exact = false;
}

bool shugart_index_is_on(struct shugart_drive *drive)
{
	return shugart_cable_get(drive->cable->index);
}

ktime_t shugart_index_last(const struct shugart_drive *drive)
{
	return drive->index_at;
}

/* 0 if the rotation has not been timed. Any thread may call this. */
u32 shugart_index_period(const struct shugart_drive *drive)
{
	return READ_ONCE(drive->period_ns);
}

bool shugart_index_is_exact(const struct shugart_drive *drive)
{
	return drive->period_exact;
}

bool shugart_index_hard_sectored(const struct shugart_drive *drive)
{
	return drive->hard_sectored;
}
