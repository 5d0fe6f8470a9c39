// SPDX-License-Identifier: GPL-2.0
/*
 * Replaces runs of sectors, IDs included, and leaves the rest of the track alone.
 * WRITE GATE opens in the gap before a run and shuts in the gap after it, both by the
 * clock. So a transfer that is late can cost the run, but not its neighbours.
 */
#include "track/channel.h"

/* The error in predicting when a sector will next pass. */
#define PREDICTION_NS (200 * NSEC_PER_USEC)
/* Predictions hold for this many revolutions. */
#define PREDICTED_TURNS 2
/* From when WRITE GATE is to open to the earliest start of the first sector. */
#define MARGIN_NS (SHUGART_GATE_SLACK_NS + 50 * NSEC_PER_USEC)

/* Room on either side of a run, beyond what it needs. Negative where there is too little. */
struct slack {
	s32 before, after;
};

/*
 * Does place @i go in one run with the place before? A run never spans the gap at the index, or
 * a gap with room for a sector that cannot be read.
 */
static bool joins_previous(const struct shugart_places *places, u32 i, u64 sectors, s32 usual_gap)
{
	const struct shugart_timing timing = shugart_sector_timing(places->track.mode, 0);
	const s32 spare = timing.index_mark_ns ?: 4 * timing.min_gap_ns;

	return i && sectors & BIT_ULL(places->slot[i - 1]) &&
	       shugart_places_gap(places, i) < usual_gap + spare;
}

/* The first run of @sectors from place @from on. It has no sectors if there is none. */
static struct shugart_run next_run(const struct shugart_places *places, u64 sectors, u32 from,
				   s32 usual_gap)
{
	struct shugart_run run = { from };

	while (run.first < places->track.count && !(sectors & BIT_ULL(places->slot[run.first])))
		run.first++;
	for (from = run.first; from < places->track.count && sectors & BIT_ULL(places->slot[from]);
	     from++) {
		if (run.count && !joins_previous(places, from, sectors, usual_gap))
			break;
		run.count++;
	}
	return run;
}

#define for_each_run(run, places, sectors, usual_gap)                      \
	for ((run) = next_run(places, sectors, 0, usual_gap); (run).count; \
	     (run) = next_run(places, sectors, (run).first + (run).count, usual_gap))

/* A gap counts as no longer than the usual one, as a longer one may not be empty. */
static struct slack slack_of(const struct shugart_places *places, struct shugart_channel *channel,
			     struct shugart_run run, s32 usual_gap)
{
	const struct shugart_abilities *can = shugart_abilities(channel);
	const s32 delay = min(can->start_delay_ns, can->start_error_ns);
	const u32 next = (run.first + run.count) % places->track.count;

	return (struct slack){
		.before = min(shugart_places_gap(places, run.first), usual_gap) - PREDICTION_NS -
			  MARGIN_NS - delay,
		/* The flux may start as late as the gate may open, and the gate may shut late. */
		.after = min(shugart_places_gap(places, next), usual_gap) - PREDICTION_NS -
			 2 * SHUGART_GATE_SLACK_NS - ((s32)can->start_error_ns - delay) -
			 (s32)shugart_bytes_ns(places->track.mode, 2),
	};
}

/* From the start of a run to its end, as its sectors lie now. */
static u32 length_of(const struct shugart_places *places, struct shugart_run run)
{
	u32 last = run.first + run.count - 1;

	return places->track.sector[last].angle_ns + places->length_ns[last] -
	       shugart_places_start(places, run.first);
}

struct shugart_run_plan shugart_plan_runs(const struct shugart_splicer *splicer, u64 sectors)
{
	const struct shugart_places *places = &splicer->places;
	const s32 usual_gap = shugart_places_usual_gap(places);
	struct shugart_run_plan plan = { .possible = true };
	const u32 count = places->track.count;
	struct shugart_run run;

	for_each_run(run, places, sectors, usual_gap) {
		struct slack slack = slack_of(places, splicer->channel, run, usual_gap);

		plan.possible &= slack.before + slack.after >= 0;
		plan.neighbours |= BIT_ULL(places->slot[(run.first + count - 1) % count]) |
				   BIT_ULL(places->slot[(run.first + run.count) % count]);
	}
	plan.neighbours &= ~sectors;
	return plan;
}

/* Keep the run in its place if both gaps allow, and use what is left for a wider window. */
static void fit(const struct shugart_places *places, struct shugart_channel *channel, s32 usual_gap,
		s32 shift_ns, struct shugart_splice *splice)
{
	const struct shugart_abilities *can = shugart_abilities(channel);
	struct slack slack = slack_of(places, channel, splice->run, usual_gap);
	s32 move = max(min(shift_ns, slack.after), -slack.before);

	splice->at += move;
	splice->margin_ns = MARGIN_NS;
	splice->window_ns =
		min(can->start_error_ns + max(slack.after - move, 0) / 2, can->start_limit_ns);
	splice->room_ns = length_of(places, splice->run);
}

/*
 * Write @sectors, for which shugart_plan_runs() has said that it is possible, in the order
 * in which they come by. Returns as shugart_splice() for the first run that fails, or
 * SHUGART_TOO_LATE if the places get too old, or SHUGART_AGAIN if the disk has paused.
 */
int shugart_write_runs(struct shugart_splicer *splicer, struct shugart_checklist *list, u64 sectors,
		       s32 shift_ns)
{
	const ktime_t deadline = ktime_get() + (s64)PREDICTED_TURNS * splicer->rotation.period_ns;
	const struct shugart_places *places = &splicer->places;
	const s32 usual_gap = shugart_places_usual_gap(places);
	struct shugart_channel *channel = list->channel;
	int err = 0;

	channel->stats.revolutions++;
	while (sectors && !err) {
		struct shugart_splice splice = { .at = deadline };
		struct shugart_run run;
		u64 slots;

		if (shugart_pause_wait(channel))
			return SHUGART_AGAIN;
		shugart_drive_settle(channel->drive);
		for_each_run(run, places, sectors, usual_gap)
			shugart_splice_take_sooner(splicer, &splice, run);
		if (!splice.run.count)
			return SHUGART_TOO_LATE;

		slots = shugart_places_slots(places, splice.run);
		fit(places, channel, usual_gap, shift_ns, &splice);
		/* Once the old sectors are gone, a doubtful write is better than none. */
		if (slots & ~list->written.sectors)
			err = shugart_channel_check_mode(channel, places->track.mode);
		if (!err)
			err = shugart_splice(splicer, list->data, &splice);
		if (splice.opened)
			shugart_note_sectors_written(list, slots);
		list->written.overran |= splice.overran;
		sectors &= ~slots;
	}
	return err;
}
