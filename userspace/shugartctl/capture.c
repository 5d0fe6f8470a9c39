// SPDX-License-Identifier: GPL-2.0
/* A track's flux, and the sectors in it. */
#include "shugartctl/device.h"

#define STALL_TRIES 3

struct revolution {
	u16 ns[SHUGART_MAX_FLUX];
	struct shugart_flux flux; /* from the index to the end of the capture */
	u32 own; /* intervals up to the next index */
};

/* A stall leaves a hole in the flux, so it is worth a few more turns. */
static int capture_one(struct device *device, const struct shugart_track *plan,
		       struct revolution *revolution, u32 *period_ns)
{
	struct shugart_read_flux request = {
		.intervals = (unsigned long)revolution->ns,
		.position = plan->position,
		.head = plan->head,
	};
	struct shugart_flux all = { revolution->ns };
	u32 tries = 0, first;

	do {
		if (device_call(device, SHUGART_READ_FLUX, &request))
			return -1;
	} while (request.stalls && ++tries < STALL_TRIES);

	all.count = request.count;
	first = shugart_flux_within(all, request.index_ns[0]);
	revolution->flux = shugart_flux_from(all, first);
	revolution->own = shugart_flux_within(all, request.index_ns[1]) - first;
	*period_ns = request.index_ns[1] - request.index_ns[0];
	return 0;
}

/* A track with only other IDs is not damaged, but of another format. */
static bool keeps_to(const struct shugart_track *plan, const struct track *track)
{
	for (u32 i = 0; i < track->count; i++)
		if (shugart_track_find(plan, track->sector[i].id) >= 0)
			return true;
	return !track->count;
}

/* @plan has no sectors if nothing is known of the disk. */
int device_capture(struct device *device, const struct shugart_track *plan,
		   const struct capture *capture, struct track *track)
{
	struct revolution *revolutions __auto_free =
		must_calloc(capture->revolutions, sizeof(*revolutions));
	struct turn *turns __auto_free = must_calloc(capture->revolutions, sizeof(*turns));
	u32 cylinder = plan->id->cylinder;
	int err = 0;

	scanner_begin(capture->scanner, track);
	for (u32 i = 0; i < capture->revolutions; i++) {
		struct revolution *revolution = &revolutions[i];

		err = capture_one(device, plan, revolution, &turns[i].period_ns);
		if (err)
			break;
		turns[i].flux = (struct shugart_flux){ revolution->flux.ns, revolution->own };
		if (!i && capture->view)
			capture->view(capture->context, cylinder, plan->head, turns);
		/* The turns are not consecutive, so the last keeps its overlap. */
		if (i + 1 == capture->revolutions)
			turns[i].flux = revolution->flux;

		scanner_feed(capture->scanner, revolution->flux, revolution->own, true);
		if (!capture->all && scanner_content(capture->scanner) &&
		    track->count >= plan->sectors)
			break;
	}
	scanner_end(capture->scanner);
	if (err)
		return -1;

	if (keeps_to(plan, track))
		track_add_missing(track, plan);
	return capture->scp ? scp_write_track(capture->scp, cylinder, plan->head, turns) : 0;
}
