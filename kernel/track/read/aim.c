// SPDX-License-Identifier: GPL-2.0
/*
 * Where a long capture starts, has its seams and ends, on a track that may start anywhere.
 * Nothing tells where its gaps are, if it has any, so each seam of the first revolution
 * costs a sector. The next capture is then aimed at those.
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

/* Have @capture follow the window that suits @search. Returns when it is time to start it. */
void shugart_window_open(struct shugart_window *window, const struct shugart_id_search *search,
			 struct shugart_capture *capture)
{
	const struct shugart_timing timing = shugart_sector_timing(search->mode, 0);
	const struct shugart_aim *aim = &search->aim;
	bool enough = aim->enough && aim->sectors;
	u32 slot;

	*window = (struct shugart_window){
		.period_ns = shugart_index_period(search->channel->drive),
		.seamless_ns = shugart_abilities(search->channel)->seamless_ns,
		.start = ktime_get(),
		.target_ns = timing.span_ns + 2 * MARGIN_NS,
	};
	shugart_for_each_sector(slot, aim->sectors)
		enough &= add_target(window, aim->id_at[slot] - timing.header_ns - MARGIN_NS);

	if (enough) {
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
	capture->choose_seam = choose_seam;
	capture->context = window;
}
