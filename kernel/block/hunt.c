// SPDX-License-Identifier: GPL-2.0
/*
 * Follows the track under the head from one ID field to the next. The worker
 * sleeps through each data field and gap, and wakes just before the next ID is
 * due, so it needs no map of the track, whatever its interleave and skew.
 */
#include "block/hunt.h"
#include "codec/preamble.h"
#include "flux/line.h"

#define WAKE_NS (100 * NSEC_PER_USEC)
/* More than an ID field and as much of its preamble as the PLL locks on. */
#define ID_INTERVALS 288
/*
 * One sample may span the index gap or a missed ID. Sleeping by that would skip
 * every other sector, and so never find the true pitch.
 */
#define PITCH_SAMPLES 3

/* Ends a capture an ID field's length after a preamble. */
struct trigger {
	struct shugart_preamble preamble;
	s32 tail_ns;
	s32 left_ns; /* 0 until there has been a preamble */
};

static bool trigger_watch(void *context, u32 interval)
{
	struct trigger *trigger = context;
	u32 run = shugart_preamble_feed(&trigger->preamble, interval);

	/* Zeros inside the ID itself look like a short preamble. */
	if (unlikely(run) && (!trigger->left_ns || run >= 32)) {
		trigger->left_ns = trigger->tail_ns;
		return false;
	}
	if (likely(!trigger->left_ns))
		return false;
	trigger->left_ns = trigger->left_ns - (s32)interval ?: -1;
	return trigger->left_ns < 0;
}

/* Prepare to hunt for a little over one revolution. */
void shugart_hunt_init(struct shugart_hunt *hunt, struct shugart_unit *unit,
		       struct shugart_mode mode, u8 size_code)
{
	u32 period = unit->drive.period_ns;

	*hunt = (struct shugart_hunt){
		.unit = unit,
		.mode = mode,
		.size_code = size_code,
	};
	hunt->deadline =
		ktime_add_ns(ktime_get(), period + period / 20 + 2 * shugart_hunt_span(hunt));
}

static bool pitch_applies(const struct shugart_hunt *hunt)
{
	const struct shugart_pitch *pitch = &hunt->unit->pitch;

	return shugart_mode_equal(pitch->mode, hunt->mode) && pitch->size_code == hunt->size_code;
}

/* The least time from one ID field to the next, or 0 if it is not known. */
u32 shugart_hunt_pitch(const struct shugart_hunt *hunt)
{
	const struct shugart_pitch *pitch = &hunt->unit->pitch;

	return pitch_applies(hunt) && pitch->samples >= PITCH_SAMPLES ? pitch->ns : 0;
}

static void learn_pitch(struct shugart_hunt *hunt, s64 ns)
{
	struct shugart_pitch *pitch = &hunt->unit->pitch;

	/* An ID inside another sector's data is somebody's copy protection. */
	if (ns <= shugart_hunt_span(hunt) * 15ULL / 16)
		return;
	if (!pitch_applies(hunt))
		*pitch = (struct shugart_pitch){ hunt->mode, hunt->size_code, 0, U32_MAX };
	pitch->ns = min_t(s64, pitch->ns, ns);
	pitch->samples += pitch->samples < PITCH_SAMPLES;
}

static void sleep_through_sector(struct shugart_hunt *hunt)
{
	u32 id_bytes = shugart_field_bytes(hunt->mode, IBM_ID_BYTES);
	u32 pitch = min(shugart_hunt_pitch(hunt) ?: shugart_hunt_span(hunt),
			shugart_hunt_span(hunt) * 3 / 2);

	if (!hunt->ended_at || hunt->eager || hunt->header.id.size_code < hunt->size_code)
		return;
	shugart_sleep_until(hunt->ended_at + pitch - pitch / 25 - WAKE_NS -
			    shugart_bytes_ns(hunt->mode, id_bytes));
}

/*
 * Windows differ in length, so that the breaks between them do not hide the
 * same ID on every revolution.
 */
static u32 next_window_ns(struct shugart_hunt *hunt)
{
	u32 longest = max_t(u32, shugart_hunt_span(hunt) * 4 / 3, SHUGART_HUNT_WINDOW_NS);

	return longest - longest / 16 * (hunt->windows++ % 4);
}

static int capture_id(struct shugart_hunt *hunt)
{
	struct shugart_bus *bus = hunt->unit->bus;
	u32 bytes = shugart_framing(hunt->mode)->mark + IBM_ID_BYTES + IBM_CRC_BYTES + 1;
	struct trigger trigger = {
		.tail_ns = (s32)shugart_bytes_ns(hunt->mode, bytes) * 9 / 8,
	};
	struct shugart_capture capture = {
		.flux = bus->scratch->window,
		.size = SHUGART_WINDOW_FLUX,
		.window_ns = next_window_ns(hunt),
		.watch = trigger_watch,
		.context = &trigger,
	};
	struct shugart_flux flux = { capture.flux };
	u32 cursor;
	int err;

	shugart_preamble_init(&trigger.preamble, hunt->mode);
	err = bus->engine->ops->capture(bus->engine, &capture);
	if (err)
		return err;

	flux.count = capture.count;
	cursor = flux.count - min_t(u32, flux.count, ID_INTERVALS);
	if (shugart_find_id(&bus->scratch->decoder, hunt->mode, flux, &cursor, &hunt->header)) {
		hunt->ended_at = capture.start + shugart_flux_ns(flux.ns, cursor);
		return 0;
	}
	/* After an index mark, the first ID is only a millisecond away. */
	if (!trigger.left_ns)
		shugart_let_others_run(capture.start);
	return -ENOENT;
}

static int listen_for_id(struct shugart_hunt *hunt)
{
	int err = -ENOENT;

	sleep_through_sector(hunt);
	while (err == -ENOENT)
		err = ktime_after(ktime_get(), hunt->deadline) ? -ETIMEDOUT : capture_id(hunt);
	return err;
}

/*
 * Returns just after the next ID field; with a live engine, its gap is then
 * passing the head.
 * -ETIMEDOUT ends the hunt, and -EAGAIN means that the disk may have changed.
 */
int shugart_hunt_next(struct shugart_hunt *hunt)
{
	struct shugart_drive *drive = &hunt->unit->drive;
	bool usual = hunt->header.id.size_code == hunt->size_code;
	ktime_t last = hunt->ended_at;
	int err;

	err = hunt->unit->bus->engine->live ? listen_for_id(hunt) : shugart_recording_next(hunt);
	if (err)
		return err;

	if (shugart_drive_disturbed(drive))
		return -EAGAIN;
	shugart_drive_sighting(drive);
	if (last && usual)
		learn_pitch(hunt, hunt->ended_at - last);
	return 0;
}
