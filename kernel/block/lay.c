// SPDX-License-Identifier: GPL-2.0
/* Lays a whole track down, in one opening of WRITE GATE. */
#include "block/bus.h"
#include "codec/place.h"

#define GATE_SLACK_NS (150 * NSEC_PER_USEC)
/* Starting later than this after the index would shift the track visibly. */
#define INDEX_SLACK_NS (500 * NSEC_PER_USEC)
/* Either side of a splice, for the error in the period and in the gate. */
#define SPLICE_MARGIN_NS (350 * NSEC_PER_USEC)
/* Allowed for a transfer to start in, beyond its usual delay and half as much again. */
#define START_SPARE_NS (300 * NSEC_PER_USEC)
/* It must fit between the last sector of a track and the index. */
#define REHEARSAL_NS (2 * NSEC_PER_MSEC)
#define PREPARE_MIN_NS (4 * NSEC_PER_MSEC)
#define PREPARE_MAX_NS (64 * NSEC_PER_MSEC)

static const char no_room[] = "the sectors do not fit on a track in this drive";

static struct shugart_encoder new_encoder(struct shugart_unit *unit, struct shugart_mode mode)
{
	return (struct shugart_encoder){
		.mode = mode,
		.precomp_ns = shugart_drive_precomp(&unit->drive),
		.flux = unit->bus->scratch->flux,
		.size = SHUGART_MAX_FLUX,
	};
}

/* An engine that can start on time goes from index to index. */
static int from_index(struct shugart_unit *unit, const struct shugart_job *job,
		      struct shugart_emission *emission)
{
	const struct shugart_track *track = &job->track;
	struct shugart_encoder encoder = new_encoder(unit, track->mode);
	struct shugart_drive *drive = &unit->drive;
	struct shugart_gaps gaps;
	int count, err;

	if (shugart_track_gaps(track->mode, track->sectors, track->size_code, drive->period_ns,
			       &gaps))
		return shugart_drive_fail(drive, -EINVAL, no_room);
	/* Run on into the gap that was written first, to leave nothing old. */
	gaps.total += gaps.total / 1000;
	count = shugart_encode_track(&encoder, track, job->data, &gaps);
	if (count < 0)
		return count;

	err = job->touched ? 0 :
			     shugart_rehearse(unit, track->mode, drive->period_ns, REHEARSAL_NS);
	if (err)
		return err;
	shugart_drive_settle(drive);
	err = shugart_index_wait(drive);
	emission->count = count;
	emission->start = drive->index_at;
	emission->slack_ns = INDEX_SLACK_NS;
	return err;
}

/* A track as an engine with an uncertain start will write it. */
struct plan {
	const struct shugart_track *track;
	struct shugart_places places;
	u32 byte_ps; /* as the engine's clock makes it */
};

static u32 to_bytes(const struct plan *plan, u32 ns)
{
	return div_u64(1000ULL * ns + plan->byte_ps / 2, plan->byte_ps);
}

static u32 to_ns(const struct plan *plan, u32 bytes)
{
	return div_u64((u64)bytes * plan->byte_ps, 1000);
}

static u32 gap_ns(const struct plan *plan, u32 slot)
{
	return to_ns(plan, max(shugart_place_gap(plan->track, &plan->places, slot), 0));
}

/* The sectors stay where they are, or else go where a format would put them. */
static int place_sectors(struct plan *plan, const struct shugart_job *job, u32 period_ns)
{
	const struct shugart_track *track = &job->track;
	u32 usable = to_bytes(plan, period_ns - SHUGART_START_SLACK_NS - 2 * SPLICE_MARGIN_NS);
	u32 span = shugart_sector_span(track->mode, track->size_code), slot;
	struct shugart_gaps gaps = {};

	if (!job->in_place && shugart_track_gaps(track->mode, track->sectors, track->size_code,
						 shugart_bytes_ns(track->mode, usable), &gaps))
		return -ENOSPC;
	plan->places.total = to_bytes(plan, period_ns);
	for (slot = 0; slot < track->sectors; slot++)
		plan->places.at[slot] = job->in_place ? to_bytes(plan, job->place_ns[slot]) :
							gaps.lead + slot * (span + gaps.gap3);
	return 0;
}

/* The slots before which the gap is @wanted_ns long, or failing that is the longest. */
static u64 usable_gaps(const struct plan *plan, u32 wanted_ns)
{
	u32 longest = 0, slot;
	u64 slots = 0;

	for (slot = 0; slot < plan->track->sectors; slot++) {
		if (gap_ns(plan, slot) >= wanted_ns)
			slots |= BIT_ULL(slot);
		if (gap_ns(plan, slot) > gap_ns(plan, longest))
			longest = slot;
	}
	return slots ?: BIT_ULL(longest);
}

/* Which of @slots is first to reach the head after @time, and when. */
static u32 next_slot(const struct plan *plan, const struct shugart_drive *drive, u64 slots,
		     ktime_t *time)
{
	ktime_t index, at;
	u32 slot;

	for (index = drive->index_at - drive->period_ns;; index += drive->period_ns) {
		shugart_for_each_sector(slot, slots) {
			at = index +
			     to_ns(plan, shugart_place_start(plan->track, &plan->places, slot));
			if (ktime_before(at, *time))
				continue;
			*time = at;
			return slot;
		}
	}
}

/*
 * An engine whose start is uncertain begins and ends in a gap that can absorb
 * that. The transfer has a window to start in; the gate opens at its end if it
 * has, and the first sector comes a margin later than the transfer was.
 */
static int from_next_gap(struct shugart_unit *unit, const struct shugart_job *job, s32 shift_ns,
			 struct shugart_emission *emission, u32 *first)
{
	struct shugart_encoder encoder = new_encoder(unit, job->track.mode);
	struct shugart_engine *engine = unit->bus->engine;
	struct shugart_drive *drive = &unit->drive;
	s32 byte_ns = shugart_bytes_ns(job->track.mode, 1);
	struct plan plan = {
		.track = &job->track,
		.byte_ps = 1000 * byte_ns +
			   byte_ns / 100 * engine->ops->error_ppm(engine, emission->cell_ns) / 10,
	};
	u32 window = min_t(u32, engine->start_ns * 3 / 2 + START_SPARE_NS, SHUGART_START_SLACK_NS);
	struct shugart_splice splice;
	u32 room, margin;
	ktime_t at;
	u64 slots;
	int err;

	shugart_drive_settle(drive);
	err = shugart_index_refresh(drive);
	if (err)
		return err;
	if (place_sectors(&plan, job, drive->period_ns))
		return shugart_drive_fail(drive, -EINVAL, no_room);

	slots = usable_gaps(&plan, window + 2 * SPLICE_MARGIN_NS);
	at = ktime_get() + SHUGART_START_SLACK_NS + SPLICE_MARGIN_NS + unit->bus->prepare_ns;
	*first = next_slot(&plan, drive, slots & job->start_before ?: slots, &at);
	room = max_t(u32, gap_ns(&plan, *first), START_SPARE_NS + 2 * SPLICE_MARGIN_NS);
	window = min_t(u32, room - 2 * SPLICE_MARGIN_NS, SHUGART_START_SLACK_NS);
	margin = min_t(u32, (room - window) / 2, 2 * SPLICE_MARGIN_NS);

	splice = (struct shugart_splice){
		.first = *first,
		.gap = to_bytes(&plan, room),
		.lead = to_bytes(&plan, window + margin),
		.length = plan.places.total + to_bytes(&plan, window + SHUGART_START_SLACK_NS),
	};
	encoder.precomp_ns = 0;
	err = shugart_encode_placed(&encoder, &job->track, job->data, &plan.places, &splice);
	if (err < 0)
		return shugart_drive_fail(drive, -EINVAL, no_room);

	emission->count = err;
	emission->start = at + shift_ns - margin - min(engine->start_ns, window);
	emission->lead_ns = window;
	emission->gate_ns = drive->period_ns;
	emission->slack_ns = GATE_SLACK_NS;
	return 0;
}

static bool disturbed(void *drive)
{
	shugart_drive_sighting(drive);
	return shugart_drive_disturbed(drive) || shugart_drive_protected(drive);
}

/*
 * Write @job's track under the head, @shift_ns from its place. Returns -EAGAIN if
 * it is to be tried again, or -ENODATA if that is for lack of pulses. Marks every
 * sector as touched if the old track is gone.
 */
int shugart_lay_track(struct shugart_unit *unit, struct shugart_job *job, s32 shift_ns)
{
	struct shugart_bus *bus = unit->bus;
	struct shugart_drive *drive = &unit->drive;
	struct shugart_emission emission = {
		.flux = bus->scratch->flux,
		.cell_ns = 500000 / shugart_mode_class(job->track.mode),
		.abort = disturbed,
		.context = drive,
	};
	u32 first = 0;
	int err;

	bus->prepare_ns = max_t(u32, bus->prepare_ns, PREPARE_MIN_NS);
	/* Once the old track is gone, a doubtful write is better than none. */
	err = job->touched ? 0 : shugart_media_writable(unit);
	if (!err)
		err = bus->engine->live ? from_index(unit, job, &emission) :
					  from_next_gap(unit, job, shift_ns, &emission, &first);
	if (err)
		return err;
	if (shugart_drive_disturbed(drive))
		return -EAGAIN;

	err = shugart_emit(unit, &emission);
	if (emission.opened) {
		shugart_ledger_forget_track(unit->ledger, &job->track);
		unit->pitch = (struct shugart_pitch){};
		unit->stats.revolutions++;
		unit->stats.rewrites += !!job->touched;
		job->touched = shugart_track_all(&job->track);
		job->good = 0;
		/* If every try is cut short, let them all spoil the same sector. */
		job->start_before = BIT_ULL(first);
	} else if (err == -ETIME && bus->prepare_ns < PREPARE_MAX_NS) {
		bus->prepare_ns *= 2;
	}
	/* With the old track gone, no fault of the engine is a reason to give up. */
	if (err == -ETIME || (err && err != -ESHUTDOWN && err != -ENODATA && job->touched))
		return -EAGAIN;
	return err;
}
