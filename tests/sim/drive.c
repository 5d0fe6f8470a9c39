// SPDX-License-Identifier: GPL-2.0
/* A drive's control lines, and the rules that its datasheet sets for them. */
#include <linux/printk.h>

#include "sim.h"

#define SET_UP (1 * US)
#define STEP_WIDTH_MAX (2 * MS)
#define TRACK0_DELAY (2800 * US)
#define LAMP_DELAY (3100 * US)
#define LOGGED_VIOLATIONS 8

void sim_require(struct sim_drive *drive, bool holds, const char *rule)
{
	if (!holds && ++drive->violations <= LOGGED_VIOLATIONS && !sim.quiet)
		pr_err(SIM_NAME ": drive %td, cylinder %u: violation: %s\n", drive - sim.drive,
		       drive->cylinder, rule);
}

static void move_head(struct sim_drive *drive, s64 now)
{
	const struct sim_spec *spec = &drive->spec;
	bool inward = drive->in.inward;
	s64 interval = inward == drive->last_inward ? spec->step : spec->reverse;

	sim_require(drive, now - drive->at.step >= interval, "STEP interval");
	drive->at.step = now;
	drive->last_inward = inward;
	drive->previous_cylinder = drive->cylinder;
	drive->steps++;
	sim_stand_still(drive, now, spec->settle);
	if (drive->lose_steps)
		drive->lose_steps--;
	else
		drive->cylinder += inward ? 1 : -1;
}

/* The head starts to move on the trailing edge. */
static void step(struct sim_drive *drive, s64 now)
{
	const struct sim_spec *spec = &drive->spec;
	s64 width = now - drive->at.step_start;
	bool moves = drive->in.inward ? drive->cylinder < spec->last_cylinder : drive->cylinder > 0;

	sim_require(drive, width >= SET_UP && (width < STEP_WIDTH_MAX || sim_stalled(now)),
		    "STEP pulse width");
	sim_require(drive, drive->at.step_start - drive->at.direction >= SET_UP,
		    "DIRECTION set-up before STEP");
	sim_require(drive, !drive->writing && now - drive->at.write_end >= spec->erase,
		    "STEP during a write or too soon after it");
	sim_require(drive, moves || (!drive->in.inward && !spec->bumps_stop),
		    "STEP against the stop");
	drive->at.step_end = now;
	if (width < spec->step_width || (spec->steps_need_motor && !drive->in.motor))
		return;
	drive->furthest = max(drive->furthest, drive->cylinder + drive->in.inward);

	if (drive->disk && now >= drive->at.slid && (moves || !spec->sticky_latch))
		drive->changed = false;
	if (moves && !drive->writing)
		move_head(drive, now);
}

static void check_levels(struct sim_drive *drive, s64 now, const struct sim_inputs *was)
{
	const struct sim_inputs *in = &drive->in;
	const struct sim_spec *spec = &drive->spec;
	bool deselected = was->select && !in->select;

	if (deselected || (was->motor && !in->motor) || was->side != in->side ||
	    (spec->dual_speed && was->density != in->density) ||
	    (spec->load_needs_pin4 && was->pin4 && !in->pin4))
		sim_require(drive, !drive->writing && now - drive->at.write_end >= spec->erase,
			    "a control line changed too soon after a write");
	if (deselected && spec->holds_step)
		sim_require(drive, now - drive->at.step >= spec->step, "deselected during a step");
	if (was->inward != in->inward)
		sim_require(drive, now - drive->at.step_end >= SET_UP, "DIRECTION hold after STEP");
	if (deselected && spec->lamp_select && now - drive->at.select >= LAMP_DELAY)
		drive->blinks++;
}

void sim_drive_set(struct sim_drive *drive, s64 now, struct sim_inputs next)
{
	struct sim_inputs was = drive->in;
	bool gate = next.select && next.gate && drive->disk && now >= drive->at.slid &&
		    !drive->protected;

	if (drive->writing && !gate)
		sim_pen_up(drive, now, !next.gate);
	drive->in = next;
	if (!drive->unpowered)
		check_levels(drive, now, &was);

	if (was.side != next.side)
		drive->at.side = now;
	if (was.inward != next.inward)
		drive->at.direction = now;
	if (was.density != next.density &&
	    (drive->spec.dual_speed || (drive->spec.three_mode && sim_high_density(drive))))
		drive->at.speed = now;
	if (!was.select && next.select)
		drive->at.select = now;
	if (!was.step && next.step)
		drive->at.step_start = now;
	sim_spindle_update(drive, now);

	if (was.step && !next.step && next.select)
		step(drive, now);
	if (gate && !drive->writing)
		sim_pen_down(drive, now);
}

/* A 5.25-inch drive's sensor is a light barrier, which any jacket interrupts. */
static bool protect(const struct sim_drive *drive, s64 now)
{
	if (!drive->disk && now >= drive->at.slid)
		return drive->spec.micro;
	return now < drive->at.slid || drive->protected;
}

static bool pin34(const struct sim_drive *drive, s64 now)
{
	if (drive->spec.pin34 == PIN34_READY)
		return sim_ready(drive, now);
	return drive->spec.pin34 == PIN34_CHANGE && drive->changed;
}

/* Any output of the selected drive but READ DATA. */
bool sim_drive_get(struct sim_drive *drive, s64 now, enum sim_line line)
{
	switch (line) {
	case LINE_INDEX:
		return sim_index(drive, now);
	case LINE_TRACK0:
		return !(now - drive->at.step < TRACK0_DELAY ? drive->previous_cylinder :
							       drive->cylinder);
	case LINE_PROTECT:
		return protect(drive, now);
	case LINE_PIN34:
		return pin34(drive, now);
	default:
		return false;
	}
}
