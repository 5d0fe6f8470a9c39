// SPDX-License-Identifier: GPL-2.0
/* The flux that formatting would give an image's sectors. */
#include "flux/flux.h"

/* On a track that is made longer, each gap is this many times the shortest allowed. */
#define ROOMY_GAPS 3

struct ideal {
	struct flux_source source;
	const struct image *image;
	const struct track *track;
	u32 position, head;
	u32 high_period_ns; /* of the tracks of high density */
	bool warned;
	u8 data[U16_MAX];
};

/*
 * Sectors overlap on some protected disks: an ID claims more data than comes before the next, which
 * is read with a wrong CRC. So a bad sector may be cut short, to @limit bytes.
 */
static u32 size_to_encode(const struct sector *sector, u32 limit)
{
	if (sector->flags & SHUGART_SECTOR_NO_DATA && sector->size_code > SHUGART_MAX_SIZE_CODE)
		return 0;
	return sector_is_good(sector) || !mode_is_ibm(sector->mode) ?
		       sector_bytes(sector) :
		       min(sector_bytes(sector), limit);
}

/*
 * List the sectors from @first on, as far as one call of an encoder can take them.
 * Their data goes to @data, unless that is NULL. Returns the slot after the last.
 */
static u32 plan_run(const struct track *track, u32 first, u32 limit, struct shugart_track_map *plan,
		    u8 *data)
{
	u32 slot;

	shugart_track_init(plan, track->count ? track->sector[first].mode : track->mode, 0, 0);
	for (slot = first; slot < track->count && plan->count < SHUGART_MAX_SECTORS; slot++) {
		const struct sector *sector = &track->sector[slot];
		const u32 size = size_to_encode(sector, limit);

		if (!shugart_mode_equal(sector->mode, plan->mode) || plan->bytes + size > U16_MAX)
			break;
		plan->sector[plan->count++] = (struct shugart_sector){
			.id = sector->id,
			.flags = (u8)sector->flags,
			.size = size,
			.offset = plan->bytes,
			.label = sector->label,
		};
		if (data)
			memcpy(data + plan->bytes, sector->data, size);
		plan->bytes += size;
	}
	return slot;
}

/* Can the track be laid out in one piece? */
static bool fits(const struct track *track, u32 limit, u32 period_ns)
{
	struct shugart_track_map plan;

	return !track->count || (plan_run(track, 0, limit, &plan, NULL) == track->count &&
				 track_lay_out(&plan, period_ns));
}

static u64 run_ns(const struct shugart_track_map *plan)
{
	const struct shugart_format *format = shugart_format_for(plan->mode);
	u64 ns = format->timing(plan->mode, 0).index_mark_ns;

	for (u32 slot = 0; slot < plan->count; slot++) {
		struct shugart_timing timing = format->timing(plan->mode, plan->sector[slot].size);

		ns += timing.span_ns + timing.span_ns / 256 + ROOMY_GAPS * timing.min_gap_ns;
	}
	return ns;
}

static u64 track_ns(const struct track *track, u32 limit)
{
	struct shugart_track_map plan;
	u64 ns = 0;

	for (u32 slot = 0; slot < track->count;) {
		slot = plan_run(track, slot, limit, &plan, NULL);
		ns += run_ns(&plan);
	}
	return ns;
}

/* The most bytes of each bad sector that leave the track within a revolution, or else 0. */
static u32 choose_limit(const struct track *track, u32 period_ns)
{
	u32 fitting = 0, too_many = shugart_sector_bytes(IMAGE_SIZE_CODE_MAX) + 1;

	for (u32 limit = too_many - 1; too_many > fitting + 1; limit = (fitting + too_many) / 2) {
		if (fits(track, limit, period_ns) || track_ns(track, limit) <= period_ns)
			fitting = limit;
		else
			too_many = limit;
	}
	return fitting;
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	struct ideal *ideal = container_of(source, struct ideal, source);

	ideal->track = ideal->image->track[position][head];
	ideal->position = position;
	ideal->head = head;
	return ideal->track && shugart_format_for(ideal->track->mode);
}

/* Some disks were written slowly, to hold more. A long revolution keeps all of such a track. */
static int make_room(struct ideal *ideal, u64 needed_ns, u32 *period_ns)
{
	if (needed_ns > TURN_NS_MAX)
		return fail(
			"the sectors do not fit on a track, even in a revolution of one second");
	if (needed_ns > *period_ns && !ideal->warned)
		warning("cylinder %u head %u has more than fits on a track; such tracks are made longer than a disk's",
			ideal->position, ideal->head);
	ideal->warned |= needed_ns > *period_ns;
	*period_ns = max_t(u32, *period_ns, needed_ns);
	return 0;
}

static int encode_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	struct ideal *ideal = container_of(source, struct ideal, source);
	const struct track *track = ideal->track;
	u32 period_ns = shugart_mode_is_high(track->mode) ? ideal->high_period_ns :
							    shugart_mode_period(track->mode);
	const u32 limit = choose_limit(track, period_ns);
	u64 needed_ns = fits(track, limit, period_ns) ? 0 : track_ns(track, limit);
	u32 slot = 0, count = 0;

	if (needed_ns > period_ns)
		count = flux_of_nested_sectors(track, period_ns, ns);
	*turn = (struct turn){ { ns, count }, period_ns };
	if (count)
		return 0;
	if (make_room(ideal, needed_ns, &period_ns))
		return -1;
	do {
		struct shugart_encoder encoder = { .flux = ns + count,
						   .size = TURN_FLUX_MAX - count };
		struct shugart_track_map plan;
		u32 length_ns;
		int added = -ENOSPC;

		slot = plan_run(track, slot, limit, &plan, ideal->data);
		length_ns = needed_ns ? run_ns(&plan) * period_ns / needed_ns : period_ns;
		encoder.mode = plan.mode;
		if (!plan.count || track_lay_out(&plan, length_ns))
			added = shugart_format_for(plan.mode)->encode_track(&encoder, &plan,
									    ideal->data, length_ns);
		if (added < 0)
			return fail("the sectors do not fit on a track");
		count += added;
	} while (slot < track->count);

	*turn = (struct turn){ { ns, count }, period_ns };
	return 0;
}

/* High-density tracks are made for 360 rpm if all are IBM's and fit, and otherwise for 300. */
static u32 high_period_ns(const struct image *image)
{
	image_for_each_track(image, track)
		if (shugart_mode_is_high(track->mode) &&
		    (!mode_is_ibm(track->mode) || !fits(track, U32_MAX, SHUGART_PERIOD_360_NS)))
			return SHUGART_PERIOD_300_NS;
	return SHUGART_PERIOD_360_NS;
}

/* One revolution of each track. @image must outlive the source. */
struct flux_source *flux_of_image(const struct image *image)
{
	struct ideal *ideal = must_calloc(1, sizeof(*ideal));

	ideal->source =
		(struct flux_source){ select_track, encode_turn, .indexed = true, .ideal = true };
	ideal->image = image;
	ideal->high_period_ns = high_period_ns(image);
	return &ideal->source;
}
