// SPDX-License-Identifier: GPL-2.0
/*
 * Writes sectors together with their IDs, where a data field alone cannot be replaced.
 * The track is read first, to learn where its sectors lie and to hold the data of
 * those that stay. Then only the runs of new sectors are written, if the gaps around
 * them are wide enough for the engine, and otherwise the whole track.
 */
#include "track/channel.h"

/* Revolutions in which a run's neighbour may fail before the run is written without its data. */
#define NEIGHBOUR_ATTEMPTS 2
/* By how much a retry moves the sectors, which is about the error in their places. */
#define SHIFT_NS (100 * NSEC_PER_USEC)

static const char not_found[] = "not writing: the place of a sector cannot be found without its ID";
static const char too_short[] =
	"not writing: the gaps are too short for this engine, so it rewrites whole tracks, and this one has sectors that would be lost";
static const char no_gaps[] =
	"not writing: this format is written a track at a time, and this track has sectors that would be lost";
static const char twice[] = "the track has been written, but has a second sector with the same ID";
static const char no_labels[] = "not writing: a sector's tags are still unread, and would be lost";

static bool has_gaps(const struct shugart_job *job)
{
	return shugart_sector_timing(job->list.track->mode, 0).min_gap_ns;
}

static int refuse(const struct shugart_job *job, const char *why)
{
	return shugart_fail(job->list.channel->log, -EIO, why);
}

static bool replaces_all(const struct shugart_job *job)
{
	return job->request->sectors == shugart_track_all(job->request->track);
}

/* Have the job's checklist read the whole track, but only the IDs of the sectors to write. */
void shugart_rewrite_begin(struct shugart_job *job)
{
	const struct shugart_request *request = job->request;
	struct shugart_rewrite *rewrite = &job->rewrite;
	struct shugart_checklist *list = &job->list;

	rewrite->track = *request->track;
	rewrite->count = request->track->count;
	rewrite->bytes = request->track->bytes;
	rewrite->dirty = request->sectors;
	rewrite->in_place.start_before = request->sectors;
	list->track = &rewrite->track;
	list->scope = SHUGART_SCOPE_WHOLE;
	list->todo.read = shugart_track_all(request->track);
	list->todo.id_only = request->sectors;
	shugart_pattern_begin(list);
	rewrite->glanced = replaces_all(job) && shugart_pattern_applies(list);
}

static struct shugart_run_plan plan_runs(struct shugart_job *job)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;

	/* A sector whose place is not known, or whose ID is there twice, could be anywhere. */
	if (!has_gaps(job) || rewrite->dirty & ~rewrite->located || job->list.found.twins ||
	    rewrite->dirty == shugart_track_all(&rewrite->track))
		return (struct shugart_run_plan){};
	/* With many IDs missing, what looks like the usual gap may hold a sector. */
	if (3 * hweight64(rewrite->located) <= 2 * rewrite->track.count)
		return (struct shugart_run_plan){};
	shugart_place_sectors(job, rewrite->dirty);
	return shugart_plan_runs(shugart_job_splicer(job), rewrite->dirty);
}

/* Would writing the whole track keep everything that is on it? */
static bool holds_whole_track(const struct shugart_job *job)
{
	const struct shugart_request *request = job->request;
	const struct shugart_findings *found = &job->list.found;
	const u64 all = shugart_track_all(request->track);
	/* A track with no gaps is always written whole, so a new sector needs no old ID. */
	const u64 unplaced = ((all & ~job->rewrite.located) | found->twins) &
			     ~(has_gaps(job) ? 0 : request->sectors);

	return (job->result->held | request->sectors) == all && !unplaced &&
	       job->rewrite.track.count == request->track->count && !found->saw_unexpected;
}

/* One revolution of reading the track. Returns 0 once enough is known to write. */
static int survey(struct shugart_job *job)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;
	struct shugart_checklist *list = &job->list;
	struct shugart_run_plan plan;
	u64 unplaced;
	int located, err = shugart_drive_time_rotation(list->channel->drive) ?:
				   shugart_retry_step(list, &job->retries);

	job->result->held = list->good & ~job->request->sectors;
	if (err && err != SHUGART_AGAIN && err != SHUGART_BAD_SECTORS)
		return err;
	if (!list->last.finished || !shugart_position_confirmed(list->channel)) {
		shugart_drop_added_ids(job);
		return err == SHUGART_AGAIN ? err : refuse(job, not_found);
	}

	located = shugart_locate_sectors(job);
	if (located)
		return located;
	plan = plan_runs(job);
	job->rewrite.skipped = err == SHUGART_AGAIN ? list->todo.read : 0;
	if (plan.possible && !list->todo.label &&
	    (!(list->todo.read & (plan.neighbours | ~rewrite->located)) ||
	     list->failed_turns >= NEIGHBOUR_ATTEMPTS))
		return 0;
	if (err == SHUGART_AGAIN)
		return err;
	if (list->todo.label & rewrite->located)
		return refuse(job, no_labels);

	unplaced = job->request->sectors & ~rewrite->located;
	if (plan.possible || holds_whole_track(job)) {
		shugart_warn_of_lost_labels(list, unplaced);
		return 0;
	}
	if (has_gaps(job) && unplaced)
		return refuse(job, not_found);
	job->result->obstacles = list->todo.read & list->found.faulty & ~job->request->sectors;
	return refuse(job, has_gaps(job) ? too_short : no_gaps);
}

/* In place of the survey. If the track is not as expected, the next step begins that. */
static int glance(struct shugart_job *job)
{
	int err = shugart_pattern_glance(&job->list) ?: shugart_locate_sectors(job);

	job->rewrite.glanced = !err;
	return shugart_is_outcome(err) ? SHUGART_AGAIN : err;
}

/* A flaw that lay just outside a sector may now lie inside, so try either side in turn. */
static s32 shift_ns(const struct shugart_job *job)
{
	s32 ns = (job->tries.failures + 1) / 2 * SHIFT_NS;

	return job->tries.failures % 2 ? ns : -ns;
}

/* Write what is dirty. *@exposed gets the other sectors that this may have harmed. */
static int write_dirty(struct shugart_job *job, u64 *exposed)
{
	const struct shugart_run_plan plan = plan_runs(job);
	struct shugart_rewrite *rewrite = &job->rewrite;
	struct shugart_checklist *list = &job->list;
	const u64 all = shugart_track_all(list->track);
	const u32 gates = list->written.gates;
	int err;

	if (!gates) {
		rewrite->holds_whole_track = holds_whole_track(job);
		rewrite->anew = rewrite->located != all || list->found.twins;
		/* The survey was for runs, but the engine is now too unsteady for them. */
		if (!plan.possible && !rewrite->holds_whole_track && rewrite->skipped) {
			list->todo.read = rewrite->skipped;
			rewrite->surveyed = false;
			return SHUGART_AGAIN;
		}
		if (!shugart_places_are_timely(job, plan)) {
			rewrite->located_at = 0;
			return SHUGART_TOO_LATE;
		}
	}

	list->written.overran = false;
	if (plan.possible) {
		err = shugart_write_runs(shugart_job_splicer(job), list, rewrite->dirty,
					 shift_ns(job));
	} else if (!rewrite->holds_whole_track) {
		return refuse(job, has_gaps(job) ? too_short : no_gaps);
	} else if (rewrite->anew) {
		err = shugart_write_track_anew(list);
	} else {
		shugart_place_sectors(job, all);
		rewrite->in_place.shift_ns = job->result->lost ? shift_ns(job) : 0;
		rewrite->in_place.spares_gap = rewrite->glanced;
		err = shugart_write_track_in_place(shugart_job_splicer(job), list,
						   &rewrite->in_place);
	}

	if (list->written.gates != gates) {
		*exposed = (plan.possible && !list->written.overran ? plan.neighbours : all) &
			   ~rewrite->dirty;
		rewrite->cut_short = err && !has_gaps(job);
	}
	/* They count as lost until they have been read again. */
	job->result->lost |= *exposed & job->result->held;
	return err;
}

/* Read back what was written, and check the sectors that it may have harmed. */
static int read_back(struct shugart_job *job, u64 exposed, bool once)
{
	struct shugart_rewrite *rewrite = &job->rewrite;
	struct shugart_checklist *list = &job->list;
	struct shugart_result *result = job->result;
	const u64 written = list->written.sectors & (rewrite->dirty | result->lost | exposed);
	const u64 unheld = exposed & ~result->held & ~job->request->sectors & rewrite->located;
	const u64 kept = (result->lost | unheld) & ~written;
	int err;

	list->todo = (struct shugart_todo){ .id_only = unheld };
	err = shugart_read_back(list, written, kept, once);
	shugart_drop_added_ids(job);
	if (err && err != SHUGART_BAD_SECTORS)
		return err;

	err = written | kept ? shugart_locate_sectors(job) : 0;
	if (err)
		return err;
	rewrite->dirty = (rewrite->dirty | written | kept) & ~unheld &
			 ~((written | kept) & list->good);
	result->lost &= ~list->good;
	if (unheld & ~list->good) {
		result->overran = true;
		shugart_log(crit, list->channel->log,
			    "a write to cylinder %u head %u may have cost the ID of sector %u, whose data was not readable\n",
			    shugart_track_cylinder(list->track), list->track->head,
			    list->track->sector[__ffs64(unheld & ~list->good)].id.number);
	}
	return rewrite->dirty ? SHUGART_BAD_SECTORS : 0;
}

static int try_to_write(struct shugart_job *job)
{
	int checked, err = shugart_locate_again(job);
	u64 exposed = 0;

	if (err)
		return err;
	err = write_dirty(job, &exposed);
	if (!job->list.written.gates || err == -ESHUTDOWN)
		return err;

	checked = read_back(job, exposed, err && err != SHUGART_AGAIN);
	/*
	 * A write that was cut between sectors verifies here, but an Amiga may reject it, so
	 * write it again.
	 */
	if (!checked && job->rewrite.cut_short) {
		job->rewrite.dirty = job->request->sectors;
		return err ?: SHUGART_TOO_LATE;
	}
	return checked == SHUGART_BAD_SECTORS && err ? err : checked;
}

/* The write has been read back. A track that was replaced whole may be like the next. */
static int finish(struct shugart_job *job)
{
	const struct shugart_rewrite *rewrite = &job->rewrite;
	const struct shugart_checklist *list = &job->list;

	if (rewrite->glanced && list->found.twins)
		return refuse(job, twice);
	job->result->good = job->request->sectors;
	if (rewrite->glanced) {
		shugart_pattern_move_on(list);
	} else if (replaces_all(job) && rewrite->holds_whole_track && !rewrite->anew) {
		shugart_place_sectors(job, job->request->sectors);
		shugart_pattern_learn(list, rewrite->home_ns);
	}
	return 0;
}

/* One revolution of the survey, or one try at writing. Returns as shugart_job_step(). */
int shugart_rewrite_step(struct shugart_job *job)
{
	int err;

	if (!job->rewrite.surveyed) {
		err = job->rewrite.glanced ? glance(job) : survey(job);
		job->rewrite.surveyed = !err;
		return err ?: SHUGART_AGAIN;
	}

	return shugart_judge_write(job, try_to_write(job)) ?: finish(job);
}
