// SPDX-License-Identifier: GPL-2.0
/* Refuses writes after which the disk would be found to have another shape. */
#include "media/state.h"

#define TRIES 6

static const char other_shape[] =
	"not writing: with this data the disk would be taken for another shape, and would read back as other bytes; \"shugartctl write\" formats it to suit an image, and \"shugartctl format\" for anything else";

/* Whoever states a format, or formats tracks, has taken charge of the shape. */
static bool goes_by_detector(const struct shugart_medium *medium)
{
	return medium->state.media == SHUGART_MEDIA_FORMATTED && !medium->user_map.cylinders &&
	       !medium->reformatted;
}

static int forecast(struct shugart_medium *medium, struct shugart_write write)
{
	int err = shugart_medium_forecast(medium, write);
	u32 tries;

	for (tries = 1; tries < TRIES && shugart_is_outcome(err); tries++)
		err = shugart_medium_ready(medium) ?: shugart_medium_forecast(medium, write);
	return err;
}

/*
 * Call before writing the first of these bytes, with as many of those that follow as are known.
 * After one refusal, nothing is written until the device has been closed: the rest of an image
 * would only destroy what the disk has. The cause of an error is yet to be reported.
 */
int shugart_medium_allow_write(struct shugart_medium *medium, u32 offset, const u8 *data,
			       u32 length)
{
	const struct shugart_write write = { offset, length, data };
	int err;

	if (!goes_by_detector(medium))
		return 0;
	if (!medium->refusing) {
		err = forecast(medium, write);
		if (err)
			return err;
		/* The detector's copy is about to get this data before the disk does. */
		medium->contents_fresh = false;
		medium->refusing =
			!shugart_forecast_accept(&medium->forecast, &medium->detector, write);
	}
	return medium->refusing ? shugart_fail(medium->log, -EIO, other_shape) : 0;
}

/* Call when a write has failed, for whatever reason. */
void shugart_medium_write_failed(struct shugart_medium *medium)
{
	shugart_forecast_failed(&medium->forecast);
}
