// SPDX-License-Identifier: GPL-2.0
/*
 * Where a long capture starts, has its seams and ends, on a track that may start anywhere.
 * If the last track's spacing does not tell where a seam can go, each seam of the first
 * revolution costs a sector. The next capture is then aimed at those.
 */
#include "lib/sleep.h"
#include "track/channel.h"

/* Either side of a sector, for the error in predicting it. */
#define MARGIN_NS (1500 * NSEC_PER_USEC)
/* Predictions hold for this many revolutions. */
#define PREDICTED_TURNS 3
/* A transfer is planned this much shorter than the longest, as it starts a little late. */
#define SPARE_NS (1500 * NSEC_PER_USEC)

/* Returns false if the sector was seen too long ago. */
static bool add_target(struct shugart_window *window, ktime_t at)
{
	u32 i = window->targets;

	if (window->start - at > (s64)PREDICTED_TURNS * window->period_ns)
		return false;
	while (at < window->start)
		at += window->period_ns;
	for (window->targets++; i && window->target[i - 1] > at; i--)
		window->target[i] = window->target[i - 1];
	window->target[i] = at;
	return true;
}

static s64 choose_seam(void *context, s64 limit)
{
	struct shugart_window *window = context;
	const u32 piece_ns = window->seamless_ns - SPARE_NS;
	ktime_t seam = window->end, earliest = limit - SHUGART_SEAMLESS_MIN_NS + MARGIN_NS;
	u32 i;

	/*
	 * Put seams as early as possible, so that the sectors they cost soon come round again.
	 * The first seam goes late instead: early, it would cost the sector that comes again
	 * just as this capture ends, which the next capture would be too late for.
	 */
	while (seam > limit)
		seam -= piece_ns;
	if (window->targets || limit - window->start < 3 * piece_ns / 2)
		seam = limit;
	for (i = window->targets; i--;)
		if (seam > window->target[i] && seam < window->target[i] + window->target_ns &&
		    window->target[i] > earliest)
			seam = window->target[i];
	return seam;
}

/* A transfer ends one delay after it was meant to, and the next one starts another delay later. */
static s64 choose_free_seam(void *context, s64 limit)
{
	const struct shugart_id_search *search = ((struct shugart_window *)context)->search;
	const u32 early_ns = shugart_abilities(search->channel)->start_delay_ns * 3 / 2;
	const ktime_t seam = shugart_spacing_last_seam(search, limit + early_ns) - early_ns;

	return seam > ktime_get() + MARGIN_NS ? seam : limit;
}

/* Will the capture have seams, and is there a place for them? */
static bool may_go_by_spacing(const struct shugart_window *window)
{
	const struct shugart_id_search *search = window->search;

	return search->first_try && window->seamless_ns < window->period_ns &&
	       (!search->format->bridge_seam || search->may_guess_labels);
}

/* End the capture a revolution after its first ID, so as to keep interrupts off no longer. */
static bool watch(void *context, u32 interval)
{
	struct shugart_window *window = context;

	if (!window->id_passed) {
		window->id_passed = window->watch(&window->trigger, interval);
		return false;
	}
	window->left_ns -= (s32)interval;
	return window->left_ns < 0;
}

/*
 * Have @capture follow the window that suits @search. Returns 0 when it is time to start it, or
 * an error.
 */
int shugart_window_open(struct shugart_window *window, const struct shugart_id_search *search,
			struct shugart_capture *capture)
{
	const struct shugart_timing timing = shugart_sector_timing(search->mode, 0);
	const struct shugart_aim *aim = &search->aim;
	bool enough = aim->enough && aim->sectors;
	u32 slot;
	int err;

	*window = (struct shugart_window){
		.search = search,
		.period_ns = shugart_index_period(search->channel->drive),
		.seamless_ns = shugart_abilities(search->channel)->seamless_ns,
		.target_ns = timing.span_ns + 2 * MARGIN_NS,
	};
	shugart_spacing_begin(search);
	err = may_go_by_spacing(window) ? shugart_spacing_find(search) : SHUGART_NO_ID;
	if (err && err != SHUGART_NO_ID)
		return err;
	window->by_spacing = !err;
	window->start = ktime_get();
	shugart_for_each_sector(slot, aim->sectors)
		enough &= add_target(window, aim->id_at[slot] - timing.header_ns - MARGIN_NS);

	if (window->by_spacing) {
		const ktime_t earliest = window->start + timing.header_ns + MARGIN_NS / 2;

		/* A revolution after the first ID that the capture will have whole. */
		window->end =
			shugart_spacing_next_id(search, earliest) + window->period_ns + MARGIN_NS;
	} else if (enough) {
		window->end = window->target[window->targets - 1] + window->target_ns;
		shugart_sleep_until(window->target[0]);
		window->start = ktime_get();
	} else {
		window->end = window->start +
			      (search->duration_ns ?: window->period_ns + timing.span_ns * 9 / 8);
		window->left_ns = window->period_ns + window->period_ns / 400;
		window->watch = search->format->watch;
		search->format->arm_trigger(&window->trigger, search->mode);
		capture->watch = watch;
	}
	capture->window_ns = max_t(s64, window->end - window->start, MARGIN_NS);
	capture->choose_seam = window->by_spacing ? choose_free_seam : choose_seam;
	capture->context = window;
	return 0;
}
