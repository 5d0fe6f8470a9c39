// SPDX-License-Identifier: GPL-2.0
/* A track's flux, and the sectors in it. */
#include "device/private.h"

#define STALL_TRIES 3
#define MEND_TRIES 8
#define MANY_STALLS 8 /* in all the captures of one track */
/* A track is judged in stretches of this many intervals, and one may be regular by chance. */
#define STRETCH 6000
#define REGULAR_STRETCHES 2

struct revolution {
	u16 ns[SHUGART_MAX_FLUX];
	u32 first, count; /* intervals from the index to the end of the capture */
	u32 own; /* how many of them come before the next index */
	u32 period_ns;
	bool stalled;
};

static struct shugart_flux flux_of(const struct revolution *revolution, bool with_overlap)
{
	return (struct shugart_flux){ revolution->ns + revolution->first,
				      with_overlap ? revolution->count : revolution->own };
}

/* Capture a revolution from the index, up to @tries times if a stall leaves a hole in it. */
static int capture_one(struct device *device, const struct visit *visit, u32 tries,
		       struct revolution *revolution)
{
	struct shugart_capture_flux request = {
		.intervals = (unsigned long)revolution->ns,
		.track = { visit->plan.position, visit->plan.head },
		.flags = SHUGART_CAPTURE_ONE_TURN,
	};
	struct shugart_flux all = { revolution->ns };

	do {
		if (device_call(device, SHUGART_CAPTURE_FLUX, &request))
			return -1;
	} while (request.stalls && --tries);

	all.count = request.count;
	revolution->first = shugart_flux_within(all, request.edge_ns[0]);
	revolution->count = all.count - revolution->first;
	revolution->own = shugart_flux_within(all, request.edge_ns[1]) - revolution->first;
	revolution->period_ns = request.period_ns;
	revolution->stalled = request.stalls;
	return 0;
}

/* Capture without waiting most of a turn for the index. Known sectors show the angle. */
static int capture_at_once(struct device *device, const struct visit *visit,
			   struct revolution *revolution)
{
	struct shugart_capture_flux request = {
		.intervals = (unsigned long)revolution->ns,
		.track = { visit->plan.position, visit->plan.head },
		.length_ns = U32_MAX,
	};

	if (device_call(device, SHUGART_CAPTURE_FLUX, &request))
		return -1;
	revolution->first = 0;
	revolution->count = request.count;
	revolution->own = shugart_flux_within(flux_of(revolution, true), request.period_ns);
	revolution->period_ns = request.period_ns;
	/* The SPI engine's seams spoil sectors as stalls do. */
	revolution->stalled = request.stalls || request.holes;
	return 0;
}

int device_glimpse(struct device *device, u32 position, u32 head, struct glimpse *glimpse)
{
	struct revolution *revolution __auto_free = must_calloc(1, sizeof(*revolution));
	struct shugart_decoder *decoder __auto_free = must_calloc(1, sizeof(*decoder));
	struct visit visit = { .plan = { .position = position, .head = head } };
	struct shugart_sight sight = {};
	struct shugart_flux flux;
	u32 regular = 0;

	if (capture_at_once(device, &visit, revolution))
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

static void show(const struct capture *capture, const struct visit *visit,
		 const struct revolution *revolution)
{
	struct turn turn = { .flux = flux_of(revolution, false),
			     .period_ns = revolution->period_ns };

	if (capture->view)
		capture->view(capture->context, visit->cylinder, visit->plan.head, &turn);
}

/* A single reading is not trusted in a format whose checksum can overlook lost pulses. */
void distrust_lone_readings(struct track *track)
{
	track_for_each(track, at)
		if (ballot_votes(at) == 1 && shugart_format_for(at->mode)->blind_to_losses)
			ballot_void(at);
}

/* How many of the sectors that were seen, or that the plan has, are not good. */
static u32 count_unread(const struct visit *visit, const struct track *track)
{
	return max_t(u32, track->count, visit->plan.count) - track_count_good(track);
}

/* Nobody should give a disk up for sectors that the CPU may have missed. */
static void warn_of_stalls(const struct visit *visit, const struct track *track, u32 stalls)
{
	if (stalls >= MANY_STALLS && count_unread(visit, track))
		warning("cylinder %u head %u: the CPU stalled %u times, so its bad sectors may be sound; stop other work, and read the disk again",
			visit->cylinder, visit->plan.head, stalls);
}

/* Turn the disk until @track has every sector, and enough readings of those that vote. */
static int capture_sectors(struct device *device, const struct visit *visit,
			   const struct capture *capture, struct track *track)
{
	struct revolution *revolution __auto_free = must_calloc(1, sizeof(*revolution));
	const u32 earlier_stalls = device_number(device, "stalls");
	u32 spare = MEND_TRIES, most = 0;
	int err = 0;

	scanner_begin(capture->scanner, track);
	for (u32 i = 0, counted = 0; counted < capture->revolutions; i++) {
		/* Even a stalled turn gives sectors, but the one shown should be whole. */
		if (capture->in_any_order ||
		    (i && checksum_is_weak(track->mode) && track_count_good(track)))
			err = capture_at_once(device, visit, revolution);
		else
			err = capture_one(device, visit, i ? 1 : STALL_TRIES, revolution);
		if (err)
			break;
		if (!i)
			show(capture, visit, revolution);
		scanner_feed(capture->scanner, flux_of(revolution, true), revolution->own, true);
		if (scanner_content(capture->scanner) && track->count >= visit->plan.count)
			break;
		if (capture->persists && track_count_good(track) > most) {
			most = track_count_good(track);
			counted = 0;
		}
		/* A turn that a stall has spoiled does not count against the disk. */
		if (revolution->stalled && spare)
			spare--;
		else
			counted++;
	}
	scanner_end(capture->scanner);
	if (capture->revolutions > 1)
		distrust_lone_readings(track);
	if (!err)
		warn_of_stalls(visit, track, device_number(device, "stalls") - earlier_stalls);
	return err;
}

static bool has_long_sector(const struct shugart_track_map *plan)
{
	for (u32 i = 0; i < plan->count; i++)
		if (shugart_bytes_ns(plan->mode, plan->sector[i].size) > SHUGART_SEAMLESS_MIN_NS)
			return true;
	return false;
}

/* No single capture may have all of a long sector, so read joined ones. */
static int capture_long_sectors(struct device *device, const struct visit *visit,
				const struct capture *capture, struct track *track)
{
	const struct shugart_flux_track place = { visit->plan.position, visit->plan.head };
	DEFINE_TURNS(turns);

	for (u32 taken = 0; taken < max(capture->revolutions, 2U); taken += turns.count) {
		/* The second turn finishes a sector that lies across the index. */
		if (turns_take(device, place, 2, &turns))
			return -1;
		if (!taken && capture->view)
			capture->view(capture->context, visit->cylinder, visit->plan.head,
				      turns.turn);
		turns_scan(&turns, capture->scanner, track);
		if (track_count_good(track) >= visit->plan.count)
			break;
	}
	return 0;
}

/* How many of the track's sectors @turns lack; U32_MAX if there is no telling. */
static u32 count_lacking(const struct visit *visit, const struct capture *capture,
			 const struct turns *turns)
{
	DEFINE_IMAGE(image);
	struct track *track = image_track(&image, 0, 0);

	turns_scan(turns, capture->scanner, track);
	return track->count ? count_unread(visit, track) : U32_MAX;
}

/* Capture again while holes may be why sectors are missing, and keep the best. */
static int take_turns(struct device *device, const struct visit *visit,
		      const struct capture *capture, struct turns *best)
{
	const struct shugart_flux_track place = { visit->plan.position, visit->plan.head };
	const struct stream *stream = &best->recording.joiner.stream;
	DEFINE_TURNS(other);
	u32 lacking;

	if (turns_take(device, place, capture->revolutions, best))
		return -1;
	lacking = stream->holes ? count_lacking(visit, capture, best) : 0;
	for (u32 tries = 0; tries < STALL_TRIES && lacking && stream->holes; tries++) {
		u32 other_lacking;

		if (turns_take(device, place, capture->revolutions, &other))
			return -1;
		other_lacking = count_lacking(visit, capture, &other);
		if (other_lacking <= lacking)
			swap(*best, other);
		lacking = min(lacking, other_lacking);
	}
	if (lacking && stream->holes)
		warning("cylinder %u head %u: its flux has holes, from stalls or between captures",
			visit->cylinder, visit->plan.head);
	return 0;
}

/* Add the track to the SCP file; @track gets the sectors that the file then has. */
static int capture_flux(struct device *device, const struct visit *visit,
			const struct capture *capture, struct track *track)
{
	DEFINE_TURNS(turns);

	if (take_turns(device, visit, capture, &turns))
		return -1;
	turns_scan(&turns, capture->scanner, track);
	track->turns = turns.count;
	track->period_ns = turns.turn->period_ns;
	track->unknown_format = !track->count &&
				flux_is_recorded(turns.turn->flux, track->period_ns);
	if (capture->view)
		capture->view(capture->context, visit->cylinder, visit->plan.head, turns.turn);
	turns.turn[turns.count - 1].flux.count += turns.tail.count;
	if (device->no_index)
		capture->scp->header.flags &= ~SCP_INDEXED;
	for (u32 i = 0; i < turns.count; i++)
		if (scp_write_turn(capture->scp, visit->cylinder, visit->plan.head, &turns.turn[i]))
			return -1;
	return 0;
}

int device_capture(struct device *device, const struct visit *visit, const struct capture *capture,
		   struct track *track)
{
	int err;

	scanner_prefer(capture->scanner, shugart_format_for(visit->plan.mode));
	if (capture->scp)
		err = capture_flux(device, visit, capture, track);
	else if (has_long_sector(&visit->plan))
		err = capture_long_sectors(device, visit, capture, track);
	else
		err = capture_sectors(device, visit, capture, track);
	if (err)
		return -1;
	if (track_keeps_to(track, &visit->plan))
		track_add_missing(track, &visit->plan);
	return 0;
}
