// SPDX-License-Identifier: GPL-2.0
/* Writes a track of raw flux, or erases one, in one opening of WRITE GATE. */
#include "lib/sleep.h"
#include "lib/trace.h"
#include "track/channel.h"

/* Far less than the difference between 300 and 360 rpm, and more than any drive drifts. */
#define PERIOD_TOLERANCE_PERCENT 4
#define ERASE_OVERLAP_PERCENT 2
#define REHEARSAL_NS (2 * NSEC_PER_MSEC)
#define INDEX_SLACK_NS (300 * NSEC_PER_USEC)
/* An engine that sends cells needs this long to get them ready. It doubles with each try. */
#define PREPARE_NS (8 * NSEC_PER_MSEC)
#define PREPARE_DOUBLINGS 3
/* No format's intervals are longer. */
#define SPARSE_NS (16 * NSEC_PER_USEC)

static const char *check_length(const struct shugart_raw_track *raw, u32 period_ns)
{
	if (raw->rate.length_ns > (u64)period_ns / 100 * SHUGART_MAX_WRITE_PERCENT)
		return "not writing: the flux lasts more than 1.05 revolutions";
	if (raw->request.start_ns >= period_ns + period_ns / 100)
		return "not writing: the flux starts more than a revolution after the index";
	return NULL;
}

/* Only the first try does this, as it changes the intervals. */
static int prepare(struct shugart_channel *channel, struct shugart_job *job)
{
	const u32 period_ns = shugart_index_period(channel->drive);
	const u32 whole_ns = period_ns + period_ns / 100 * ERASE_OVERLAP_PERCENT;
	const u32 cell_ns = shugart_class_cell_ns(job->request->track->mode);
	struct shugart_raw_track *raw = job->request->raw;
	const char *why;

	if (raw->request.period_ns && abs((s64)raw->request.period_ns - period_ns) >
					      period_ns / 100 * PERIOD_TOLERANCE_PERCENT)
		return shugart_fail(
			channel->log, -ERANGE,
			"not writing: at this density, the disk turns at another speed than the flux is made for");
	if (!raw->request.count)
		shugart_raw_make_noise(raw, cell_ns,
				       raw->erase_ns && raw->erase_ns < period_ns ? raw->erase_ns :
										    whole_ns);
	why = check_length(raw, period_ns);
	if (why)
		return shugart_fail(channel->log, -EINVAL, why);
	if (raw->request.flags & SHUGART_WRITE_ONE_TURN)
		shugart_raw_cut(raw, period_ns - shugart_abilities(channel)->start_error_ns);
	why = shugart_raw_fit(raw, channel->controller->engine, cell_ns, &job->fitted);
	return why ? shugart_fail(channel->log, -EIO, why) : 0;
}

/* When WRITE GATE is to open. An engine that the CPU times is left with little to wait for. */
static int choose_start(struct shugart_channel *channel, const struct shugart_job *job,
			ktime_t *start)
{
	const bool cued = job->request->raw->request.flags & SHUGART_WRITE_CUED;
	struct shugart_drive *drive = channel->drive;
	ktime_t earliest;
	int err;

	shugart_drive_settle(drive);
	if (shugart_abilities(channel)->cpu_timed) {
		err = cued ? shugart_index_wait(drive) : 0;
		*start = cued ? shugart_index_last(drive) + job->fitted.start_ns : ktime_get();
		shugart_sleep_until(*start - SHUGART_WRITE_WAKE_NS);
		return err;
	}

	err = cued ? shugart_drive_time_rotation(drive) : 0;
	earliest = ktime_get() + (PREPARE_NS << min_t(u32, job->tries.count, PREPARE_DOUBLINGS));
	*start = cued ? shugart_index_last(drive) + job->fitted.start_ns : earliest;
	while (*start < earliest)
		*start += shugart_index_period(drive);
	/* The disk is checked once more before the gate opens, so sleep first. */
	shugart_sleep_ns(*start - earliest);
	return err;
}

static int emit(struct shugart_channel *channel, struct shugart_job *job)
{
	const bool cpu_timed = shugart_abilities(channel)->cpu_timed;
	const struct shugart_request *request = job->request;
	struct shugart_emission emission = {
		.flux = job->fitted.ns,
		.count = job->fitted.count,
		.cell_ns = job->fitted.cell_ns,
		.slack_ns = cpu_timed ? INDEX_SLACK_NS : SHUGART_GATE_SLACK_NS,
		.lead_ns = job->fitted.lead_ns,
		.gate_ns = job->fitted.gate_ns,
		.sparse = request->raw->rate.longest_ns > SPARSE_NS,
		.abort = shugart_emit_must_stop,
		.context = channel->drive,
	};
	int err = choose_start(channel, job, &emission.start);

	if (err)
		return err;
	if (shugart_drive_disturbed(channel->drive) || shugart_drive_protected(channel->drive))
		return SHUGART_DISTURBED;

	err = shugart_emit(channel, &emission);
	trace_shugart_write(channel->log->number, request->track->position, request->track->head, 0,
			    shugart_outcome_errno(err));
	if (emission.opened) {
		shugart_note_track_written(&job->list);
		shugart_channel_begin_break(channel, emission.open_ns, U32_MAX);
		shugart_pause_wait(channel);
		shugart_drive_note_work(channel->drive);
	}
	/* Nothing reads the track back, so this is all that would show a disk that has left. */
	if (!err && shugart_emit_must_stop(channel->drive))
		return SHUGART_DISTURBED;
	return err;
}

static int try_to_write(struct shugart_channel *channel, struct shugart_job *job)
{
	const struct shugart_mode mode = job->request->track->mode;
	int err = shugart_channel_check_mode(channel, mode);

	if (!err && !job->fitted.ns)
		err = prepare(channel, job);
	if (err)
		return err;
	shugart_channel_finish_break(channel);
	/* Once the old track is gone, a doubtful write is better than none. */
	if (!job->list.written.gates)
		err = shugart_rehearse(channel, mode, job->fitted.gate_ns, REHEARSAL_NS);
	return err ?: emit(channel, job);
}

/* One try at writing the request's raw track. Returns as shugart_job_step(). */
int shugart_write_flux_step(struct shugart_job *job)
{
	struct shugart_channel *channel = job->list.channel;
	int err = shugart_seek_for_format(channel, job->request->track);

	return err ?: shugart_judge_write(job, try_to_write(channel, job));
}
