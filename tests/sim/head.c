// SPDX-License-Identifier: GPL-2.0
/* The head: flux on the disk to pulses in time, and back. */
#include <linux/math64.h>

#include "sim.h"

#define REFRESH (50 * US)
#define SIDE_SWITCH (100 * US)
/* The shortest interval of a write: 2 us at high density, and 2.6 on a Macintosh's outer tracks. */
#define HIGH_DENSITY_BELOW 2200

static struct sim_arc *under_head(const struct sim_drive *drive, u32 *number)
{
	*number = drive->cylinder * (drive->spec.wide ? 4 : 2) +
		  (drive->spec.heads == 2 && drive->in.side);
	return drive->disk->arc[*number];
}

/* NULL while the read amplifier has nothing to work on but its own noise. */
static const struct sim_arc *readable_track(const struct sim_drive *drive, s64 now)
{
	bool high = sim_high_density(drive);
	u32 number;

	if (!sim_at_speed(drive, now) || !sim_head_loaded(drive, now) ||
	    now - drive->at.step < drive->spec.settle || now - drive->at.side < SIDE_SWITCH)
		return NULL;
	if (high != drive->disk->high_density && (!high || drive->spec.narrow_filter) &&
	    !drive->spec.wide_filter)
		return NULL;
	if (drive->cylinder == drive->offset_cylinder &&
	    drive->offset_side == (drive->last_inward ? -1 : 1))
		return NULL;
	under_head(drive, &number);
	if (!drive->disk->recorded[number] && drive->cylinder % 2 && number + 2 < SIM_TRACKS)
		number += 2 * drive->misaligned;
	return drive->disk->recorded[number] ? drive->disk->arc[number] : NULL;
}

static void follow_rotation(struct sim_drive *drive, s64 now)
{
	struct sim_reader *reader = &drive->reader;

	reader->ref_angle = sim_angle(drive, now, &reader->period);
	reader->rate = div_u64(BIT_ULL(48), reader->period);
	reader->ref_at = now;
	reader->refresh_at = now + REFRESH;
}

static void refresh(struct sim_drive *drive, s64 now)
{
	struct sim_reader *reader = &drive->reader;
	bool continuous = reader->live && now - reader->ref_at < 2 * REFRESH;
	const struct sim_arc *track = NULL;

	reader->live = !drive->writing && now - drive->at.write_end >= drive->spec.erase &&
		       !sim_masked(drive, now, drive->spec.mask_data);
	if (reader->live)
		track = readable_track(drive, now);
	follow_rotation(drive, now);

	if (!reader->live) {
		reader->pulse_at = NEVER;
	} else if (!continuous || track != reader->track) {
		reader->arc = reader->ref_angle >> SIM_ARC_SHIFT;
		reader->next = 0;
		reader->pulse_at = now - 2 * US;
	}
	reader->track = track;
}

static void next_pulse(struct sim_drive *drive, s64 now)
{
	struct sim_reader *reader = &drive->reader;
	const struct sim_arc *arc;
	u32 jitter = drive->jitter_ns, i;
	s64 ahead;

	if (!reader->track) {
		reader->pulse_at = now + 1500 + sim_random(9000);
		return;
	}
	for (i = 0;; i++, reader->arc++, reader->next = 0) {
		arc = &reader->track[reader->arc % SIM_ARCS];
		if (reader->next < arc->count)
			break;
		if (i == SIM_ARCS) {
			reader->pulse_at = NEVER;
			return;
		}
	}
	ahead = (s64)((reader->arc << SIM_ARC_SHIFT) - reader->ref_angle) +
		(arc->offset[reader->next++] << SIM_OFFSET_SHIFT);
	reader->pulse_at = reader->ref_at + (ahead * reader->period >> 32) +
			   sim_random(2 * jitter + 1) - jitter;
}

static bool in_flaw(const struct sim_drive *drive)
{
	const struct sim_reader *reader = &drive->reader;
	u32 angle = reader->ref_angle + ((reader->pulse_at - reader->ref_at) * reader->rate >> 16);

	return ((u64)angle * reader->period >> 32) - drive->flaw_us * US <
	       (u64)drive->flaw_length_us * US;
}

/*
 * The leading edge of the first pulse that has not ended by @now. One after
 * reader.refresh_at may yet be withdrawn.
 */
s64 sim_read_pulse(struct sim_drive *drive, s64 now)
{
	struct sim_reader *reader = &drive->reader;

	if (unlikely(now >= reader->refresh_at)) {
		unsigned long flags = sim_lock();

		refresh(drive, now);
		sim_unlock(flags);
		sim_let_other_cores_run();
	}
	while (reader->pulse_at + drive->pulse_ns <= now) {
		next_pulse(drive, now);
		while (unlikely(drive->flaw_length_us) && reader->track &&
		       reader->pulse_at != NEVER && in_flaw(drive))
			next_pulse(drive, now);
	}
	return reader->pulse_at;
}

/* Erase up to the head's position, and return that as an offset in its arc. */
static u16 move_pen(struct sim_drive *drive, s64 now)
{
	struct sim_reader *reader = &drive->reader;
	struct sim_pen *pen = &drive->pen;
	u64 angle;

	if (now >= reader->refresh_at)
		follow_rotation(drive, now);
	angle = reader->ref_angle + ((now - reader->ref_at) * reader->rate >> 16);
	while (pen->arc < angle >> SIM_ARC_SHIFT) {
		struct sim_arc *arc = &pen->track[++pen->arc % SIM_ARCS];

		pen->old = *arc;
		arc->count = 0;
	}
	return angle >> SIM_OFFSET_SHIFT;
}

static void magnetise(struct sim_pen *pen, u16 offset)
{
	struct sim_arc *arc = &pen->track[pen->arc % SIM_ARCS];

	if (arc->count < SIM_ARC_PULSES)
		arc->offset[arc->count++] = offset;
}

void sim_pen_down(struct sim_drive *drive, s64 now)
{
	struct sim_pen *pen = &drive->pen;
	struct sim_arc *arc;
	u32 number;
	u16 offset;

	sim_require(drive, sim_at_speed(drive, now), "WRITE GATE before the disk is up to speed");
	sim_require(drive, sim_ready(drive, now) || drive->disk->holes,
		    "WRITE GATE before the drive is ready");
	sim_require(drive, now >= drive->at.resume, "WRITE GATE while the disk stands still");
	sim_require(drive, sim_head_loaded(drive, now), "WRITE GATE before the head is loaded");
	sim_require(drive, now - drive->at.step >= drive->spec.settle,
		    "WRITE GATE before the head has settled");
	sim_require(drive, now - drive->at.side >= SIDE_SWITCH, "WRITE GATE too soon after SIDE");

	follow_rotation(drive, now);
	drive->reader.live = false;
	drive->reader.pulse_at = NEVER;
	drive->writing = true;
	drive->gates++;
	sim_events_gate_opened(drive, now);
	drive->odd_gates += drive->cylinder % 2;
	pen->track = under_head(drive, &number);
	pen->arc = drive->reader.ref_angle >> SIM_ARC_SHIFT;
	pen->pulse_at = now;
	pen->opened_at = now;
	pen->pulses = 0;
	pen->stretched = false;
	pen->shortest = NEVER;
	drive->disk->recorded[number] = true;

	arc = &pen->track[pen->arc % SIM_ARCS];
	pen->old = *arc;
	offset = move_pen(drive, now);
	while (arc->count && arc->offset[arc->count - 1] >= offset)
		arc->count--;
}

static void require_on_time(struct sim_drive *drive, s64 now, bool holds, const char *rule)
{
	if (unlikely(!holds) && !sim_stalled(now))
		sim_require(drive, false, rule);
}

static s64 longest_interval(const struct sim_drive *drive)
{
	return !drive->spec.micro && sim_high_density(drive) ? 4 * US : 8 * US;
}

void sim_pen_edge(struct sim_drive *drive, s64 now, bool leading)
{
	struct sim_pen *pen = &drive->pen;
	s64 since = now - pen->pulse_at;

	if (!leading) {
		require_on_time(drive, now,
				!pen->pulses || (since >= drive->spec.write_min &&
						 since <= drive->spec.write_max),
				"WRITE DATA pulse width");
		pen->stretched = pen->pulses && since > drive->spec.write_max;
		return;
	}
	sim_require(drive, !pen->stretched, "the write goes on after a pulse that was too long");
	if (pen->pulses++)
		pen->shortest = min(pen->shortest, since);
	else
		require_on_time(drive, now, since <= longest_interval(drive),
				"the first WRITE DATA pulse is late");
	pen->pulse_at = now;
	magnetise(pen, move_pen(drive, now));
}

/* About how many sectors a write of @ns has touched. */
static u32 sectors_in(const struct sim_drive *drive, s64 ns)
{
	return (u32)div_s64(ns, sim_high_density(drive) ? 11500 * US : 23000 * US) + 1;
}

void sim_pen_up(struct sim_drive *drive, s64 now, bool by_host)
{
	struct sim_pen *pen = &drive->pen;
	u16 offset = move_pen(drive, now);
	u32 i;

	for (i = 0; i < pen->old.count; i++)
		if (pen->old.offset[i] > offset)
			magnetise(pen, pen->old.offset[i]);
	drive->writing = false;
	drive->written_us += div_s64(now - pen->opened_at, US);
	drive->erased_us = max_t(s64, drive->erased_us, div_s64(now - pen->pulse_at, US));
	drive->at.write_end = now;
	sim_stand_still(drive, now, drive->drain_us * US * sectors_in(drive, now - pen->opened_at));
	drive->reader.refresh_at = 0;
	/* Such a coating, or a drive set for it, cannot resolve high density. */
	if (pen->pulses > 200 && pen->shortest < HIGH_DENSITY_BELOW && !drive->disk->high_density &&
	    !sim_stalled(now)) {
		under_head(drive, &i);
		drive->disk->recorded[i] = false;
	}
	if (!by_host)
		return;

	require_on_time(drive, now, now - pen->pulse_at <= longest_interval(drive),
			"WRITE GATE held too long after the last pulse");
	/* A 3.5-inch drive's mode is the user's choice of disk. */
	if (pen->pulses > 200 && !drive->spec.micro)
		require_on_time(drive, now,
				sim_high_density(drive) == (pen->shortest < HIGH_DENSITY_BELOW),
				"the data rate is not that of the density on pin 2");
}
