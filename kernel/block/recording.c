// SPDX-License-Identifier: GPL-2.0
/*
 * Hunting for IDs with an engine that only delivers flux afterwards. A whole
 * revolution is captured first, and then played. It takes several transfers,
 * with a blind moment between them, so each is made to end where a gap was on
 * the last track.
 */
#include "block/hunt.h"

/* For a transfer to start, and for the error in a prediction. */
#define MARGIN_NS (200 * NSEC_PER_USEC)
#define RHYTHM_TURNS 8
/* Intervals by which the decoder may run past the end of an ID field. */
#define ID_TAIL 24

/* The first time after @time at which a data field is expected to have ended. */
static ktime_t next_gap(const struct shugart_hunt *hunt, ktime_t time)
{
	const struct shugart_rhythm *rhythm = &hunt->unit->rhythm;
	u32 bytes = shugart_sector_span(hunt->mode, hunt->size_code) -
		    shugart_field_bytes(hunt->mode, IBM_ID_BYTES);
	u32 field_ns = shugart_bytes_ns(hunt->mode, bytes + bytes / 50 + 2);
	u32 period = hunt->unit->drive.period_ns, i;
	ktime_t best = KTIME_MAX;

	for (i = 0; i < rhythm->count; i++) {
		ktime_t gap = rhythm->id_at[i] + field_ns + MARGIN_NS;

		if (time - gap > (s64)RHYTHM_TURNS * period)
			continue;
		while (gap <= time)
			gap += period;
		best = min(best, gap);
	}
	return best;
}

/*
 * A seam may be longer than a gap. So choose one before a sector that was seen
 * last time: a second revolution then gets whatever the first has lost.
 */
static s64 choose_seam(void *context, s64 limit)
{
	struct shugart_hunt *hunt = context;
	ktime_t gap = next_gap(hunt, limit - SHUGART_WINDOW_MIN_NS), next;
	u32 span = shugart_hunt_span(hunt);
	ktime_t best = limit - (s64)(hunt->windows++ % 5) * (span / 3);

	for (; gap <= limit; gap = next) {
		next = next_gap(hunt, gap);
		if (next - gap < span + span / 2)
			best = gap;
	}
	return best;
}

static int record(struct shugart_hunt *hunt)
{
	struct shugart_bus *bus = hunt->unit->bus;
	struct shugart_recording *recording = &bus->scratch->recording;
	struct shugart_drive *drive = &hunt->unit->drive;
	ktime_t now = ktime_get(), end = now + drive->period_ns + MARGIN_NS;
	ktime_t sure = end + min_t(u32, shugart_hunt_span(hunt) * 9 / 8, SHUGART_WINDOW_MIN_NS);
	int err;

	/* After a miss, the sectors may be anywhere. */
	end = hunt->eager ? sure : min(next_gap(hunt, end), sure);
	*recording = (struct shugart_recording){ {
		.flux = bus->scratch->flux,
		.size = SHUGART_MAX_FLUX,
		.window_ns = end - now,
		.choose_seam = choose_seam,
		.context = hunt,
		.want_index = true,
	} };
	err = bus->engine->ops->capture(bus->engine, &recording->capture);
	if (err)
		return err;
	hunt->recorded = true;
	hunt->stalled = recording->capture.stalls;
	shugart_index_note(drive, &recording->capture);
	return shugart_drive_disturbed(drive) ? -EAGAIN : 0;
}

/*
 * The time from the ID just found to the next seam. A seam may hide any length
 * of track, so a data field beyond it may be another sector's.
 */
static u32 until_seam(const struct shugart_recording *recording)
{
	const struct shugart_capture *capture = &recording->capture;
	u32 back = min_t(u32, recording->cursor, ID_TAIL), i;
	u32 since = recording->timed_ns -
		    shugart_flux_ns(capture->flux + recording->cursor - back, back);

	for (i = 0; i < capture->seams; i++)
		if (capture->seam_ns[i] >= since)
			return capture->seam_ns[i] - min(capture->seam_ns[i], recording->timed_ns);
	return U32_MAX;
}

/* As shugart_hunt_next(), with the flux after the ID in hunt->following. */
int shugart_recording_next(struct shugart_hunt *hunt)
{
	struct shugart_scratch *scratch = hunt->unit->bus->scratch;
	struct shugart_recording *recording = &scratch->recording;
	struct shugart_rhythm *rhythm = &hunt->unit->rhythm;
	struct shugart_flux flux;
	u32 whole_ns;
	int err = hunt->recorded ? 0 : record(hunt);

	if (err)
		return err;
	flux = (struct shugart_flux){ recording->capture.flux, recording->capture.count };
	if (!shugart_find_id(&scratch->decoder, hunt->mode, flux, &recording->cursor,
			     &hunt->header))
		return -ETIMEDOUT;

	recording->timed_ns +=
		shugart_flux_ns(flux.ns + recording->timed, recording->cursor - recording->timed);
	recording->timed = recording->cursor;
	if (!hunt->ended_at)
		rhythm->count = 0;
	hunt->ended_at = recording->capture.start + recording->timed_ns;
	hunt->following = shugart_flux_from(flux, recording->cursor);
	whole_ns = until_seam(recording);
	if (whole_ns < 2 * shugart_hunt_span(hunt))
		hunt->following.count = shugart_flux_within(hunt->following, whole_ns);
	if (rhythm->count < ARRAY_SIZE(rhythm->id_at))
		rhythm->id_at[rhythm->count++] = hunt->ended_at;
	return 0;
}
