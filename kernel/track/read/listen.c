// SPDX-License-Identifier: GPL-2.0
/* Listens to a track of which nothing is known. */
#include "lib/sleep.h"
#include "track/channel.h"
#include "track/read/listen.h"

/* It takes more than one to tell that a track is recorded. */
#define REGULAR_WINDOWS 2

/*
 * Wait for any ID to pass the head. SHUGART_NO_ID if none does within @ns; then
 * @sight has only the density, which is SHUGART_DENSITY_NONE for a blank track.
 */
int shugart_listen_for(struct shugart_channel *channel, u32 ns, struct shugart_sight *sight)
{
	struct shugart_controller *controller = channel->controller;
	u32 windows[SHUGART_DENSITY_HIGH + 1] = {};
	ktime_t deadline;

	shugart_drive_settle(channel->drive);
	deadline = ktime_add_ns(ktime_get(), ns);
	while (ktime_before(ktime_get(), deadline)) {
		struct shugart_capture capture = {
			.flux = controller->window,
			.size = SHUGART_WINDOW_FLUX,
			.window_ns = SHUGART_LISTEN_NS,
		};
		int err = controller->engine->ops->capture(controller->engine, &capture);
		struct shugart_flux flux = { capture.flux, capture.count };

		if (err)
			return err;
		if (shugart_recognise(&controller->decoder, flux,
				      shugart_index_period(channel->drive), sight))
			return 0;
		windows[sight->density]++;
		shugart_let_others_run(capture.start);
	}

	/* A stretch of high density may have no short intervals, but not the reverse. */
	if (windows[SHUGART_DENSITY_HIGH] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_HIGH;
	else if (windows[SHUGART_DENSITY_DOUBLE] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_DOUBLE;
	else
		sight->density = SHUGART_DENSITY_NONE;
	return SHUGART_NO_ID;
}

/* Go to a track, and listen for up to a whole revolution. */
int shugart_listen(struct shugart_channel *channel, u32 position, u32 head,
		   struct shugart_sight *sight)
{
	int err = shugart_channel_seek(channel, position, head);
	u32 period = shugart_index_period(channel->drive);

	*sight = (struct shugart_sight){};
	return err ?: shugart_listen_for(channel, period + period / 20, sight);
}
