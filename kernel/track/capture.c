// SPDX-License-Identifier: GPL-2.0
/*
 * Captures raw flux from wherever the disk is. A capture says when it began and where
 * it has holes, so that its caller can fill those, and the breaks between captures, from
 * another revolution.
 */
#include "track/channel.h"

#define TRIES 4
/* With no index the speed is not known; this is under 1.25 revolutions at 360 rpm. */
#define BLIND_NS (205 * NSEC_PER_MSEC)
#define SHORTEST_PIECE_NS (2 * NSEC_PER_MSEC)

static_assert(SHUGART_SEAMS + SHUGART_STALL_PLACES <= SHUGART_MAX_HOLES);

/* Three and a half go to a revolution, so that each lies far from those of the one before. */
static u32 seam_pitch(struct shugart_drive *drive)
{
	const bool fast = shugart_period_is_360(shugart_index_period(drive));

	return (fast ? SHUGART_PERIOD_360_NS : SHUGART_PERIOD_300_NS) / 7 * 2;
}

/* The last time at which there may be a seam, up to @limit. */
static s64 seam_before(struct shugart_drive *drive, s64 limit)
{
	u32 past;

	div_u64_rem(limit, seam_pitch(drive), &past);
	return limit - past;
}

static s64 choose_seam(void *drive, s64 limit)
{
	s64 seam = seam_before(drive, limit);

	return seam > ktime_get() + SHORTEST_PIECE_NS ? seam : limit;
}

static u32 choose_window(struct shugart_channel *channel, u32 wanted_ns, u32 period_ns)
{
	const u32 longest_ns = period_ns ? period_ns / 100 * 124 : BLIND_NS;
	struct shugart_drive *drive = channel->drive;
	const ktime_t now = ktime_get();
	u32 window_ns;

	wanted_ns = min(wanted_ns, longest_ns);
	if (wanted_ns <= shugart_abilities(channel)->seamless_ns)
		return wanted_ns;
	/* The break before the next capture is a seam like the others. */
	window_ns = seam_before(drive, now + min(wanted_ns + seam_pitch(drive), longest_ns)) - now;
	/* After one that misses the index, the next may wait for it, and so miss it again. */
	return window_ns < min(wanted_ns, period_ns + period_ns / 32) ? wanted_ns : window_ns;
}

static void list_holes(struct shugart_capture_flux *request, const struct shugart_capture *capture)
{
	const u32 placed = capture->stalls_placed ? capture->stalls : 0;

	/* An engine that has seams cannot place its stalls, so these are in order. */
	memcpy(request->hole_at, capture->seam_at, capture->seams * sizeof(u32));
	memcpy(request->hole_at + capture->seams, capture->stall_at, placed * sizeof(u32));
	request->holes = capture->seams + placed;
	request->stalls = capture->stalls - placed;
}

/* An engine may say nothing of the time after the last pulse, which here is all of it. */
static void add_silence(struct shugart_capture *capture)
{
	capture->count = capture->window_ns / SHUGART_NO_PULSE;
	memset16(capture->flux, SHUGART_NO_PULSE, capture->count);
}

/* Keep the drive's timing up to date. Returns false if the disk seems to have stopped. */
static bool follow_index(struct shugart_drive *drive, const struct shugart_capture *capture)
{
	const u32 period_ns = shugart_index_period(drive);
	const u32 *edge = capture->edge_ns;
	u32 i;

	if (!capture->edges)
		return capture->window_ns < period_ns + period_ns / 16;
	shugart_drive_seen_turning(drive);
	if (capture->edges == 2 && abs((s32)(edge[1] - edge[0] - period_ns)) < period_ns / 50 &&
	    !shugart_index_hard_sectored(drive)) {
		shugart_index_note_turn(drive, capture->start + edge[0], capture->start + edge[1]);
		return true;
	}
	for (i = 0; i < capture->edges; i++)
		shugart_index_note(drive, capture->start + edge[i]);
	return true;
}

static int capture_piece(struct shugart_channel *channel, struct shugart_capture_job *job,
			 bool indexed)
{
	struct shugart_engine *engine = channel->controller->engine;
	struct shugart_capture_flux *request = &job->request;
	struct shugart_drive *drive = channel->drive;
	struct shugart_capture capture = {
		.flux = job->flux,
		.size = SHUGART_MAX_FLUX,
		.choose_seam = choose_seam,
		.context = drive,
		.want_index = true,
	};
	int err;

	shugart_drive_settle(drive);
	shugart_channel_finish_break(channel);
	capture.window_ns = choose_window(channel, request->length_ns,
					  indexed ? shugart_index_period(drive) : 0);
	err = engine->ops->capture(engine, &capture);
	if (err)
		return err;
	shugart_channel_begin_break(channel, capture.window_ns, U32_MAX);
	channel->stats.revolutions++;
	shugart_drive_worked(drive);

	/* Noise can fill the buffer before the index comes by. */
	if (indexed && !follow_index(drive, &capture) && capture.count < capture.size) {
		shugart_drive_forget_ready(drive);
		return SHUGART_AGAIN;
	}
	if (indexed ? shugart_drive_disturbed(drive) : shugart_drive_latched(drive))
		return SHUGART_AGAIN;

	if (!capture.count)
		add_silence(&capture);
	request->count = capture.count;
	request->start_ns = capture.start;
	request->period_ns = indexed ? shugart_index_period(drive) : 0;
	request->edges = capture.edges;
	memcpy(request->edge_ns, capture.edge_ns, sizeof(request->edge_ns));
	list_holes(request, &capture);
	return 0;
}

/* One try. Returns 0, SHUGART_AGAIN, or an error whose cause is yet to be reported. */
int shugart_capture_step(struct shugart_channel *channel, struct shugart_capture_job *job)
{
	const bool indexed = !(job->request.flags & SHUGART_CAPTURE_NO_INDEX);
	const struct shugart_flux_track *track = &job->request.track;
	struct shugart_drive *drive = channel->drive;
	int err = indexed ? shugart_channel_seek(channel, track->position, track->head) :
			    shugart_drive_seek(drive, track->position, track->head);

	if (!err && indexed && !shugart_index_is_exact(drive))
		err = shugart_drive_time_rotation(drive);
	if (!err)
		err = capture_piece(channel, job, indexed);
	if (!err && indexed && !job->doubted &&
	    shugart_flux_seems_astray(channel,
				      (struct shugart_flux){ job->flux, job->request.count })) {
		job->doubted = true;
		shugart_position_lost(channel);
		err = SHUGART_AGAIN;
	}
	if (err == SHUGART_AGAIN && ++job->tries == TRIES)
		return shugart_fail(channel->log, -EIO, "cannot capture: the disk keeps stopping");
	return err;
}
