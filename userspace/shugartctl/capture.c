// SPDX-License-Identifier: GPL-2.0
/* A track's flux, and the sectors in it. */
#include "shugartctl/device.h"

#define STALL_TRIES 3
#define MEND_TRIES 8
/* A track is judged in stretches of this many intervals, and one may be regular by chance. */
#define STRETCH 6000
#define REGULAR_STRETCHES 2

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
static int capture_one(struct device *device, const struct stop *stop, u32 tries,
		       struct revolution *revolution)
{
	struct shugart_read_flux request = {
		.intervals = (unsigned long)revolution->ns,
		.position = stop->plan.position,
		.head = stop->plan.head,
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

int device_glimpse(struct device *device, u32 position, u32 head, struct glimpse *glimpse)
{
	struct revolution *revolution __auto_free = must_calloc(1, sizeof(*revolution));
	struct shugart_decoder *decoder __auto_free = must_calloc(1, sizeof(*decoder));
	struct stop stop = { .plan = { .position = position, .head = head } };
	struct shugart_sight sight = {};
	struct shugart_flux flux;
	u32 regular = 0;

	if (capture_one(device, &stop, 1, revolution))
		return -1;
	flux = flux_of(revolution, true);
	*glimpse = (struct glimpse){};
	for (u32 at = 0; at < flux.count && !glimpse->has_id; at += STRETCH * 7 / 8) {
		struct shugart_flux stretch = { flux.ns + at,
						min_t(u32, flux.count - at, STRETCH) };

		glimpse->has_id =
			shugart_recognise(decoder, stretch, revolution->period_ns, &sight);
		regular += sight.density != SHUGART_DENSITY_NONE;
	}
	glimpse->id = sight.id;
	glimpse->recorded = glimpse->has_id || regular >= REGULAR_STRETCHES;
	return 0;
}

static void show(const struct capture *capture, const struct stop *stop,
		 const struct revolution *revolution)
{
	struct turn turn = { .flux = flux_of(revolution, false),
			     .period_ns = revolution->period_ns };

	if (capture->view)
		capture->view(capture->context, stop->cylinder, stop->plan.head, &turn);
}

/* Turn the disk until @track has every sector. */
static int capture_sectors(struct device *device, const struct stop *stop,
			   const struct capture *capture, struct track *track)
{
	struct revolution *revolution __auto_free = must_calloc(1, sizeof(*revolution));
	u32 spare = MEND_TRIES;
	int err = 0;

	scanner_begin(capture->scanner, track);
	for (u32 i = 0, counted = 0; counted < capture->revolutions; i++) {
		/* Every turn is of use here, but the one that is shown should be whole. */
		err = capture_one(device, stop, i ? 1 : STALL_TRIES, revolution);
		if (err)
			break;
		if (!i)
			show(capture, stop, revolution);
		scanner_feed(capture->scanner, flux_of(revolution, true), revolution->own, true);
		if (scanner_content(capture->scanner) && track->count >= stop->plan.count)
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
static int mend(struct device *device, const struct stop *stop, const struct capture *capture,
		struct revolution *revolutions)
{
	struct revolution *before __auto_free = must_calloc(1, sizeof(*before));
	u32 expected = stop->plan.count, best = count_good(capture, revolutions, &expected);
	u32 count = capture->revolutions, tries = 0;

	for (u32 i = 0; best < expected && tries < MEND_TRIES && i < count * MEND_TRIES; i++) {
		struct revolution *revolution = &revolutions[count - 1 - i % count];
		u32 good;

		if (!revolution->has_holes)
			continue;
		tries++;
		*before = *revolution;
		if (capture_one(device, stop, 1, revolution))
			return -1;
		good = count_good(capture, revolutions, &expected);
		if (good < best)
			*revolution = *before;
		best = max(best, good);
	}
	for (u32 i = 0; i < count && (best < expected || !expected); i++) {
		if (!revolutions[i].stalled)
			continue;
		warning("cylinder %u head %u: the CPU kept stalling, so its flux has holes",
			stop->cylinder, stop->plan.head);
		break;
	}
	return 0;
}

/* Add the track to the SCP file; @track gets the sectors that the file then has. */
static int capture_flux(struct device *device, const struct stop *stop,
			const struct capture *capture, struct track *track)
{
	u32 count = capture->revolutions;
	struct revolution *revolutions __auto_free = must_calloc(count, sizeof(*revolutions));
	bool has_holes = false;

	for (u32 i = 0; i < count; i++) {
		if (capture_one(device, stop, STALL_TRIES, &revolutions[i]))
			return -1;
		has_holes |= revolutions[i].has_holes;
	}
	if (has_holes && mend(device, stop, capture, revolutions))
		return -1;

	scan_as_stored(capture, revolutions, track);
	for (u32 i = 0; i < count; i++) {
		struct turn turn = { .flux = flux_of(&revolutions[i], i + 1 == count),
				     .period_ns = revolutions[i].period_ns };

		if (scp_write_turn(capture->scp, stop->cylinder, stop->plan.head, &turn))
			return -1;
	}
	return 0;
}

int device_capture(struct device *device, const struct stop *stop, const struct capture *capture,
		   struct track *track)
{
	scanner_prefer(capture->scanner, shugart_format_for(stop->plan.mode));
	if ((capture->scp ? capture_flux : capture_sectors)(device, stop, capture, track))
		return -1;
	if (track_keeps_to(track, &stop->plan))
		track_add_missing(track, &stop->plan);
	return 0;
}
