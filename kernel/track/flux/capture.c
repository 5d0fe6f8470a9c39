// SPDX-License-Identifier: GPL-2.0
/*
 * Captures raw flux: one turn from the index, or a piece from wherever the disk is. A capture
 * says when it began and where it has holes, so that its caller can fill those, and the breaks
 * between pieces, from another revolution.
 */
#include "lib/sleep.h"
#include "track/channel.h"

#define TRIES 4
/* With no index the speed is not known; this is under 1.25 revolutions at 360 rpm. */
#define BLIND_NS (205 * NSEC_PER_MSEC)
#define SHORTEST_PIECE_NS (2 * NSEC_PER_MSEC)
#define LEAD_NS (2 * NSEC_PER_MSEC)
/* Less than half the pitch of a hard-sectored disk's holes. */
#define EDGE_TOLERANCE_NS (2 * NSEC_PER_MSEC)

static const char no_turn[] =
	"cannot capture a whole turn: the index is unsteady, or READ DATA is noise";
static const char no_piece[] = "cannot capture: the disk keeps stopping";

static_assert(SHUGART_SEAMS + SHUGART_STALL_PLACES <= SHUGART_MAX_HOLES);

/* Seams come 3.5 to a revolution, so that each lies far from those of the revolution before. */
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

/* An engine may leave out the time after the last pulse, so a silent track gives no flux. */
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
	shugart_drive_note_turning(drive);
	if (capture->edges == 2 && abs((s32)(edge[1] - edge[0] - period_ns)) < period_ns / 50 &&
	    !shugart_index_hard_sectored(drive)) {
		shugart_index_note_turn(drive, capture->start + edge[0], capture->start + edge[1]);
		return true;
	}
	for (i = 0; i < capture->edges; i++)
		shugart_index_note(drive, capture->start + edge[i]);
	return true;
}

static int run_engine(struct shugart_channel *channel, struct shugart_capture *capture)
{
	struct shugart_engine *engine = channel->controller->engine;
	int err = engine->ops->capture(engine, capture);

	if (err)
		return err;
	channel->stats.revolutions++;
	shugart_drive_note_work(channel->drive);
	return 0;
}

static int capture_piece(struct shugart_channel *channel, struct shugart_capture *capture,
			 u32 length_ns, bool indexed)
{
	struct shugart_drive *drive = channel->drive;
	int err;

	shugart_channel_finish_break(channel);
	capture->choose_seam = choose_seam;
	capture->context = drive;
	capture->window_ns =
		choose_window(channel, length_ns, indexed ? shugart_index_period(drive) : 0);
	err = run_engine(channel, capture);
	if (err)
		return err;
	shugart_channel_begin_break(channel, capture->window_ns, U32_MAX);

	/* Noise can fill the buffer before the index comes by. */
	if (indexed && !follow_index(drive, capture) && capture->count < capture->size) {
		shugart_drive_forget_ready(drive);
		return SHUGART_AGAIN;
	}
	if (indexed ? shugart_drive_disturbed(drive) : shugart_drive_latched(drive))
		return SHUGART_AGAIN;
	return 0;
}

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

	if (ktime_get() - shugart_index_last(drive) > 3LL * shugart_index_period(drive))
		err = shugart_index_wait(drive);

	*index = shugart_index_last(drive);
	while (*index < ktime_get() + LEAD_NS)
		*index += shugart_index_period(drive);
	return err;
}

static int capture_turn(struct shugart_channel *channel, struct shugart_capture *capture)
{
	struct shugart_drive *drive = channel->drive;
	u32 period, from_ns, to_ns;
	ktime_t index;
	int err = predict_index(drive, &index);

	if (err)
		return err;
	/* The extra quarter turn completes a sector that crosses the index. */
	period = shugart_index_period(drive);
	capture->window_ns = LEAD_NS + period + period / 4;
	shugart_sleep_until(index - LEAD_NS);
	err = run_engine(channel, capture);
	if (err)
		return err;

	if (shugart_drive_disturbed(drive) ||
	    !find_edge(capture, index - capture->start, &from_ns) ||
	    !find_edge(capture, from_ns + period, &to_ns)) {
		shugart_index_doubt(drive);
		return SHUGART_AGAIN;
	}
	shugart_drive_note_turning(drive);
	shugart_index_note_turn(drive, capture->start + from_ns, capture->start + to_ns);
	capture->edges = 2;
	capture->edge_ns[0] = from_ns;
	capture->edge_ns[1] = to_ns;
	/* Only counting the stalls lets the caller tell them from seams, which every turn has. */
	capture->stalls_placed = false;
	return 0;
}

static void give_results(struct shugart_capture_flux *request,
			 const struct shugart_capture *capture)
{
	const u32 placed = capture->stalls_placed ? capture->stalls : 0;

	request->count = capture->count;
	request->start_ns = capture->start;
	request->edges = capture->edges;
	memcpy(request->edge_ns, capture->edge_ns, sizeof(request->edge_ns));
	/* An engine that has seams cannot place its stalls, so these are in order. */
	memcpy(request->hole_at, capture->seam_at, capture->seams * sizeof(u32));
	memcpy(request->hole_at + capture->seams, capture->stall_at, placed * sizeof(u32));
	request->holes = capture->seams + placed;
	request->stalls = capture->stalls - placed;
}

static int try_capture(struct shugart_channel *channel, struct shugart_capture_job *job)
{
	struct shugart_capture_flux *request = &job->request;
	const bool indexed = !(request->flags & SHUGART_CAPTURE_NO_INDEX);
	const struct shugart_flux_track *track = &request->track;
	struct shugart_drive *drive = channel->drive;
	struct shugart_capture capture = {
		.flux = job->flux,
		.size = SHUGART_MAX_FLUX,
		.want_index = true,
	};
	int err = indexed ? shugart_channel_seek(channel, track->position, track->head) :
			    shugart_drive_seek(drive, track->position, track->head);

	if (!err && indexed && !shugart_index_is_exact(drive))
		err = shugart_drive_time_rotation(drive);
	if (err)
		return err;
	shugart_drive_settle(drive);
	if (request->flags & SHUGART_CAPTURE_ONE_TURN)
		err = capture_turn(channel, &capture);
	else
		err = capture_piece(channel, &capture, request->length_ns, indexed);
	if (err)
		return err;

	if (!capture.count)
		add_silence(&capture);
	if (indexed && !job->recalibrated &&
	    shugart_flux_seems_astray(channel, (struct shugart_flux){ job->flux, capture.count })) {
		job->recalibrated = true;
		shugart_position_lost(channel);
		return SHUGART_AGAIN;
	}
	request->period_ns = indexed ? shugart_index_period(drive) : 0;
	give_results(request, &capture);
	return 0;
}

/* One try. Returns 0, SHUGART_AGAIN, or an error whose cause is yet to be reported. */
int shugart_capture_step(struct shugart_channel *channel, struct shugart_capture_job *job)
{
	int err = try_capture(channel, job);

	if (err != SHUGART_AGAIN || ++job->tries < TRIES)
		return err;
	return shugart_fail(channel->log, -EIO,
			    job->request.flags & SHUGART_CAPTURE_ONE_TURN ? no_turn : no_piece);
}
