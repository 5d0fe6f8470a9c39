// SPDX-License-Identifier: GPL-2.0
/* Turns a request into a checklist and a method, and what comes of them into a result. */
#include "track/channel.h"

/* @list is zeroed. */
static void start_checklist(struct shugart_checklist *list, struct shugart_channel *channel,
			    const struct shugart_request *request)
{
	list->channel = channel;
	list->track = request->track;
	list->data = request->data;
}

static void report(const struct shugart_checklist *list, const struct shugart_request *request,
		   struct shugart_result *result)
{
	result->good = list->good;
	result->faulty = request->sectors & list->found.faulty & ~list->good;
	result->overran = list->written.overran;
	result->saw_unexpected = list->found.saw_unexpected;
	result->unexpected = list->found.unexpected;
}

/* Read sectors, or replace their data fields, as they come by. */
static int checklist_step(struct shugart_job *job)
{
	int err = shugart_retry_step(&job->list, &job->retries);

	report(&job->list, job->request, job->result);
	return err;
}

/* Choose how to write, by what the engine and the format can do. */
static void begin_write(struct shugart_job *job)
{
	struct shugart_checklist *list = &job->list;
	const struct shugart_mode mode = list->track->mode;
	const struct shugart_format *format = shugart_format_for(mode);

	/* A write brings no Amiga labels or Macintosh tags, and any sector may have them. */
	if (format->label_in_data)
		list->todo.label = job->request->sectors;
	if (format->encode_sector && shugart_can_follow(list->channel, mode) &&
	    shugart_can_start_exactly(list->channel, mode)) {
		list->todo.write = job->request->sectors;
		job->step = checklist_step;
	} else {
		shugart_rewrite_begin(job);
		job->step = shugart_rewrite_step;
	}
}

/**
 * shugart_job_begin() - start to read, write or format
 * @channel: the drive, whose cable has one job at a time
 * @request: must last until shugart_job_end()
 * @double_step: the request writes to a 48 tpi disk in a 96 tpi drive
 * @result: is brought up to date by each step, so that the job can be ended after any
 *
 * Return: the job.
 */
struct shugart_job *shugart_job_begin(struct shugart_channel *channel,
				      const struct shugart_request *request, bool double_step,
				      struct shugart_result *result)
{
	struct shugart_job *job = &channel->controller->job;

	memset(job, 0, sizeof(*job));
	*result = (struct shugart_result){};
	job->request = request;
	job->result = result;
	job->double_step = double_step;
	start_checklist(&job->list, channel, request);
	if (double_step)
		shugart_double_step_begin(channel);

	switch (request->operation) {
	case SHUGART_OP_WRITE:
		begin_write(job);
		break;
	case SHUGART_OP_FORMAT:
		job->step = shugart_format_step;
		break;
	case SHUGART_OP_WRITE_FLUX:
		job->step = shugart_write_flux_step;
		break;
	default:
		job->list.todo.read = request->sectors;
		job->list.todo.ahead = request->ahead;
		job->step = checklist_step;
	}
	return job;
}

/**
 * shugart_job_step() - do a revolution or a few of a job
 * @job: the caller has just made sure of its disk
 * @checksums: what is known of the track, which is kept up to date
 *
 * Return: 0 when the job is done; SHUGART_AGAIN for the next step; SHUGART_BAD_SECTORS if it
 * has failed for the sectors that the result does not have as good, and the cause is logged;
 * SHUGART_OTHER_DISK; or an error whose cause is yet to be reported.
 */
int shugart_job_step(struct shugart_job *job, struct shugart_checksums *checksums)
{
	int err;

	job->list.checksums = checksums;
	err = job->step(job);
	job->result->wrote = job->list.written.gates;
	return err;
}

/* Call however the job has ended. Only then can the result say that a write went astray. */
void shugart_job_end(struct shugart_job *job)
{
	const struct shugart_checklist *list = &job->list;

	if (!job->double_step || !job->result->wrote ||
	    !shugart_double_step_went_astray(list->channel, shugart_track_cylinder(list->track)))
		return;
	job->result->astray = true;
	job->result->good = 0;
	/* The real track may still have its old data, which must not pass for another disk's. */
	shugart_checksums_clear(list->checksums);
}

/**
 * shugart_look() - survey, reread or compare a track
 * @channel: the drive
 * @request: what to do
 * @checksums: what is known of the track, which is kept up to date
 * @result: is filled in, whatever is returned
 *
 * Return: 0 even if some sectors are not good; SHUGART_WRONG_CYLINDER; SHUGART_DISTURBED;
 * SHUGART_OTHER_DISK; or an error whose cause is yet to be reported.
 */
int shugart_look(struct shugart_channel *channel, const struct shugart_request *request,
		 struct shugart_checksums *checksums, struct shugart_result *result)
{
	struct shugart_checklist *list = &channel->controller->look;
	int err;

	memset(list, 0, sizeof(*list));
	start_checklist(list, channel, request);
	list->checksums = checksums;
	switch (request->operation) {
	case SHUGART_OP_SURVEY:
		list->scope = SHUGART_SCOPE_SURVEY;
		err = shugart_survey(list);
		break;
	case SHUGART_OP_COMPARE:
		list->todo.verify = request->sectors;
		list->any_mark = true;
		err = shugart_read_briefly(list, request->sectors, false);
		break;
	default:
		list->todo.read = request->sectors;
		err = shugart_reread(list);
	}
	*result = (struct shugart_result){};
	report(list, request, result);
	return err;
}
