// SPDX-License-Identifier: GPL-2.0
/* Between SCP files and images, a revolution at a time. */
#include "image/scan.h"

/* More than the longest sector that can cross the index. */
#define OVERLAP 40000

struct buffers {
	u16 current[SCP_TURN_FLUX + OVERLAP];
	u16 next[SCP_TURN_FLUX];
	u16 first[OVERLAP];
};

/* Does @turn end where the track's first revolution began? */
static bool goes_full_circle(const struct scp_reader *reader, const struct turn *turn)
{
	s64 excess = (s64)shugart_flux_ns(turn->flux.ns, turn->flux.count) - turn->period_ns;

	return reader->header.flags & SCP_INDEXED && llabs(excess) < turn->period_ns / 1000;
}

/* Each revolution is continued by the next, and the last by the first. */
static int scan_entry(struct scp_reader *reader, u32 entry, struct scanner *scanner,
		      struct buffers *buffers, struct turn next)
{
	u32 wrap = min_t(u32, next.flux.count, OVERLAP);

	memcpy(buffers->first, next.flux.ns, wrap * sizeof(u16));
	for (u32 i = 1; i <= reader->header.revolutions; i++) {
		bool continuous = i < reader->header.revolutions || goes_full_circle(reader, &next);
		u32 own = next.flux.count, more;

		memcpy(buffers->current, next.flux.ns, own * sizeof(u16));
		next.flux = (struct shugart_flux){ buffers->first, wrap };
		if (i < reader->header.revolutions &&
		    scp_read_turn(reader, entry, i, buffers->next, &next))
			return -1;
		more = min_t(u32, next.flux.count, OVERLAP);
		memcpy(buffers->current + own, next.flux.ns, more * sizeof(u16));
		scanner_feed(scanner, (struct shugart_flux){ buffers->current, own + more }, own,
			     continuous);
	}
	return 0;
}

int scp_to_image(struct scp_reader *reader, struct image *image, flux_viewer *view, void *context)
{
	struct buffers *buffers __auto_free = must_calloc(1, sizeof(*buffers));
	struct scanner *scanner = scanner_create();
	u32 cylinder, head;
	int err = 0;

	for (u32 entry = 0; entry < SCP_TRACKS && !err; entry++) {
		struct turn first;

		if (!scp_place(reader, entry, &cylinder, &head))
			continue;
		err = scp_read_turn(reader, entry, 0, buffers->next, &first);
		if (err)
			break;
		if (view)
			view(context, cylinder, head, &first);
		scanner_begin(scanner, image_track(image, cylinder, head));
		err = scan_entry(reader, entry, scanner, buffers, first);
		scanner_end(scanner);
	}
	scanner_destroy(scanner);
	return err;
}

static bool fits(const struct track *track, u32 period_ns)
{
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map plan;
	struct shugart_track view;

	return !track_to_kernel(track, &view, &plan, data) && track_lay_out(&plan, period_ns);
}

/* 300 kbit/s means 360 rpm. So does high density, if it all fits in that. */
static u32 period_of(const struct image *image)
{
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		if (track->count &&
		    (shugart_mode_class(track->mode) == 250 || !fits(track, SHUGART_PERIOD_360_NS)))
			return SHUGART_PERIOD_300_NS;
	}
	return SHUGART_PERIOD_360_NS;
}

static int synthesise(const struct track *track, struct turn *turn, u16 *ns)
{
	struct shugart_encoder encoder = { track->mode, 0, ns, SHUGART_MAX_FLUX };
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map plan;
	struct shugart_track view;
	int count;

	if (track_to_kernel(track, &view, &plan, data))
		return -1;
	count = track_lay_out(&plan, turn->period_ns) ?
			shugart_format_for(plan.mode)->encode_track(&encoder, &plan, data,
								    turn->period_ns) :
			-ENOSPC;
	if (count < 0)
		return fail("the sectors do not fit on a track");
	turn->flux = (struct shugart_flux){ ns, count };
	return 0;
}

int image_to_scp(const struct image *image, FILE *file)
{
	u16 *ns __auto_free = must_calloc(SHUGART_MAX_FLUX, sizeof(*ns));
	struct turn turn = { .period_ns = period_of(image) };
	struct scp_writer writer;

	scp_create(&writer, file, 1, shugart_period_is_360(turn.period_ns) ? SCP_360_RPM : 0);
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		if (!track->count)
			continue;
		if (synthesise(track, &turn, ns) || scp_write_track(&writer, cylinder, head, &turn))
			return fail("cylinder %u head %u: %s", cylinder, head, failure());
	}
	return scp_finish(&writer);
}
