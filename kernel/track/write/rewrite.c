// SPDX-License-Identifier: GPL-2.0
/*
 * Writes sectors together with their IDs, where a data field alone cannot be replaced.
 * The track is read first, to learn where its sectors lie and to hold the data of
 * those that stay. Then only the runs of new sectors are written, if the gaps around
 * them are wide enough for the engine, and otherwise the whole track.
 */
#include "track/channel.h"
#include "track/write/read-back.h"
#include "track/read/retry.h"
#include "track/write/run.h"
#include "track/write/whole-track.h"

/* Revolutions in which a run's neighbour may fail before the run is written without its data. */
#define NEIGHBOUR_ATTEMPTS 2
/* About the error in a sector's place. */
#define SHIFT_NS (100 * NSEC_PER_USEC)
/* A write allows for the engine's usual delay. A place found with this much more is still good. */
#define DELAY_SPARE_NS (100 * NSEC_PER_USEC)
/* The same for a whole track, where an error moves a sector but cannot cost one. */
#define TRACK_DELAY_SPARE_NS (250 * NSEC_PER_USEC)

static const char not_found[] = "not writing: the place of a sector cannot be found without its ID";
static const char too_short[] =
	"not writing: the gaps are too short for this engine, so it rewrites whole tracks, and this one has sectors that would be lost";
static const char no_gaps[] =
	"not writing: this format is written a track at a time, and this track has sectors that would be lost";
static const char no_labels[] = "not writing: a sector's tags are still unread, and would be lost";

static bool has_gaps(const struct shugart_job *job)
{
	return shugart_sector_timing(job->track.mode, 0).min_gap_ns;
}

static const char *refusal(const struct shugart_job *job)
{
	return has_gaps(job) ? too_short : no_gaps;
}

static void begin(struct shugart_rewrite *rewrite, const struct shugart_job *job)
{
	struct shugart_job *check = &rewrite->check;

	memset(check, 0, sizeof(*check));
	check->track = job->track;
	check->data = job->data;
	check->checksums = job->checksums;
	check->read = shugart_track_all(&job->track);
	check->id_only = job->write;
	check->unlabelled = job->unlabelled;
	check->every_id = true;
	rewrite->surveyed = false;
	rewrite->spliced = false;
	rewrite->count = job->track.count;
	rewrite->bytes = job->track.bytes;
	rewrite->located = 0;
	rewrite->dirty = job->write;
	rewrite->start_before = job->write;
}

/* How long a sector that stays takes to pass. If it could not be timed, assume the worst. */
static u32 length_of(const struct shugart_job *check, u32 slot)
{
	struct shugart_timing timing =
		shugart_sector_timing(check->track.mode, check->track.sector[slot].id.size_code);

	return timing.header_ns + (check->data_end_ns[slot] ?: timing.latest_end_ns);
}

/* IDs that a broken-off revolution added may be another track's; after a write, its debris. */
static void drop_added_ids(struct shugart_rewrite *rewrite)
{
	struct shugart_job *check = &rewrite->check;

	check->track.count = rewrite->count;
	check->track.bytes = rewrite->bytes;
	check->seen &= shugart_track_all(&check->track);
}

static bool is_timely(struct shugart_channel *channel, u32 delay_ns, u32 spare_ns)
{
	return delay_ns <= shugart_abilities(channel)->start_delay_ns + spare_ns;
}

/* A late transfer shows a sector too late. If that explains @angle, an earlier place stands. */
static bool has_better_place(const struct shugart_rewrite *rewrite, struct shugart_channel *channel,
			     u32 slot, u32 angle)
{
	const u32 delay_ns = rewrite->check.id_delay_ns[slot];
	const u32 earliest = rewrite->check.track.sector[slot].angle_ns - DELAY_SPARE_NS;

	return rewrite->located & BIT_ULL(slot) && !is_timely(channel, delay_ns, DELAY_SPARE_NS) &&
	       delay_ns > rewrite->delay_ns[slot] &&
	       shugart_splicer_distance(&rewrite->splicer, earliest, angle) <=
		       delay_ns + 2 * DELAY_SPARE_NS;
}

/* Note where the last revolution showed the sectors to be. */
static void locate_sectors(struct shugart_rewrite *rewrite, struct shugart_channel *channel)
{
	struct shugart_job *check = &rewrite->check;
	u32 header_ns = shugart_sector_timing(check->track.mode, 0).header_ns, slot;

	rewrite->count = check->track.count;
	rewrite->bytes = check->track.bytes;
	shugart_splicer_init(&rewrite->splicer, channel, &check->track);
	shugart_for_each_sector(slot, check->seen) {
		u32 angle =
			shugart_splicer_angle(&rewrite->splicer, check->id_at[slot] - header_ns);

		if (has_better_place(rewrite, channel, slot, angle))
			continue;
		check->track.sector[slot].angle_ns = angle;
		rewrite->delay_ns[slot] = check->id_delay_ns[slot];
		if (!check->touched)
			rewrite->home_ns[slot] = angle;
	}
	rewrite->located |= check->seen;
	rewrite->located_at = ktime_get();
}

/*
 * A run is fitted between its neighbours. If they or it are placed too late, it leaves its
 * old first ID in place, and overwrites the next sector's. A whole track needs every place.
 */
static bool places_are_timely(const struct shugart_rewrite *rewrite,
			      struct shugart_channel *channel, struct shugart_run_plan plan)
{
	const u64 sectors = plan.possible ? rewrite->dirty | plan.neighbours : rewrite->located;
	const u32 spare_ns = plan.possible ? DELAY_SPARE_NS : TRACK_DELAY_SPARE_NS;
	u32 slot;

	if (!plan.possible && rewrite->anew && rewrite->holds_whole_track)
		return true;
	shugart_for_each_sector(slot, sectors)
		if (!is_timely(channel, rewrite->delay_ns[slot], spare_ns))
			return false;
	return true;
}

/* Those of @sectors go back where they first were; the rest are where they were last seen. */
static void place_sectors(struct shugart_rewrite *rewrite, u64 sectors)
{
	const struct shugart_job *check = &rewrite->check;
	struct shugart_splicer *splicer = &rewrite->splicer;
	u32 slot;

	shugart_places_init(&splicer->places, &check->track, splicer->places.period_ns);
	shugart_for_each_sector(slot, rewrite->located) {
		if (sectors & BIT_ULL(slot))
			shugart_splicer_add(splicer, &check->track, slot, rewrite->home_ns[slot],
					    0);
		else
			shugart_splicer_add(splicer, &check->track, slot,
					    check->track.sector[slot].angle_ns,
					    length_of(check, slot));
	}
}

static struct shugart_run_plan plan_runs(struct shugart_rewrite *rewrite,
					 struct shugart_channel *channel)
{
	const struct shugart_job *check = &rewrite->check;

	/* A sector whose place is not known, or is known twice, could be anywhere. */
	if (!has_gaps(check) || rewrite->dirty & ~rewrite->located || check->twice ||
	    rewrite->dirty == shugart_track_all(&check->track))
		return (struct shugart_run_plan){};
	/* With many IDs missing, what looks like the usual gap may hold a sector. */
	if (3 * hweight64(rewrite->located) <= 2 * check->track.count)
		return (struct shugart_run_plan){};
	place_sectors(rewrite, rewrite->dirty);
	return shugart_plan_runs(&rewrite->splicer, channel, rewrite->dirty);
}

/* Would writing the whole track keep everything that is on it? */
static bool holds_whole_track(const struct shugart_rewrite *rewrite, const struct shugart_job *job)
{
	const struct shugart_job *check = &rewrite->check;
	u64 all = shugart_track_all(&job->track);
	/* A track with no gaps is always written whole, so a new sector needs no old ID. */
	u64 unplaced = ((all & ~rewrite->located) | check->twice) &
		       ~(has_gaps(job) ? 0 : job->write);

	return (job->held | job->write) == all && !unplaced &&
	       check->track.count == job->track.count && !check->unexpected_ids;
}

/* One revolution of reading the track. Returns 0 once enough is known to write. */
static int survey(struct shugart_rewrite *rewrite, struct shugart_channel *channel,
		  struct shugart_job *job)
{
	struct shugart_job *check = &rewrite->check;
	struct shugart_run_plan plan;
	int err = shugart_drive_time_rotation(channel->drive) ?: shugart_retry_step(channel, check);

	job->held = check->good & ~job->write;
	if (err && err != SHUGART_AGAIN && err != SHUGART_BAD_SECTORS)
		return err;
	if (!check->finished || !shugart_position_confirmed(channel)) {
		drop_added_ids(rewrite);
		return err == SHUGART_AGAIN ? err : shugart_fail(channel->log, -EIO, not_found);
	}

	locate_sectors(rewrite, channel);
	plan = plan_runs(rewrite, channel);
	if (plan.possible && !check->unlabelled &&
	    (!(check->read & (plan.neighbours | ~rewrite->located)) ||
	     check->attempt >= NEIGHBOUR_ATTEMPTS))
		return 0;
	if (err == SHUGART_AGAIN)
		return err;
	if (check->unlabelled & rewrite->located)
		return shugart_fail(channel->log, -EIO, no_labels);
	if (plan.possible || holds_whole_track(rewrite, job)) {
		shugart_labels_lost(channel->log, &job->track, job->write & ~rewrite->located);
		return 0;
	}
	return shugart_fail(channel->log, -EIO,
			    has_gaps(job) && job->write & ~rewrite->located ? not_found :
									      refusal(job));
}

/* A flaw that lay just outside a sector may now lie inside, so try either side in turn. */
static s32 shift_ns(const struct shugart_job *job)
{
	s32 ns = (job->failures + 1) / 2 * SHIFT_NS;

	return job->failures % 2 ? ns : -ns;
}

/* Write what is dirty. *@exposed gets the other sectors that this may have harmed. */
static int write(struct shugart_rewrite *rewrite, struct shugart_channel *channel,
		 struct shugart_job *job, u64 *exposed)
{
	struct shugart_run_plan plan = plan_runs(rewrite, channel);
	struct shugart_job *check = &rewrite->check;
	const u64 all = shugart_track_all(&check->track);
	u32 gates = channel->controller->emitter.gates;
	int err;

	if (!check->touched) {
		rewrite->holds_whole_track = holds_whole_track(rewrite, job);
		rewrite->anew = rewrite->located != all || check->twice;
		if (!places_are_timely(rewrite, channel, plan)) {
			rewrite->located_at = 0;
			return SHUGART_TOO_LATE;
		}
	}

	check->overran = false;
	if (plan.possible) {
		err = shugart_write_runs(&rewrite->splicer, channel, check, rewrite->dirty,
					 shift_ns(job));
	} else if (rewrite->holds_whole_track && rewrite->anew) {
		err = shugart_write_track_anew(&rewrite->splicer, channel, check);
	} else if (rewrite->holds_whole_track) {
		place_sectors(rewrite, all);
		err = shugart_write_track_in_place(&rewrite->splicer, channel, check,
						   &rewrite->start_before,
						   job->at_risk ? shift_ns(job) : 0);
	} else {
		return shugart_fail(channel->log, -EIO, refusal(job));
	}

	if (channel->controller->emitter.gates != gates) {
		*exposed = (plan.possible && !check->overran ? plan.neighbours : all) &
			   ~rewrite->dirty;
		rewrite->spliced = err && !has_gaps(job);
	}
	job->touched |= check->touched;
	job->at_risk |= *exposed & job->held;
	return err;
}

/* Read back what was written, and check the sectors that it may have harmed. */
static int read_back(struct shugart_rewrite *rewrite, struct shugart_channel *channel,
		     struct shugart_job *job, u64 exposed, bool once)
{
	struct shugart_job *check = &rewrite->check;
	const u64 written = check->touched & (rewrite->dirty | job->at_risk | exposed);
	const u64 unheld = exposed & ~job->held & ~job->write & rewrite->located;
	const u64 kept = (job->at_risk | unheld) & ~written;
	int err;

	check->id_only = unheld;
	check->unlabelled = 0;
	err = shugart_read_back(channel, check, written, kept, once);
	drop_added_ids(rewrite);
	if (err && err != SHUGART_BAD_SECTORS)
		return err;

	if (written | kept)
		locate_sectors(rewrite, channel);
	rewrite->dirty = (rewrite->dirty | written | kept) & ~unheld &
			 ~((written | kept) & check->good);
	job->at_risk &= ~check->good;
	if (unheld & ~check->good) {
		job->overran = true;
		shugart_log(crit, channel->log,
			    "a write to cylinder %u head %u may have cost the ID of sector %u, whose data was not readable\n",
			    shugart_track_cylinder(&job->track), job->track.head,
			    check->track.sector[__ffs64(unheld & ~check->good)].id.number);
	}
	return rewrite->dirty ? SHUGART_BAD_SECTORS : 0;
}

/* The places must be fresh, and an ID must have shown the head to be on this track. */
static int locate_again(struct shugart_rewrite *rewrite, struct shugart_channel *channel,
			const struct shugart_job *job)
{
	struct shugart_job *check = &rewrite->check;
	int err;

	if (shugart_position_confirmed(channel) && shugart_index_is_exact(channel->drive) &&
	    shugart_drive_position(channel->drive) == job->track.position &&
	    ktime_get() - rewrite->located_at < rewrite->splicer.period_ns / 2)
		return shugart_channel_seek(channel, job->track.position, job->track.head);

	check->read = 0;
	check->write = 0;
	check->verify = 0;
	err = shugart_drive_time_rotation(channel->drive) ?: shugart_job_pass(channel, check);
	if (!err && !shugart_position_confirmed(channel)) {
		shugart_position_lost(channel);
		err = SHUGART_WRONG_CYLINDER;
	}
	if (err || check->touched)
		drop_added_ids(rewrite);
	if (!err)
		locate_sectors(rewrite, channel);
	return err;
}

static int try_to_write(struct shugart_rewrite *rewrite, struct shugart_channel *channel,
			struct shugart_job *job)
{
	int checked, err = locate_again(rewrite, channel, job);
	u64 exposed = 0;

	if (err)
		return err;
	err = write(rewrite, channel, job, &exposed);
	if (!rewrite->check.touched || err == -ESHUTDOWN)
		return err;

	checked = read_back(rewrite, channel, job, exposed, err);
	/* If it was cut short between two sectors, all read, but not in their own machine. */
	if (!checked && rewrite->spliced) {
		rewrite->dirty = job->write;
		return err ?: SHUGART_TOO_LATE;
	}
	return checked == SHUGART_BAD_SECTORS && err ? err : checked;
}

/* As shugart_job_step(), for a job that only writes. */
int shugart_rewrite_step(struct shugart_channel *channel, struct shugart_job *job)
{
	struct shugart_rewrite *rewrite = &channel->controller->rewrite;
	int err;

	if (!job->passes++)
		begin(rewrite, job);
	rewrite->check.must_match = job->must_match;
	if (!rewrite->surveyed) {
		err = survey(rewrite, channel, job);
		rewrite->surveyed = !err;
		return err ?: SHUGART_AGAIN;
	}

	err = shugart_judge_write(channel, job, try_to_write(rewrite, channel, job));
	if (!err) {
		job->good = job->write;
		job->write = 0;
	}
	return err;
}
