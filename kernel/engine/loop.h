/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The capture loop and the write loop. Each is written once against a constant
 * table of line accessors and inlined into its callers, so that a table of
 * register accesses leaves no call in it. They run with interrupts off, and end
 * on the counter alone whatever the lines do.
 */
#ifndef SHUGART_LOOP_H
#define SHUGART_LOOP_H

#include "engine/transfer.h"

/* Well inside every drive's limits, 100 to 1100 ns at their narrowest. */
#define SHUGART_WRITE_PULSE_NS 250
#define SHUGART_WRITE_PULSE_MAX_NS 1000
/* Blind for longer than this, the loop may have missed a whole pulse. */
#define SHUGART_STALL_NS 1200

struct shugart_loop_io {
	u32 (*ticks)(void *lines);
	bool (*read_data)(void *lines);
	bool (*index)(void *lines);
	void (*write_data)(void *lines, bool asserted);
	void (*write_gate)(void *lines, bool asserted);
};

struct shugart_clock {
	u32 ns_per_tick; /* times 2^16 */
	u32 ticks_per_ns; /* times 2^24 */
};

static inline void shugart_clock_init(struct shugart_clock *clock, u32 ticks, u32 ns)
{
	clock->ns_per_tick = div_u64((u64)ns << 16, ticks);
	clock->ticks_per_ns = div_u64((u64)ticks << 24, ns);
}

static inline u32 shugart_clock_ns(struct shugart_clock clock, u32 ticks)
{
	return (u64)ticks * clock.ns_per_tick >> 16;
}

static inline u32 shugart_clock_ticks(struct shugart_clock clock, u32 ns)
{
	return (u64)ns * clock.ticks_per_ns >> 24;
}

/*
 * Timestamp each leading edge of READ DATA, from counter value @origin on. All
 * work but polling is done just after a pulse, when the next is furthest away.
 */
static __always_inline void shugart_capture_loop(const struct shugart_loop_io *io, void *lines,
						 struct shugart_clock clock, u32 origin,
						 struct shugart_capture *capture)
{
	const u32 window = shugart_clock_ticks(clock, capture->window_ns) + 1;
	const u32 silence = shugart_clock_ticks(clock, SHUGART_NO_PULSE) + 2;
	const u32 stall = shugart_clock_ticks(clock, SHUGART_STALL_NS);
	u32 earlier, before = 0, now = 0, last_ns = 0, count = 0;
	bool level = true, index = true;

	while (now < window && count < capture->size) {
		const u32 limit = min(now + silence, window);
		const u32 resumed = io->ticks(lines) - origin;
		u32 ns;
		bool was;

		do {
			earlier = before;
			before = now;
			was = level;
			level = io->read_data(lines);
			now = io->ticks(lines) - origin;
			if (unlikely(now - before > stall))
				capture->stall_at[capture->stalls++ % SHUGART_STALL_PLACES] = count;
		} while (level <= was && now < limit);

		/*
		 * The edge came between the last two reads. A slow read may have taken
		 * its sample at any point, so the middle of the time that both took is
		 * least wrong. The work on the last pulse is no part of that time.
		 */
		earlier = max(earlier, resumed);
		ns = shugart_clock_ns(clock, now) - shugart_clock_ns(clock, now - earlier) / 2;
		while (unlikely(ns - last_ns >= SHUGART_NO_PULSE) && count < capture->size) {
			capture->flux[count++] = SHUGART_NO_PULSE;
			last_ns += SHUGART_NO_PULSE;
		}
		if (capture->want_index)
			shugart_note_index(capture, io->index(lines), &index, ns);
		if (level <= was || count == capture->size)
			continue;

		capture->flux[count++] = ns - last_ns;
		if (capture->watch && capture->watch(capture->context, ns - last_ns))
			break;
		last_ns = ns;
	}
	capture->count = count;
	capture->stalls_placed = capture->stalls <= SHUGART_STALL_PLACES;
}

static __always_inline u32 shugart_spin(const struct shugart_loop_io *io, void *lines, u32 until)
{
	u32 now;

	do {
		now = io->ticks(lines);
	} while ((s32)(now - until) < 0);
	return now;
}

/*
 * Open WRITE GATE at counter value @start and send the pulses. Each is due at a
 * time counted from the first, so errors do not add up. After one that is late,
 * or that a stall has stretched beyond what a drive is specified for, the field
 * cannot be trusted, and going on would only carry the damage further.
 *
 * Returns 0, or SHUGART_TOO_LATE with the gate shut.
 */
static __always_inline int shugart_emit_loop(const struct shugart_loop_io *io, void *lines,
					     struct shugart_clock clock, u32 start, u32 lag_ns,
					     struct shugart_emission *emission)
{
	const u32 slack = shugart_clock_ticks(clock, emission->slack_ns);
	const u32 width = shugart_clock_ticks(clock, SHUGART_WRITE_PULSE_NS);
	const u32 tolerance = shugart_clock_ticks(clock, emission->cell_ns / 4 + lag_ns);
	const u32 widest = shugart_clock_ticks(clock, SHUGART_WRITE_PULSE_MAX_NS + lag_ns);
	u32 origin, now, ns = 0, i;
	bool late;

	if (shugart_spin(io, lines, start) - start > slack)
		return SHUGART_TOO_LATE;

	io->write_gate(lines, !emission->rehearsal);
	origin = io->ticks(lines);
	late = origin - start > slack;
	for (i = 0; i < emission->count && !late; i++) {
		u32 due, began;

		ns += emission->flux[i];
		if (unlikely(emission->flux[i] == SHUGART_NO_PULSE))
			continue;
		due = origin + shugart_clock_ticks(clock, ns);
		began = shugart_spin(io, lines, due);
		io->write_data(lines, true);
		now = io->ticks(lines);
		late = now - due > tolerance;
		shugart_spin(io, lines, now + width);
		io->write_data(lines, false);
		late |= io->ticks(lines) - began > widest;
	}
	io->write_gate(lines, false);

	emission->opened = !emission->rehearsal;
	emission->open_ns = shugart_clock_ns(clock, io->ticks(lines) - start);
	return late ? SHUGART_TOO_LATE : 0;
}

#endif
