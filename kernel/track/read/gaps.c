// SPDX-License-Identifier: GPL-2.0
/*
 * Where a long capture has its seams and ends, on a track that is laid out from the index. Its
 * gaps are likely to pass when those of the last track did.
 */
#include "track/channel.h"

/* For a transfer to start, and for the error in a prediction. */
#define MARGIN_NS (200 * NSEC_PER_USEC)
/* Gaps are predicted for no more revolutions than this. */
#define PREDICTED_TURNS 8

/* The first time after @time at which a gap is expected. */
static ktime_t next_gap(const struct shugart_id_search *search, ktime_t time)
{
	const struct shugart_channel *channel = search->channel;
	u32 period = shugart_index_period(channel->drive), i;
	ktime_t best = KTIME_MAX;

	for (i = 0; i < channel->last_gap_times.count; i++) {
		ktime_t gap = channel->last_gap_times.at[i] + MARGIN_NS;

		if (time - gap > (s64)PREDICTED_TURNS * period)
			continue;
		while (gap <= time)
			gap += period;
		best = min(best, gap);
	}
	return best;
}

/* Just before the sector that is expected to be passing at @time; @time itself if none is. */
static ktime_t before_sector(const struct shugart_id_search *search, ktime_t time)
{
	u32 span = shugart_search_span(search);

	return min(time, next_gap(search, time) - span - span / 32 - 2 * MARGIN_NS);
}

/*
 * A seam may be longer than a gap, and cost the sector behind it. So choose the gap before a
 * sector that was seen last time: a second revolution then gets whatever the first has lost.
 */
static s64 choose_seam(void *context, s64 limit)
{
	struct shugart_id_search *search = context;
	ktime_t gap = next_gap(search, limit - SHUGART_SEAMLESS_MIN_NS), next;
	u32 span = shugart_search_span(search), back = search->variation++ % 5 * (span / 3);
	ktime_t best = limit - min_t(u32, back, SHUGART_SEAMLESS_MIN_NS);
	ktime_t before = before_sector(search, best);

	/* After a scratch no gap is known, but the sector that follows it can be spared. */
	if (before >= limit - SHUGART_SEAMLESS_MIN_NS)
		best = before;
	for (; gap <= limit; gap = next) {
		next = next_gap(search, gap);
		if (next - gap < span + span / 2)
			best = gap;
	}
	return best;
}

/*
 * The gap by which a capture from @now will have had every sector whole. One that starts in a gap
 * need not see that again, unless it is to show everything that the track has.
 */
static ktime_t choose_end(const struct shugart_id_search *search, ktime_t now, ktime_t turned)
{
	const ktime_t gap = next_gap(search, turned);

	if (gap == KTIME_MAX || search->whole_turn || before_sector(search, now) < now)
		return gap;
	return min(turned, next_gap(search, turned - shugart_search_span(search)));
}

/*
 * Have @capture last for as long as @search says, or else for a revolution and the rest of the
 * sector that is then passing. An eager search does not rely on the gaps for where that ends.
 */
void shugart_gaps_aim(struct shugart_id_search *search, struct shugart_capture *capture)
{
	const ktime_t now = ktime_get();
	const ktime_t turned = now + shugart_index_period(search->channel->drive) + MARGIN_NS;
	const u32 rest_ns =
		min_t(u32, shugart_search_span(search) * 9 / 8, SHUGART_SEAMLESS_MIN_NS);
	const ktime_t gap = search->eager ? KTIME_MAX : choose_end(search, now, turned);
	const bool ends_in_gap = gap <= turned + rest_ns + rest_ns / 8;

	capture->window_ns = search->duration_ns ?: (ends_in_gap ? gap : turned + rest_ns) - now;
	capture->ends_briefly = ends_in_gap && !search->duration_ns;
	capture->choose_seam = choose_seam;
	capture->context = search;
}

/* When the gap passes that follows the sector whose ID @search has just found. */
ktime_t shugart_gap_after(const struct shugart_id_search *search)
{
	const u32 ns = shugart_sector_timing(search->mode, search->header.id.size_code).data_end_ns;

	/* The data may have been written a little slowly. */
	return search->ended_at + ns + ns / 50 + shugart_bytes_ns(search->mode, 2);
}

bool shugart_gaps_known(const struct shugart_id_search *search)
{
	return next_gap(search, ktime_get()) != KTIME_MAX;
}

/* Take the gaps to be @pitch_ns apart from one index to the next, with one of them at @gap. */
void shugart_gaps_spread(const struct shugart_id_search *search, ktime_t gap, u32 pitch_ns)
{
	struct shugart_gap_times *gaps = &search->channel->last_gap_times;
	const u32 period_ns = shugart_index_period(search->channel->drive);
	const u32 span_ns = shugart_search_span(search);
	u32 angle = (u32)(gap - shugart_index_last(search->channel->drive)) % period_ns;
	const ktime_t index = gap - angle - period_ns;

	gaps->count = 0;
	for (angle %= pitch_ns; angle < period_ns && gaps->count < ARRAY_SIZE(gaps->at);
	     angle += pitch_ns)
		if (angle > span_ns)
			gaps->at[gaps->count++] = index + angle;
}
