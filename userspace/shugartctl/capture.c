// SPDX-License-Identifier: GPL-2.0
/* A track's flux, and the sectors in it. */
#include "shugartctl/device.h"

#define STALL_TRIES 3
#define MEND_TRIES 8

struct revolution {
	u16 ns[SHUGART_MAX_FLUX];
	u32 first, count; /* intervals from the index to the end of the capture */
	u32 own; /* of those, up to the next index */
	u32 period_ns;
	bool stalled, has_holes;
};

static struct shugart_flux flux_of(const struct revolution *revolution, bool with_overlap)
{
	return (struct shugart_flux){ revolution->ns + revolution->first,
				      with_overlap ? revolution->count : revolution->own };
}

/* A stall leaves a hole in the flux, so it is worth a few more turns. */
static int capture_one(struct device *device, const struct shugart_track *plan, u32 tries,
		       struct revolution *revolution)
{
	struct shugart_read_flux request = {
		.intervals = (unsigned long)revolution->ns,
		.position = plan->position,
		.head = plan->head,
	};
	struct shugart_flux all = { revolution->ns };

	do {
		if (device_call(device, SHUGART_READ_FLUX, &request))
			return -1;
	} while (request.stalls && --tries);

	all.count = request.count;
	revolution->first = shugart_flux_within(all, request.index_ns[0]);
	revolution->count = all.count - revolution->first;
	revolution->own = shugart_flux_within(all, request.index_ns[1]) - revolution->first;
	revolution->period_ns = request.index_ns[1] - request.index_ns[0];
	revolution->stalled = request.stalls;
	revolution->has_holes = request.stalls || request.seams;
	return 0;
}

static void show(const struct capture *capture, const struct shugart_track *plan,
		 const struct revolution *revolution)
{
	struct turn turn = { .flux = flux_of(revolution, false),
			     .period_ns = revolution->period_ns };

	if (capture->view)
		capture->view(capture->context, plan->id->cylinder, plan->head, &turn);
}

/* Turn the disk until @track has every sector. */
static int capture_sectors(struct device *device, const struct shugart_track *plan,
			   const struct capture *capture, struct track *track)
{
	struct revolution *revolution __auto_free = must_calloc(1, sizeof(*revolution));
	u32 spare = MEND_TRIES;
	int err = 0;

	scanner_begin(capture->scanner, track);
	for (u32 i = 0, counted = 0; counted < capture->revolutions; i++) {
		/* Every turn is of use here, but the one that is shown should be whole. */
		err = capture_one(device, plan, i ? 1 : STALL_TRIES, revolution);
		if (err)
			break;
		if (!i)
			show(capture, plan, revolution);
		scanner_feed(capture->scanner, flux_of(revolution, true), revolution->own, true);
		if (scanner_content(capture->scanner) && track->count >= plan->sectors)
			break;
		/* What a stall has spoiled says nothing about the disk. */
		if (revolution->stalled && spare)
			spare--;
		else
			counted++;
	}
	scanner_end(capture->scanner);
	return err;
}

/* The turns are not consecutive, so a file has only the last one's overlap. */
static void scan_as_stored(const struct capture *capture, const struct revolution *revolutions,
			   struct track *track)
{
	scanner_begin(capture->scanner, track);
	for (u32 i = 0; i < capture->revolutions; i++)
		scanner_feed(capture->scanner,
			     flux_of(&revolutions[i], i + 1 == capture->revolutions),
			     revolutions[i].own, true);
	scanner_end(capture->scanner);
}

/* Returns the good sectors, and raises *@expected to the number of IDs. */
static u32 count_good(const struct capture *capture, const struct revolution *revolutions,
		      u32 *expected)
{
	struct image image = {};
	u32 good, bad;

	scan_as_stored(capture, revolutions, image_track(&image, 0, 0));
	image_count(&image, &good, &bad);
	image_free(&image);
	*expected = good + bad ? max(*expected, good + bad) : 0;
	return good;
}

/* While sectors are missing, replace turns that have holes by any that give more. */
static int mend(struct device *device, const struct shugart_track *plan,
		const struct capture *capture, struct revolution *revolutions)
{
	struct revolution *before __auto_free = must_calloc(1, sizeof(*before));
	u32 expected = plan->sectors, best = count_good(capture, revolutions, &expected);
	u32 count = capture->revolutions, tries = 0;

	for (u32 i = 0; best < expected && tries < MEND_TRIES && i < count * MEND_TRIES; i++) {
		struct revolution *revolution = &revolutions[count - 1 - i % count];
		u32 good;

		if (!revolution->has_holes)
			continue;
		tries++;
		*before = *revolution;
		if (capture_one(device, plan, 1, revolution))
			return -1;
		good = count_good(capture, revolutions, &expected);
		if (good < best)
			*revolution = *before;
		best = max(best, good);
	}
	for (u32 i = 0; i < count && (best < expected || !expected); i++) {
		if (!revolutions[i].stalled)
			continue;
		fprintf(stderr,
			"shugartctl: warning: cylinder %u head %u: the CPU kept stalling, so its flux has holes\n",
			plan->id->cylinder, plan->head);
		break;
	}
	return 0;
}

/* Add the track to the SCP file; @track gets the sectors that the file then has. */
static int capture_flux(struct device *device, const struct shugart_track *plan,
			const struct capture *capture, struct track *track)
{
	u32 count = capture->revolutions;
	struct revolution *revolutions __auto_free = must_calloc(count, sizeof(*revolutions));
	struct turn *turns __auto_free = must_calloc(count, sizeof(*turns));
	bool has_holes = false;

	for (u32 i = 0; i < count; i++) {
		if (capture_one(device, plan, STALL_TRIES, &revolutions[i]))
			return -1;
		has_holes |= revolutions[i].has_holes;
	}
	if (has_holes && mend(device, plan, capture, revolutions))
		return -1;

	scan_as_stored(capture, revolutions, track);
	for (u32 i = 0; i < count; i++)
		turns[i] = (struct turn){ .flux = flux_of(&revolutions[i], i + 1 == count),
					  .period_ns = revolutions[i].period_ns };
	return scp_write_track(capture->scp, plan->id->cylinder, plan->head, turns);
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
	if ((capture->scp ? capture_flux : capture_sectors)(device, plan, capture, track))
		return -1;
	if (keeps_to(plan, track))
		track_add_missing(track, plan);
	return 0;
}
