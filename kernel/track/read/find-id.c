// SPDX-License-Identifier: GPL-2.0
/*
 * Follows the track under the head from one ID to the next. The worker sleeps
 * through each data field and gap, and wakes just before the next ID is due, so it
 * needs no map of the track, whatever its interleave and skew.
 */
#include "lib/sleep.h"
#include "track/channel.h"

#define WAKE_NS (100 * NSEC_PER_USEC)
/* More than an ID field and as much of its preamble as the PLL locks on. */
#define ID_INTERVALS 288
/*
 * The pitch counts as known after this many samples. One alone may span the index gap or a
 * missed ID, and so overstate the room that a write has.
 */
#define PITCH_SAMPLES 3

/* The caller must end the search with shugart_search_end(). */
void shugart_search_init(struct shugart_id_search *search, struct shugart_channel *channel,
			 struct shugart_mode mode, u8 size_code)
{
	*search = (struct shugart_id_search){
		.channel = channel,
		.format = shugart_format_for(mode),
		.mode = mode,
		.size_code = size_code,
		.follows = shugart_can_follow(channel, mode),
	};
	shugart_channel_finish_break(channel);
}

/* The least time from the ID of a sector in @mode with @size_code to the next; 0 if not known. */
u32 shugart_pitch_ns(const struct shugart_pitch *pitch, struct shugart_mode mode, u8 size_code)
{
	if (!shugart_mode_equal(pitch->mode, mode) || pitch->samples[size_code] < PITCH_SAMPLES)
		return 0;
	return pitch->ns[size_code];
}

/* As shugart_pitch_ns(), for the sector whose ID @search has just found. */
u32 shugart_search_pitch(const struct shugart_id_search *search)
{
	u8 code = search->header.id.size_code;

	return code > search->size_code ?
		       0 :
		       shugart_pitch_ns(&search->channel->pitch, search->mode, code);
}

/* Have the pitch measured again before it is relied on. */
void shugart_pitch_doubt(struct shugart_pitch *pitch)
{
	memset(pitch->samples, 0, sizeof(pitch->samples));
}

/* A track with more sectors than the last has them closer together, so measure again. */
void shugart_pitch_expect(struct shugart_pitch *pitch, u32 sectors)
{
	if (pitch->sectors && sectors > pitch->sectors)
		shugart_pitch_doubt(pitch);
	pitch->sectors = sectors;
}

/*
 * Take a sample of the pitch: an ID has come @ns after that of a sector with @code and @span_ns.
 *
 * Where gaps are short, work on a sector hides the next ID everywhere but at the index,
 * and every sample would be of that one long gap. So the sample that completes the pitch must
 * come right after another sample, unless no ID can have been hidden.
 */
static void learn_pitch(struct shugart_id_search *search, u8 code, u32 span_ns, s64 ns)
{
	struct shugart_pitch *pitch = &search->channel->pitch;
	bool fair = search->sampled || !(search->was_busy || search->let_id_pass);

	search->sampled = false;
	/* An ID inside another sector's data is somebody's copy protection. */
	if (code > search->size_code || ns <= span_ns * 15ULL / 16)
		return;
	if (search->was_busy && shugart_may_hide_sector(ns, span_ns)) {
		search->let_id_pass = true;
		return;
	}
	search->sampled = true;
	if (!shugart_mode_equal(pitch->mode, search->mode))
		*pitch = (struct shugart_pitch){ search->mode };
	pitch->ns[code] = min_t(s64, pitch->ns[code] ?: U32_MAX, ns);
	if (pitch->samples[code] < (fair ? PITCH_SAMPLES : PITCH_SAMPLES - 1))
		pitch->samples[code]++;
}

/* Returns the time at which the next sector may begin. */
static ktime_t sleep_through_sector(struct shugart_id_search *search)
{
	u32 span = min(search->timing.span_ns, shugart_search_span(search));
	u32 pitch = shugart_search_pitch(search);
	ktime_t due;

	if (!search->ended_at)
		return KTIME_MAX;
	if (!pitch || shugart_may_hide_sector(pitch, span))
		pitch = span;
	pitch = min(pitch, span * 3 / 2);
	due = search->ended_at + pitch - search->timing.header_ns;
	/*
	 * An eager search stays awake, so as to miss nothing. But stalls can repeat it for
	 * seconds, so it does sleep once the places of the wanted IDs are known.
	 */
	if (!search->eager || search->aim.enough)
		shugart_sleep_until(due - pitch / 25 - WAKE_NS);
	return due;
}

/*
 * Windows differ in length, so that the pauses between them do not hide the
 * same ID on every revolution.
 */
static u32 next_window_ns(struct shugart_id_search *search)
{
	u32 longest = max_t(u32, shugart_search_span(search) * 4 / 3, SHUGART_LISTEN_NS);

	return longest - longest / 16 * (search->variation++ % 4);
}

/* Listen for one window, which should begin by @due. Returns SHUGART_NO_MARK if it had no ID. */
static int capture_id(struct shugart_id_search *search, ktime_t due)
{
	struct shugart_controller *controller = search->channel->controller;
	struct shugart_trigger trigger = { .eager = search->eager };
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
		.window_ns = next_window_ns(search),
		.watch = search->format->watch,
		.context = &trigger,
		.want_index = search->wants_index,
	};
	struct shugart_flux flux = { capture.flux };
	u32 cursor;
	int err;

	search->format->arm_trigger(&trigger, search->mode);
	err = controller->engine->ops->capture(controller->engine, &capture);
	if (err)
		return err;

	shugart_channel_note_index(search->channel, &capture);
	search->blinked |= capture.stalls || capture.start > due;
	flux.count = capture.count;
	cursor = flux.count - min_t(u32, flux.count, ID_INTERVALS);
	if (search->format->find_header(&controller->decoder, search->mode, flux, &cursor,
					&search->header)) {
		search->ended_at = capture.start + shugart_flux_ns(flux.ns, cursor);
		return 0;
	}
	/* If an index mark has fired the trigger, the first ID is too near for a pause. */
	if (!trigger.fired) {
		search->paused |= !!search->ended_at;
		shugart_let_others_run(capture.start);
	}
	return SHUGART_NO_MARK;
}

static int follow(struct shugart_id_search *search)
{
	u32 period = shugart_index_period(search->channel->drive);
	ktime_t last = search->ended_at, due;
	int err = SHUGART_NO_MARK;

	if (!search->deadline)
		search->deadline = ktime_get() +
				   (search->duration_ns ?:
					    period + period / 20 + 2 * shugart_search_span(search));
	for (due = sleep_through_sector(search); err == SHUGART_NO_MARK; due = KTIME_MAX)
		err = ktime_after(ktime_get(), search->deadline) ? SHUGART_NO_ID :
								   capture_id(search, due);
	if (search->blinked && last)
		search->missed |=
			shugart_may_hide_sector((err ? ktime_get() : search->ended_at) - last,
						search->timing.span_ns);
	search->blinked = false;
	return err;
}

static int replay(struct shugart_id_search *search)
{
	struct shugart_replay *replay = &search->channel->controller->replay;
	int err = search->deadline ? 0 : shugart_replay_start(replay, search);

	search->deadline = KTIME_MAX;
	if (!err)
		err = shugart_replay_next(replay);
	search->delay_ns = replay->capture.delay_ns;
	search->stalled = replay->capture.stalls;
	search->aimed_at_ids = search->format->starts_anywhere && replay->window.by_spacing;
	return err;
}

/*
 * Find the next ID. If search->follows, the gap after it is then passing the head.
 * Returns 0, SHUGART_NO_ID when the time is up, SHUGART_DISTURBED, or an error.
 */
int shugart_search_next(struct shugart_id_search *search)
{
	struct shugart_drive *drive = search->channel->drive;
	u8 last_code = search->header.id.size_code;
	ktime_t last = search->ended_at;
	int err = search->follows ? follow(search) : replay(search);

	if (err)
		return err;
	if (shugart_drive_disturbed(drive))
		return SHUGART_DISTURBED;
	shugart_drive_note_turning(drive);
	if (last)
		learn_pitch(search, last_code, search->timing.span_ns, search->ended_at - last);
	search->was_busy = false;
	search->timing = shugart_sector_timing(search->mode, search->header.id.size_code);
	return 0;
}

void shugart_search_end(struct shugart_id_search *search)
{
	struct shugart_replay *replay = &search->channel->controller->replay;

	if (search->follows || !search->deadline)
		return;
	shugart_replay_stop(replay);
	shugart_channel_begin_break(search->channel, ktime_get() - replay->capture.start, U32_MAX);
}
