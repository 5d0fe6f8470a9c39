// SPDX-License-Identifier: GPL-2.0
/*
 * On a disk whose tracks start anywhere, they still have their sectors spaced alike. So one ID
 * of a track shows where the others lie, and where a seam between transfers would cost nothing.
 */
#include "track/channel.h"

/* So many places must be known for the spacing to be of use. */
#define PLACES_MIN 4
/* A gap of this length is the best place for a seam in any format. */
#define LONG_GAP_NS (2 * NSEC_PER_MSEC)
/* The first transfer listens for a sector's length and this share of it, and at most twice. */
#define PROBE_SHARE 8
#define PROBES 2

static struct shugart_spacing *spacing_of(const struct shugart_id_search *search)
{
	return &search->channel->spacing;
}

/* Call before each search, which may be on another track. */
void shugart_spacing_begin(const struct shugart_id_search *search)
{
	struct shugart_spacing *spacing = spacing_of(search);

	if (!shugart_mode_equal(spacing->mode, search->mode))
		*spacing = (struct shugart_spacing){ search->mode };
	spacing->rotation.period_ns = shugart_index_period(search->channel->drive);
	spacing->seen = 0;
}

/* An ID with @header has ended at @time. Places that this search has not seen move with it. */
void shugart_spacing_note(const struct shugart_id_search *search,
			  const struct shugart_header *header, ktime_t time)
{
	struct shugart_spacing *spacing = spacing_of(search);
	const u32 place = header->place % SHUGART_MAX_SECTORS;
	u32 shift, i;

	if (!spacing->seen) {
		spacing->rotation.origin = time;
		if (!(spacing->known & BIT_ULL(place)))
			spacing->known = 0;
	}
	shift = shugart_turn_ns(&spacing->rotation, spacing->angle_ns[place],
				shugart_angle_at(&spacing->rotation, time));
	if (spacing->known & ~spacing->seen & BIT_ULL(place))
		shugart_for_each_sector(i, spacing->known & ~spacing->seen)
			spacing->angle_ns[i] =
				(spacing->angle_ns[i] + shift) % spacing->rotation.period_ns;
	spacing->angle_ns[place] = shugart_angle_at(&spacing->rotation, time);
	spacing->known |= BIT_ULL(place);
	spacing->seen |= BIT_ULL(place);
}

/* From @angle to the end of the next ID after it. */
static u32 to_next_id(const struct shugart_spacing *spacing, u32 angle)
{
	u32 least = spacing->rotation.period_ns, i;

	shugart_for_each_sector(i, spacing->known) {
		const u32 ns = shugart_turn_ns(&spacing->rotation, angle, spacing->angle_ns[i]);

		least = min(least, ns ?: least);
	}
	return least;
}

/* Capture about one sector. Returns 0 if it had an ID, SHUGART_NO_ID, or an error. */
static int probe(const struct shugart_id_search *search, struct shugart_header *header)
{
	struct shugart_controller *controller = search->channel->controller;
	const u32 span_ns = shugart_search_span(search);
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
		.window_ns = span_ns + span_ns / PROBE_SHARE,
	};
	int err = controller->engine->ops->capture(controller->engine, &capture);
	const struct shugart_flux flux = { capture.flux, capture.count };
	u32 cursor = 0;

	if (err)
		return err;
	if (capture.stalls ||
	    !search->format->find_header(&controller->decoder, search->mode, flux, &cursor, header))
		return SHUGART_NO_ID;
	shugart_spacing_note(search, header, capture.start + shugart_flux_ns(flux.ns, cursor));
	return 0;
}

/*
 * Find out how the track under the head is turned. Returns 0 if its seams can then be aimed,
 * SHUGART_NO_ID if they cannot, or an error.
 */
int shugart_spacing_find(const struct shugart_id_search *search)
{
	const struct shugart_timing timing = shugart_sector_timing(search->mode, 0);
	struct shugart_spacing *spacing = spacing_of(search);
	struct shugart_header header;
	int err = SHUGART_NO_ID;
	u32 i;

	if (hweight64(spacing->known) < PLACES_MIN)
		return SHUGART_NO_ID;
	for (i = 0; i < PROBES && err == SHUGART_NO_ID; i++)
		err = probe(search, &header);
	if (err)
		return err;
	if (hweight64(spacing->known) < PLACES_MIN ||
	    (search->format->bridge_seam && memchr_inv(&header.label, 0, sizeof(header.label))))
		return SHUGART_NO_ID;

	spacing->before_long_gap = 0;
	shugart_for_each_sector(i, spacing->known)
		if (to_next_id(spacing, spacing->angle_ns[i]) > timing.span_ns + LONG_GAP_NS)
			spacing->before_long_gap |= BIT_ULL(i);
	return 0;
}

/* When the next ID after @time is expected to end. */
ktime_t shugart_spacing_next_id(const struct shugart_id_search *search, ktime_t time)
{
	const struct shugart_spacing *spacing = spacing_of(search);

	return time + to_next_id(spacing, shugart_angle_at(&spacing->rotation, time));
}

/* The last time before @limit at which the middle of a seam would do no harm. */
ktime_t shugart_spacing_last_seam(const struct shugart_id_search *search, ktime_t limit)
{
	const struct shugart_timing timing = shugart_sector_timing(search->mode, 0);
	const struct shugart_spacing *spacing = spacing_of(search);
	const u32 angle = shugart_angle_at(&spacing->rotation, limit);
	u32 least = spacing->rotation.period_ns, i;

	shugart_for_each_sector(i, spacing->known) {
		const s32 ns = spacing->before_long_gap & BIT_ULL(i) ?
				       (s32)(timing.data_end_ns + LONG_GAP_NS / 2) :
				       timing.seam_ns;
		const s32 seam = spacing->angle_ns[i] + ns;

		least = min(least, shugart_turn_ns(&spacing->rotation, seam, angle));
	}
	return limit - least;
}
