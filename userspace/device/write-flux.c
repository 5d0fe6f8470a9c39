// SPDX-License-Identifier: GPL-2.0
/* Writes a track of a file's flux, and verifies the sectors that can be decoded in it. */
#include "device/private.h"

#define TRIES 3
#define VERIFY_TURNS 2
/* The write starts a revolution divided by this early, so that nothing old is left. */
#define OVERLAP_PARTS 100
#define DENSITY_SAMPLE 20000
/* No capture of a floppy is this far from 300 or 360 rpm, even one of an Amiga's at 150. */
#define PERIOD_MIN_NS (80 * NSEC_PER_MSEC)
#define PERIOD_MAX_NS (450 * NSEC_PER_MSEC)

/* The flux as it is to be written, at the drive's speed. */
struct outgoing {
	struct shugart_write_flux request;
	u64 scale; /* times 2^32 */
	s64 pulse_ns; /* when the last pulse is, in the drive's time */
	u16 ns[SHUGART_MAX_WRITE_FLUX];
};

/* A pulse at @ns of the file's time. One that is too soon for a drive to write is left out. */
static void add_pulse(struct outgoing *out, s64 ns)
{
	s64 interval = (s64)(ns * out->scale >> 32) - out->pulse_ns;
	u32 *count = &out->request.count;

	if (interval < SHUGART_MIN_INTERVAL_NS ||
	    *count + interval / SHUGART_NO_PULSE >= SHUGART_MAX_WRITE_FLUX)
		return;
	out->pulse_ns += interval;
	*count = flux_append(out->ns, *count, interval);
}

/*
 * Lay out one revolution from @splice_ns on. It is led by filler like the gap at the splice, which
 * covers any stretch that the end of the write falls short of.
 */
static void lay_out(struct outgoing *out, const struct loop *loop, u32 splice_ns, u32 cue_ns)
{
	const u32 first = shugart_flux_within(loop->turn.flux, splice_ns);
	const u32 period_ns = loop->turn.period_ns, drive_ns = out->request.period_ns;
	/* At the index, the first interval may be cut short, so look at two. */
	const u32 gap_ns = max(loop->ns[first], loop->ns[first + 1]);
	const u32 filler_ns = clamp_t(u32, gap_ns, 2000, 8000);
	s64 ns = 0, lead_ns;

	out->scale = ((u64)drive_ns << 32) / period_ns;
	out->pulse_ns = 0;
	out->request.count = 0;
	while (ns < period_ns / OVERLAP_PARTS) {
		ns += filler_ns;
		add_pulse(out, ns);
	}
	lead_ns = ns;
	for (u32 i = first; i < loop->count && ns + loop->ns[i] <= lead_ns + period_ns; i++) {
		ns += loop->ns[i];
		if (loop->ns[i] != SHUGART_NO_PULSE)
			add_pulse(out, ns);
	}
	out->request.start_ns =
		(((splice_ns + period_ns - lead_ns) * out->scale >> 32) + cue_ns) % drive_ns;
}

/* Has @track the sector @wanted, with its data, its mark and its label? */
static bool has_sector(const struct track *track, const struct sector *wanted)
{
	track_for_each(track, own)
		if (sectors_are_equal(own, wanted) && !labels_differ(own, wanted) &&
		    !((own->flags ^ wanted->flags) & SHUGART_SECTOR_DELETED) &&
		    (!own->recovered || wanted->recovered))
			return true;
	return false;
}

/* @result gets the sectors of @wanted, marked bad if they are not on the disk. Returns how many. */
static int verify(struct device *device, struct shugart_flux_track place,
		  const struct track *wanted, struct track *result)
{
	struct scanner *scanner __auto_free = scanner_create();
	DEFINE_IMAGE(found);
	DEFINE_TURNS(turns);
	int missing = 0;

	scanner_prefer(scanner, shugart_format_for(wanted->mode));
	for (u32 count = 1; count <= VERIFY_TURNS; count++) {
		missing = turns_take(device, place, count, &turns);
		if (missing)
			break;
		turns_scan(&turns, scanner, image_track(&found, count, 0));
		for (u32 i = 0; i < wanted->count; i++) {
			bool lost = sector_is_good(&wanted->sector[i]) &&
				    !has_sector(found.track[count][0], &wanted->sector[i]);

			result->sector[i].flags = lost ? SHUGART_SECTOR_BAD_CRC : 0;
			missing += lost;
		}
		if (!missing)
			break;
	}
	return missing;
}

/* Measure the drive's period at this density, once. Some drives change speed with it. */
static int time_drive(struct writing *writing, struct shugart_flux_track place)
{
	u32 *period_ns = &writing->flux.period_ns[writing->flux.high];
	DEFINE_TURNS(turns);

	if (*period_ns)
		return 0;
	if (turns_take(writing->device, place, 2, &turns))
		return -1;
	*period_ns = (turns.turn[0].period_ns + turns.turn[1].period_ns) / 2;
	if (writing->device->status.flags & SHUGART_STATUS_HARD_SECTORED &&
	    turns.recording.edges_per_turn > 1)
		writing->flux.cue_ns = *period_ns / (turns.recording.edges_per_turn - 1) / 2;
	return 0;
}

static bool is_a_revolution(const struct turn *turn)
{
	return turn->period_ns >= PERIOD_MIN_NS && turn->period_ns <= PERIOD_MAX_NS;
}

/* Fail for flux that cannot be written, unless the track has sectors to write in its place. */
int check_flux_track(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct flux_writing *flux = &writing->flux;
	struct loop *loop __auto_free = NULL;
	int turns;

	if (!writing->image->track[cylinder][head]->unknown_format)
		return 0;
	loop = must_reallocarray(NULL, 1, sizeof(*loop));
	turns = flux->source->select(flux->source, cylinder * flux->stride, head);
	if (turns <= 0 || loop_read(flux->source, 0, turns, loop))
		return turns ? -1 : 0;
	if (!is_a_revolution(&loop->turn))
		return fail("its index pulses are %u ms apart; a hard-sectored disk needs gw write",
			    (u32)(loop->turn.period_ns / NSEC_PER_MSEC));
	return 0;
}

/* Set the density that the track has, if it shows one. Returns false if it is unformatted. */
static bool find_density(struct flux_writing *flux, const struct track *track,
			 const struct turn *turn)
{
	enum shugart_density density = SHUGART_DENSITY_NONE;

	if (!is_a_revolution(turn))
		return false;
	if (track->count) {
		flux->high = shugart_mode_is_high(track->mode);
		return true;
	}
	for (u32 at = 0; at < turn->flux.count; at += DENSITY_SAMPLE / 4) {
		struct shugart_flux sample = shugart_flux_from(turn->flux, at);

		sample.count = min_t(u32, sample.count, DENSITY_SAMPLE / 4);
		density = max(density, shugart_flux_density(sample, turn->period_ns));
	}
	if (density)
		flux->high = density == SHUGART_DENSITY_HIGH;
	return density || track->unknown_format;
}

/**
 * write_flux_track() - write one track, from another revolution each time that it fails to verify
 * @writing: the file and the drive
 * @cylinder: of the image
 * @head: the side
 * @read_back: has an entry for each of the track's sectors, whose flags this sets
 *
 * Return: 0; 1 if the track does not take it; or -1.
 */
int write_flux_track(struct writing *writing, u32 cylinder, u32 head, struct track *read_back)
{
	struct loop *loop __auto_free = must_calloc(1, sizeof(*loop));
	struct outgoing *out __auto_free = must_calloc(1, sizeof(*out));
	const struct track *track = writing->image->track[cylinder][head];
	struct flux_writing *flux = &writing->flux;
	const int turns = flux->source->select(flux->source, cylinder * flux->stride, head);
	const u32 stepping = writing->stride > 1 ? SHUGART_WRITE_DOUBLE_STEP : 0;
	struct shugart_flux_track place = { cylinder * writing->stride, head };
	bool recorded;
	int missing = 1;

	if (turns <= 0 || loop_read(flux->source, 0, turns, loop))
		return turns ? -1 : 0;
	recorded = find_density(flux, track, &loop->turn);
	place.density = flux->high ? SHUGART_FLUX_HIGH : SHUGART_FLUX_DOUBLE;
	if (!recorded && track->count)
		return 1;
	flux->erased += !recorded;
	if (!recorded)
		return device_call(writing->device, SHUGART_ERASE_TRACK,
				   &(struct shugart_erase_track){ place, stepping });
	if (time_drive(writing, place))
		return -1;

	out->request = (struct shugart_write_flux){
		.intervals = (unsigned long)out->ns,
		.track = place,
		.flags = SHUGART_WRITE_CUED | stepping,
		.period_ns = flux->period_ns[flux->high],
	};
	flux->unverified += !track_count_good(track);
	for (u32 try = 0; try < TRIES && missing > 0; try++) {
		if (try && loop_read(flux->source, try, turns, loop))
			return -1;
		if (!is_a_revolution(&loop->turn))
			continue;
		lay_out(out, loop,
			scan_for_splice(loop,
					track->count ? shugart_format_for(track->mode) : NULL),
			flux->cue_ns);
		if (device_call(writing->device, SHUGART_WRITE_FLUX, &out->request))
			return -1;
		missing = track_count_good(track) ?
				  verify(writing->device, place, track, read_back) :
				  0;
	}
	return min(missing, 1);
}
