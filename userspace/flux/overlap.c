// SPDX-License-Identifier: GPL-2.0
/*
 * Finds where two pieces of flux show the same place on a track. The clock says so only
 * to within many bytes, and gaps and filler look the same all along. So a place is taken
 * only by a window of intervals that fits there and nowhere else nearby.
 */
#include "flux/overlap.h"

#define WINDOW 96
/* A window fits with up to 3 intervals that differ. With up to 8, it is a rival to a fit. */
#define FIT_DIFFERENCES 3
#define RIVAL_DIFFERENCES 8
/* After this many windows that fit nowhere, the flux is taken for noise. */
#define MISSES_MAX 24
/* Enough windows to search all that two SPI transfers have in common. */
#define WINDOWS_MAX 320
/* The most intervals after which a tone repeats: those of two bytes in MFM. */
#define TONE_PERIOD_MAX 16

#define PERIOD_MIN_NS (158 * NSEC_PER_MSEC)
#define PERIOD_MAX_NS (210 * NSEC_PER_MSEC)
#define PERIOD_WINDOWS 400
#define PERIOD_AGREEMENT_NS (500 * NSEC_PER_USEC)
#define PERIOD_APART_NS (7 * NSEC_PER_MSEC)

struct fits {
	u32 count; /* places that fit, or nearly */
	bool close; /* the last of them fits well */
	const struct piece *piece;
	u32 middle;
};

/* A copy of @flux, which starts at time 0. */
struct piece *piece_create(struct shugart_flux flux)
{
	struct piece *piece = must_calloc(1, sizeof(*piece));

	piece->ns = must_reallocarray(NULL, flux.count + 1, sizeof(*piece->ns));
	piece->at_ns = must_reallocarray(NULL, flux.count + 1, sizeof(*piece->at_ns));
	piece->count = flux.count;
	memcpy(piece->ns, flux.ns, flux.count * sizeof(*flux.ns));
	piece->at_ns[0] = 0;
	for (u32 i = 0; i < flux.count; i++)
		piece->at_ns[i + 1] = piece->at_ns[i] + flux.ns[i];
	return piece;
}

void piece_free(struct piece *piece)
{
	free(piece->ns);
	free(piece->at_ns);
	free(piece);
}

/* The first interval that starts at @time or later; the count if none does. */
u32 piece_find(const struct piece *piece, s64 time)
{
	u32 low = 0, high = piece->count;

	while (low < high) {
		u32 middle = low + (high - low) / 2;

		if (piece_time(piece, middle) < time)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/*
 * Count the intervals that differ by over a quarter, which is half a cell in MFM's shortest. The
 * count stops when it is too high for a rival.
 */
static u32 count_differences(const u16 *a, const u16 *b)
{
	u32 differences = 0;

	for (u32 i = 0; i < WINDOW && differences <= RIVAL_DIFFERENCES; i++)
		differences += 4 * abs(a[i] - b[i]) > min(a[i], b[i]);
	return differences;
}

/* Add the places in @piece, between two times, that are like the window around @middle. */
static void add_fits(struct fits *fits, const u16 *middle, const struct piece *piece, s64 from,
		     s64 to)
{
	const u32 end = piece_find(piece, to);

	for (u32 i = max_t(u32, piece_find(piece, from), WINDOW / 2);
	     i < end && i + WINDOW / 2 <= piece->count && fits->count < 2; i++) {
		u32 differences =
			count_differences(middle - WINDOW / 2, piece->ns + i - WINDOW / 2);

		if (differences <= RIVAL_DIFFERENCES)
			*fits = (struct fits){ fits->count + 1, differences <= FIT_DIFFERENCES,
					       piece, i };
	}
}

static bool is_unique(const struct fits *fits)
{
	return fits->count == 1 && fits->close;
}

bool overlap_find(const struct overlap_search *search, struct overlap *overlap)
{
	const struct piece *own = search->own;
	const s32 step = search->to > search->from ? WINDOW / 2 : -WINDOW / 2;
	const s32 low = max_t(s32, min(search->from, search->to), WINDOW / 2);
	const s32 high = min_t(s32, max(search->from, search->to), own->count - WINDOW / 2);
	s32 middle = step > 0 ? low : high;
	u32 misses = 0;

	for (u32 i = 0; i < WINDOWS_MAX && misses < MISSES_MAX && middle >= low && middle <= high;
	     i++, middle += step) {
		const s64 expected = piece_time(own, middle) + search->offset;
		struct fits fits = {};

		add_fits(&fits, own->ns + middle, search->other, expected - OVERLAP_REACH_NS,
			 expected + OVERLAP_REACH_NS);
		if (is_unique(&fits)) {
			*overlap = (struct overlap){ middle, fits.middle };
			return true;
		}
		misses += !fits.count;
	}
	return false;
}

/* After how many intervals the window around @middle repeats itself; 0 if it does not. */
static u32 find_tone_period(const struct piece *piece, u32 middle)
{
	const u16 *window = piece->ns + middle - WINDOW / 2;

	for (u32 period = 1; period <= TONE_PERIOD_MAX; period++)
		if (count_differences(window, window + period) <= RIVAL_DIFFERENCES)
			return period;
	return 0;
}

/* A steady tone fits everywhere. Go by the clock, but keep in phase with it. */
bool overlap_find_tone(const struct overlap_search *search, struct overlap *overlap)
{
	const struct piece *own = search->own, *other = search->other;
	u32 middle, nearest, period;

	if (own->count < 2 * WINDOW)
		return false;
	middle = clamp_t(u32, search->from, WINDOW, own->count - WINDOW);
	period = find_tone_period(own, middle);
	nearest = piece_find(other, piece_time(own, middle) + search->offset);
	if (middle < min(search->from, search->to) || nearest < WINDOW ||
	    nearest + WINDOW > other->count)
		return false;
	for (u32 i = nearest; i < nearest + period; i++) {
		if (count_differences(own->ns + middle - WINDOW / 2, other->ns + i - WINDOW / 2) <=
		    RIVAL_DIFFERENCES) {
			*overlap = (struct overlap){ middle, i, period };
			return true;
		}
	}
	return false;
}

/* How long until the window around @middle passes the head again; 0 if that is not clear. */
static u32 time_return(const struct piece *own, u32 middle, struct piece *const *pieces, u32 count,
		       u32 *misses)
{
	const s64 time = piece_time(own, middle);
	struct fits fits = {};

	for (u32 i = 0; i < count; i++)
		add_fits(&fits, own->ns + middle, pieces[i], time + PERIOD_MIN_NS,
			 time + PERIOD_MAX_NS);
	*misses += !fits.count;
	return is_unique(&fits) ? piece_time(fits.piece, fits.middle) - time : 0;
}

/*
 * Time a revolution by the flux alone; 0 if it does not repeat. If a place comes round again during
 * a hole, a like place in another sector may be taken for it, so two places must agree.
 */
u32 overlap_find_period(struct piece *const *pieces, u32 count)
{
	u32 windows = 0, misses = 0, last = 0;

	for (u32 i = 0; i < count; i++) {
		const struct piece *own = pieces[i];

		for (u32 middle = WINDOW; middle + WINDOW < own->count; middle += WINDOW / 2) {
			const u32 misses_before = misses;
			u32 period_ns;

			if (++windows > PERIOD_WINDOWS || misses > MISSES_MAX)
				return 0;
			period_ns = time_return(own, middle, pieces, count, &misses);
			if (period_ns && abs((s32)(period_ns - last)) < PERIOD_AGREEMENT_NS)
				return period_ns;
			last = period_ns ?: last;
			/* After a miss, get past the hole that the return may have fallen into. */
			if (period_ns || misses > misses_before)
				middle = piece_find(own, piece_time(own, middle) + PERIOD_APART_NS);
		}
	}
	return 0;
}
