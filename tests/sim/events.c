// SPDX-License-Identifier: GPL-2.0
/*
 * What hands and accidents do to a drive. An event can be set for a later time,
 * and then happens at the first access to a line after it, so that it can fall
 * in the middle of a sector while interrupts are off.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

/* For a hand to push a disk in or pull it out. */
static s64 slide_time(const struct sim_drive *drive)
{
	return drive->spec.micro ? 0 : 400 * MS;
}

static void eject(struct sim_drive *drive, s64 now, u32 unused)
{
	if (!drive->disk)
		return;
	if (drive->writing)
		sim_pen_up(drive, now, false);
	drive->disk = NULL;
	drive->changed = true;
	drive->at.slid = max(now, drive->at.slid) + slide_time(drive);
	sim_spindle_update(drive, now);
}

static void insert(struct sim_drive *drive, s64 now, u32 number)
{
	eject(drive, now, 0);
	drive->disk = sim.disk[number % SIM_DISKS];
	drive->protected = false;
	drive->at.slid = max(now, drive->at.slid) + slide_time(drive);
}

static void protect(struct sim_drive *drive, s64 now, u32 on)
{
	drive->protected = on;
}

static void power(struct sim_drive *drive, s64 now, u32 on)
{
	if (drive->writing)
		sim_pen_up(drive, now, false);
	if (on && drive->unpowered) {
		drive->changed = true;
		if (drive->spec.recalibrates)
			drive->cylinder = 0;
		drive->previous_cylinder = drive->cylinder;
	}
	drive->unpowered = !on;
}

static void lose_steps(struct sim_drive *drive, s64 now, u32 count)
{
	drive->lose_steps = count;
}

static void set_index(struct sim_drive *drive, s64 now, u32 fault)
{
	drive->index = fault;
}

static void stall(struct sim_drive *drive, s64 now, u32 ns)
{
	sim.excused_until = now + ns + 20 * US;
	while (sim_now() < now + ns)
		barrier();
}

static void crash(struct sim_drive *drive, s64 now, u32 unused)
{
	sim.crash = true;
}

static const struct {
	const char *name;
	void (*act)(struct sim_drive *drive, s64 now, u32 value);
} actions[] = {
	{ "eject", eject }, { "insert", insert },	  { "protect", protect },
	{ "power", power }, { "lose-steps", lose_steps }, { "index", set_index },
	{ "stall", stall }, { "panic", crash },
};

/*
 * @text is "[+MICROSECONDS] ACTION [VALUE]". "@" for "+" counts from the last index, and
 * "^" from when WRITE GATE next opens.
 */
int sim_event_add(struct sim_drive *drive, char *text)
{
	struct sim_event event = { .drive = drive }, *slot = sim.events;
	bool from_index = *text == '@', from_gate = *text == '^';
	u32 delay = 0, period, angle, i;
	const char *name;

	if ((from_index || from_gate || *text == '+') &&
	    kstrtou32(strsep(&text, " ") + 1, 0, &delay))
		return -EINVAL;
	name = strsep(&text, " ") ?: "";
	if (text && kstrtou32(text, 0, &event.value))
		return -EINVAL;
	for (i = 0; i < ARRAY_SIZE(actions); i++)
		if (!strcmp(name, actions[i].name))
			event.act = actions[i].act;
	if (!event.act || !drive->spec.name)
		return -EINVAL;

	while (slot->act)
		if (++slot == sim.events + SIM_EVENTS)
			return -ENOSPC;
	event.at = sim_now();
	angle = sim_angle(drive, event.at, &period);
	event.at += delay * US - (from_index ? (u64)angle * period >> 32 : 0);
	if (from_gate) {
		event.at = NEVER;
		event.after_gate = delay * US;
	}
	*slot = event;
	sim.event_at = 0;
	return 0;
}

void sim_events_gate_opened(const struct sim_drive *drive, s64 now)
{
	struct sim_event *event;

	for (event = sim.events; event < sim.events + SIM_EVENTS; event++) {
		if (!event->act || event->at != NEVER || event->drive != drive)
			continue;
		event->at = now + event->after_gate;
		sim.event_at = min(sim.event_at, event->at);
	}
}

void sim_events_clear(void)
{
	memset(sim.events, 0, sizeof(sim.events));
}

static struct sim_event *earliest(void)
{
	struct sim_event *first = NULL, *event;

	for (event = sim.events; event < sim.events + SIM_EVENTS; event++)
		if (event->act && (!first || event->at < first->at))
			first = event;
	return first;
}

/* Let everything happen that is due. Returns the time, which stalls advance. */
s64 sim_events_run(s64 now)
{
	struct sim_event *event;

	while ((event = earliest()) && event->at <= now) {
		sim_spi_send(event->at);
		event->act(event->drive, event->act == stall ? now : event->at, event->value);
		event->act = NULL;
		sim_propagate(event->at);
	}
	sim.event_at = event ? event->at : NEVER;

	if (sim.stall_every_us) {
		if (now >= sim.stall_at) {
			stall(NULL, now, sim.stall_ns);
			sim.stall_at = now + US * (sim.stall_every_us / 2 +
						   sim_random(sim.stall_every_us));
		}
		sim.event_at = min(sim.event_at, sim.stall_at);
	}
	return sim_now();
}
