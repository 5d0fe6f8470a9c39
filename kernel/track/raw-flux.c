// SPDX-License-Identifier: GPL-2.0
/* Captures one revolution of raw flux, from the index. */
#include "lib/sleep.h"
#include "track/channel.h"

#define TRIES 4
#define LEAD_NS (2 * NSEC_PER_MSEC)
/* Less than half the pitch of a hard-sectored disk's holes. */
#define EDGE_TOLERANCE_NS (2 * NSEC_PER_MSEC)

static const char no_turn[] =
	"cannot capture a whole turn: the index is unsteady, or READ DATA is noise";

static bool find_edge(const struct shugart_capture *capture, s64 expected, u32 *edge_ns)
{
	u32 i;

	for (i = 0; i < capture->edges; i++) {
		*edge_ns = capture->edge_ns[i];
		if (abs(*edge_ns - expected) < EDGE_TOLERANCE_NS)
			return true;
	}
	return false;
}

/* The first index pulse that there is still time to get ready for. */
static int predict_index(struct shugart_drive *drive, ktime_t *index)
{
	int err = 0;

	if (!shugart_index_is_exact(drive))
		err = shugart_index_measure(drive, 0);
	else if (ktime_get() - shugart_index_last(drive) > 3LL * shugart_index_period(drive))
		err = shugart_index_wait(drive);

	*index = shugart_index_last(drive);
	while (*index < ktime_get() + LEAD_NS)
		*index += shugart_index_period(drive);
	return err;
}

static int capture_turn(struct shugart_channel *channel, struct shugart_flux_job *job)
{
	struct shugart_engine *engine = channel->controller->engine;
	struct shugart_read_flux *request = &job->request;
	struct shugart_drive *drive = channel->drive;
	struct shugart_capture capture = {
		.flux = job->flux,
		.size = SHUGART_MAX_FLUX,
		.want_index = true,
	};
	u32 *edge = request->index_ns, period;
	ktime_t index;
	int err;

	shugart_drive_settle(drive);
	err = predict_index(drive, &index);
	if (err)
		return err;

	/* The extra quarter turn completes a sector that crosses the index. */
	period = shugart_index_period(drive);
	capture.window_ns = LEAD_NS + period + period / 4;
	shugart_sleep_until(index - LEAD_NS);
	err = engine->ops->capture(engine, &capture);
	if (err)
		return err;
	channel->stats.revolutions++;
	shugart_drive_worked(drive);

	if (shugart_drive_disturbed(drive) ||
	    !find_edge(&capture, index - capture.start, &edge[0]) ||
	    !find_edge(&capture, edge[0] + period, &edge[1])) {
		shugart_index_doubt(drive);
		return SHUGART_AGAIN;
	}
	shugart_drive_seen_turning(drive);
	shugart_index_note_turn(drive, capture.start + edge[0], capture.start + edge[1]);
	request->count = capture.count;
	request->stalls = capture.stalls;
	request->seams = capture.seams;
	return 0;
}

/* One try. Returns 0, SHUGART_AGAIN, or an error whose cause is yet to be reported. */
int shugart_flux_step(struct shugart_channel *channel, struct shugart_flux_job *job)
{
	int err = shugart_channel_seek(channel, job->request.position, job->request.head) ?:
			  capture_turn(channel, job);

	if (!err && !job->doubted &&
	    shugart_flux_seems_astray(channel,
				      (struct shugart_flux){ job->flux, job->request.count })) {
		job->doubted = true;
		shugart_position_lost(channel);
		err = SHUGART_AGAIN;
	}
	if (err == SHUGART_AGAIN && ++job->tries == TRIES)
		return shugart_fail(channel->log, -EIO, no_turn);
	return err;
}
