// SPDX-License-Identifier: GPL-2.0
/*
 * After a write, a Gotek's disk stands still until the data is on its USB stick. It gives neither
 * flux nor index pulses meanwhile, and then goes on from where the write ended.
 */
#include "lib/sleep.h"
#include "track/channel.h"

/* A slow stick takes 270 ms for a sector that passes the head in 9. */
#define PAUSE_PER_WRITE_NS 32
#define PAUSE_SPARE_NS (300 * NSEC_PER_MSEC)
#define LISTEN_NS (100 * NSEC_PER_USEC)
#define POLL_NS (500 * NSEC_PER_USEC)
/* A real drive's read amplifier recovers from a write in far less. */
#define SURE_PAUSE_NS (5 * NSEC_PER_MSEC)

static bool stop_at_pulse(void *context, u32 interval)
{
	return interval != SHUGART_NO_PULSE;
}

static bool is_silent(struct shugart_channel *channel)
{
	struct shugart_controller *controller = channel->controller;
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
		.window_ns = LISTEN_NS,
		.watch = stop_at_pulse,
	};

	if (controller->engine->ops->capture(controller->engine, &capture))
		return false;
	return !capture.count || capture.flux[capture.count - 1] == SHUGART_NO_PULSE;
}

/* WRITE GATE has been open for @open_ns. */
void shugart_pause_expect(struct shugart_channel *channel, u32 open_ns)
{
	channel->pause_ends_by = ktime_get() + (s64)open_ns * PAUSE_PER_WRITE_NS + PAUSE_SPARE_NS;
}

/*
 * Call between a write and whatever needs the disk to turn. Returns how long the disk has stood
 * still; if that is not 0, the times at which its sectors were due no longer hold.
 */
s64 shugart_pause_wait(struct shugart_channel *channel)
{
	const ktime_t deadline = channel->pause_ends_by;
	struct shugart_drive *drive = channel->drive;
	ktime_t began;

	channel->pause_ends_by = 0;
	if (ktime_after(ktime_get(), deadline) || !shugart_drive_is_selected(drive))
		return 0;
	shugart_drive_settle(drive);
	began = ktime_get();
	if (!is_silent(channel))
		return 0;

	do {
		/* A disk that turns in silence has not paused, and one that has left will not go on. */
		if (shugart_index_is_on(drive) || !shugart_drive_watch_pause(drive) ||
		    ktime_after(ktime_get(), deadline))
			return 0;
		shugart_sleep_ns(POLL_NS);
	} while (is_silent(channel));

	if (ktime_get() - began > SURE_PAUSE_NS)
		shugart_drive_learn_pauses(drive);
	shugart_index_doubt(drive);
	channel->last_gap_times.count = 0;
	return ktime_get() - began;
}
