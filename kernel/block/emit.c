// SPDX-License-Identifier: GPL-2.0
/*
 * Every write goes to the engine from here. One that a stall cuts short leaves
 * neither the old data nor the new, so where the CPU times the pulses, it first
 * has to show with WRITE GATE shut that it can.
 */
#include "block/bus.h"
#include "flux/line.h"

#define CHUNK_NS (2 * NSEC_PER_MSEC)
/* The CPU must keep time for a write's length, and for twice that or this much more. */
#define EXTRA_MAX_NS (100 * NSEC_PER_MSEC)
/* Earlier writes and rehearsals count until there has been this long a pause. */
#define STEADY_MS 1000
#define STALLS_MAX 16
#define STALL_PAUSE_NS (10 * NSEC_PER_MSEC)

static const char stalling[] =
	"not writing: the CPU stalls too often to finish; stop other work, or " SHUGART_USE_SPI;
static const char pin_taken[] =
	"not writing: WRITE DATA does not move; its pin is shorted, or another driver has taken it";

/* As the engine's emit(), except that a live engine's -ENODATA is final: -EIO. */
int shugart_emit(struct shugart_unit *unit, struct shugart_emission *emission)
{
	struct shugart_bus *bus = unit->bus;
	int err = bus->engine->ops->emit(bus->engine, emission);

	if (emission->opened) {
		shugart_drive_wrote(&unit->drive);
		unit->uncounted = true;
	}
	if (emission->open_ns) {
		bus->steady_ns = err ? 0 :
				       min_t(u32, bus->steady_ns + emission->open_ns, NSEC_PER_SEC);
		bus->steady_at = ktime_get();
	}
	if (err == -ENODATA && bus->engine->live)
		return shugart_drive_fail(&unit->drive, -EIO, pin_taken);
	return err;
}

/**
 * shugart_rehearse() - find out whether a write could be finished
 * @unit: the drive
 * @mode: how it would be recorded
 * @write_ns: how long it would take
 * @least_ns: how long to rehearse even if recent writes went well
 *
 * Return: 0, or an error whose cause is yet to be reported.
 */
int shugart_rehearse(struct shugart_unit *unit, struct shugart_mode mode, u32 write_ns,
		     u32 least_ns)
{
	const u32 needed = write_ns + min_t(u32, 2 * write_ns, EXTRA_MAX_NS);
	const u32 cell_ns = 500000 / shugart_mode_class(mode), count = CHUNK_NS / (2 * cell_ns);
	struct shugart_bus *bus = unit->bus;
	u32 stalls = 0;

	if (ktime_ms_delta(ktime_get(), bus->steady_at) > STEADY_MS)
		bus->steady_ns = 0;
	bus->steady_ns = min(bus->steady_ns, needed - min(needed, least_ns));
	memset16(bus->scratch->window, 2 * cell_ns, count);

	while (bus->steady_ns < needed) {
		struct shugart_emission emission = {
			.flux = bus->scratch->window,
			.count = count,
			.cell_ns = cell_ns,
			.slack_ns = shugart_bytes_ns(mode, 1),
			.rehearsal = true,
		};
		int err = shugart_emit(unit, &emission);

		if (err && err != -ETIME)
			return err;
		if (err && ++stalls == STALLS_MAX)
			return shugart_drive_fail(&unit->drive, -EIO, stalling);
		if (err)
			shugart_sleep_ns(STALL_PAUSE_NS);
		else
			shugart_let_others_run(emission.start);
		shugart_drive_keep_watch(&unit->drive);
	}
	return 0;
}
