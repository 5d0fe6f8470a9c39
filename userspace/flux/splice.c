// SPDX-License-Identifier: GPL-2.0
/*
 * Where a write of a track's flux is to begin and end. No two revolutions are equally
 * long, so some flux is lost or doubled there, and that had better be in a gap.
 */
#include "flux/flux.h"

/* The room on each side of a splice, for errors in the period and in WRITE GATE. */
#define MARGIN_NS (400 * NSEC_PER_USEC)
#define RUN_MIN 48
/* A shorter gap may be the one between a sector's header and its data. */
#define INDEX_GAP_MIN_NS (1200 * NSEC_PER_USEC)
/* Intervals of filler that should be equal differ by less than one part in this many. */
#define ALIKE_PARTS 5

/* A stretch of a revolution, which may cross the index. */
struct gap {
	s64 from_ns, length_ns;
};

static bool has_index_within(struct gap gap, u32 period_ns)
{
	return gap.length_ns >= INDEX_GAP_MIN_NS && gap.from_ns <= period_ns - MARGIN_NS &&
	       gap.from_ns + gap.length_ns >= period_ns;
}

/* Prefer a gap at the index, as most tracks were written from there, and then the longest. */
static bool is_better(struct gap gap, struct gap best, u32 period_ns)
{
	if (has_index_within(gap, period_ns) != has_index_within(best, period_ns))
		return has_index_within(gap, period_ns);
	return gap.length_ns > best.length_ns;
}

static struct gap gap_between_sectors(const struct track *track, u32 period_ns)
{
	struct gap best = { 0, -(s64)period_ns };

	track_for_each(track, own) {
		const s64 span = shugart_sector_timing(own->mode, own->size_code).span_ns;
		struct gap gap = { (own->at_ns + span) % period_ns, period_ns };

		/* A protected disk's sectors may overlap, and then there is no gap between them. */
		track_for_each(track, other) {
			s64 ahead = ((s64)other->at_ns - own->at_ns + period_ns) % period_ns;

			gap.length_ns = min(gap.length_ns, (ahead ?: period_ns) - span);
		}
		if (is_better(gap, best, period_ns))
			best = gap;
	}
	return best;
}

static bool alike(u32 a, u32 b)
{
	return ALIKE_PARTS * abs((s32)(a - b)) <= min(a, b);
}

/* Do the intervals from @at on repeat within fewer than @length? */
static bool repeats_sooner(struct shugart_flux flux, u32 at, u32 length)
{
	for (u32 shorter = 1; shorter <= length / 2; shorter++) {
		u32 i = 0;

		while (i < length && alike(flux.ns[(at + i) % flux.count],
					   flux.ns[(at + i + shorter) % flux.count]))
			i++;
		if (i == length)
			return true;
	}
	return false;
}

/* The best stretch that repeats itself after just @length intervals, if it beats @best. */
static void find_filler(const struct turn *turn, u32 length, struct gap *best)
{
	const struct shugart_flux flux = turn->flux;
	struct gap run = {};
	u32 first = 0;

	/* Go round twice, to find a stretch that crosses the index. */
	for (u32 i = 0; i < 2 * flux.count && run.from_ns < turn->period_ns; i++) {
		const u32 ns = flux.ns[i % flux.count];

		run.length_ns += ns;
		if (alike(ns, flux.ns[(i + length) % flux.count]) && i + 1 < 2 * flux.count)
			continue;
		if (i - first >= RUN_MIN && !repeats_sooner(flux, first, length)) {
			struct gap gap = run;

			/* The old splice is often at the index, and ends the run just short of it. */
			if (llabs(gap.from_ns + gap.length_ns - turn->period_ns) < MARGIN_NS)
				gap.length_ns = turn->period_ns - gap.from_ns;
			if (is_better(gap, *best, turn->period_ns))
				*best = gap;
		}
		run = (struct gap){ run.from_ns + run.length_ns, 0 };
		first = i + 1;
	}
}

/*
 * Gaps are filled with a steady tone, with IBM's 4E, or with Apple's ten-bit sync bytes.
 * A sector full of one byte repeats too, but in GCR seldom after as many intervals as those.
 */
static struct gap gap_of_filler(const struct turn *turn)
{
	static const u8 lengths[] = { 1, 6, 8 };
	struct gap best = {};

	for (u32 i = 0; i < ARRAY_SIZE(lengths); i++)
		find_filler(turn, lengths[i], &best);
	return best;
}

/* Returns the time from the start of @turn. @track has the sectors that it holds, if any. */
u32 splice_choose(const struct turn *turn, const struct track *track)
{
	const u32 period_ns = turn->period_ns;
	const struct gap gap = track->count ? gap_between_sectors(track, period_ns) :
					      gap_of_filler(turn);
	s64 at = gap.from_ns + gap.length_ns / 2;

	if (has_index_within(gap, period_ns))
		at = min_t(s64, period_ns, max(at, gap.from_ns + gap.length_ns - MARGIN_NS));
	return (at + period_ns) % period_ns;
}
