// SPDX-License-Identifier: GPL-2.0
/*
 * Decides which of the track's sectors each sighting is. Sectors that share an ID are
 * twins. There are only as many as one lap of the disk has shown, a lap being a run
 * of sightings in which no sector comes twice. From then on their places tell them apart.
 */
#include "scan/state.h"

#define TURN_MAX_NS (SHUGART_PERIOD_300_NS + SHUGART_PERIOD_300_NS / 10)
/* Sectors that vote on how far a lap is turned from the first. */
#define LANDMARKS 5
#define LANDMARKS_MIN 3 /* enough to outvote a wrong one */

struct lap {
	struct sighting *first, *end;
	bool has_landmarks; /* it has enough known sectors to place the rest without the index */
};

#define lap_for_each(lap, each) for (struct sighting *each = (lap).first; each < (lap).end; each++)

/* The first sector with this ID, or NULL. */
struct sector *scan_find_sector(const struct scanner *scanner, struct shugart_mode mode,
				struct shugart_id id)
{
	track_for_each(scanner->track, sector)
		if (sector_answers_to(sector, mode, id))
			return sector;
	return NULL;
}

void scan_add_sector(struct scanner *scanner, struct sighting *sighting)
{
	struct sector *sector = track_add(scanner->track, sighting->id,
					  min_t(u8, sighting->id.size_code, IMAGE_SIZE_CODE_MAX));

	if (!sector)
		return;
	sector->mode = sighting->mode;
	sector->label = sighting->rest.header.label;
	sector->at_ns = sighting->place_ns;
	scan_progress(scanner, sector)->place_ns = sighting->place_ns;
	sighting->sector = sector;
}

static bool same_id(const struct sighting *a, const struct sighting *b)
{
	return a->mode.encoding == b->mode.encoding && shugart_id_equal(a->id, b->id);
}

/* Do @a and @b have different sectors at one distance, on the side that @way points to? */
static bool neighbours_differ(struct scanner *scanner, const struct sighting *a,
			      const struct sighting *b, int way)
{
	if (way < 0 ? a == scanner->sighting :
		      b + 1 == scan_end(scanner) || b[1].at_ns >= scanner->splice_ns)
		return false;
	return !same_id(a + way, b + way) &&
	       abs((s32)((a[way].at_ns - a->at_ns) - (b[way].at_ns - b->at_ns))) <
		       shugart_sector_timing(a->mode, 0).header_ns;
}

/* Flux with no true index may be longer than a turn. So could @b be @a, come round again? */
static bool may_repeat(struct scanner *scanner, const struct sighting *a, const struct sighting *b)
{
	u32 shortest = shugart_mode_class(a->mode) == 250 ? SHUGART_PERIOD_300_NS :
							    SHUGART_PERIOD_360_NS;

	shortest = min(shortest - shortest / 10, scanner->own_ns - scanner->own_ns / 32);
	if (!same_id(a, b) || b->at_ns - a->at_ns < shortest)
		return false;
	if (a->data && b->data && !checksum_is_weak(a->mode) &&
	    memcmp(a->data, b->data, shugart_sector_bytes(a->id.size_code)) != 0)
		return false;
	return !neighbours_differ(scanner, a, b, -1) && !neighbours_differ(scanner, a, b, 1);
}

/* The lap that starts at @first. If a repeat ends it, that also times a turn. */
static struct lap find_lap(struct scanner *scanner, struct sighting *first)
{
	struct lap lap = { first, first + 1 };

	for (; lap.end < scan_end(scanner); lap.end++) {
		if (first->at_ns < scanner->splice_ns && lap.end->at_ns >= scanner->splice_ns)
			break;
		lap_for_each(lap, earlier) {
			u32 ns = lap.end->at_ns - earlier->at_ns;

			if (!may_repeat(scanner, earlier, lap.end))
				continue;
			if (ns && ns <= TURN_MAX_NS)
				scanner->turn_ns = ns;
			return lap;
		}
	}
	return lap;
}

static u32 count_sighted(struct lap lap, const struct sighting *like)
{
	u32 count = 0;

	lap_for_each(lap, sighting)
		count += same_id(sighting, like);
	return count;
}

/* Lists the sectors that have the ID of @like in @twins, and returns how many. */
static u32 list_known(struct track *track, const struct sighting *like, struct sector **twins)
{
	u32 count = 0;

	track_for_each(track, sector)
		if (sector_answers_to(sector, like->mode, like->id))
			twins[count++] = sector;
	return count;
}

/*
 * Of @count shifts, the one that is nearest to the others. The index breaks a tie, as
 * a landmark may be the twin of the sector that it is taken for.
 */
static u32 median_shift(const struct scanner *scanner, const u32 *shift, u32 count)
{
	u32 best = 0, least = U32_MAX;

	for (u32 i = 0; i < count; i++) {
		u32 sum = abs(scan_offset(scanner, 0, shift[i])) / 16;

		for (u32 j = 0; j < count; j++)
			sum += abs(scan_offset(scanner, shift[i], shift[j]));
		if (sum < least) {
			least = sum;
			best = shift[i];
		}
	}
	return best;
}

static u32 shifted_place(const struct scanner *scanner, const struct sighting *sighting, u32 shift)
{
	s64 ns = (s64)sighting->at_ns + scan_offset(scanner, 0, shift);

	/* A small error must not make the first sector the last. */
	if (ns < 0 && -ns < scan_span_ns(sighting->mode, sighting->id) / 4)
		ns = 0;
	return scan_place(scanner, ns);
}

/*
 * The index and the speed differ from one revolution to another, so take each
 * sighting's place from the sectors near it whose IDs leave no doubt. Returns
 * false if there are too few to be sure.
 */
static bool find_places(struct scanner *scanner, struct lap lap)
{
	u32 shift[SCAN_SIGHTINGS], before[SCAN_SIGHTINGS], count = 0, voters;
	struct sector *twins[IMAGE_SECTORS];

	lap_for_each(lap, sighting) {
		u32 place = 0;

		before[sighting - lap.first] = count;
		if (list_known(scanner->track, sighting, twins) == 1 &&
		    count_sighted(lap, sighting) == 1)
			place = scan_progress(scanner, twins[0])->place_ns;
		if (place)
			shift[count++] = scan_place(scanner, (s64)place - sighting->at_ns);
	}

	voters = min_t(u32, count, LANDMARKS);
	lap_for_each(lap, sighting) {
		u32 from =
			clamp_t(s32, before[sighting - lap.first] - voters / 2, 0, count - voters);

		sighting->place_ns = shifted_place(scanner, sighting,
						   median_shift(scanner, shift + from, voters));
	}
	return count >= LANDMARKS_MIN;
}

static bool is_at(struct scanner *scanner, const struct sighting *sighting,
		  const struct sector *sector)
{
	s32 offset =
		scan_offset(scanner, scan_progress(scanner, sector)->place_ns, sighting->place_ns);

	return scan_progress(scanner, sector)->place_ns &&
	       abs(offset) < scan_span_ns(sighting->mode, sighting->id) / 2;
}

/*
 * Call this before taking the data of @sighting. Twins that have never been seen in one lap pass
 * for one sector. Moving it to where its data comes from keeps them apart once both are seen.
 */
void scan_move_sector(struct scanner *scanner, const struct sighting *sighting)
{
	struct scan_progress *progress = scan_progress(scanner, sighting->sector);

	if (is_at(scanner, sighting, sighting->sector))
		return;
	progress->place_ns = sighting->place_ns;
	if (progress->attempt)
		memset(&progress->attempt->tally, 0, sizeof(progress->attempt->tally));
}

static bool has_data_of(const struct sighting *sighting, const struct sector *sector)
{
	return sighting->data && sector_is_good(sector) &&
	       !memcmp(sighting->data, sector->data, sector_bytes(sector));
}

/* A good sector from a file may have a twin, so only its data shows where it is. */
static void pair(struct scanner *scanner, struct sighting *sighting, struct sector *sector)
{
	sighting->sector = sector;
	if (!scan_progress(scanner, sector)->place_ns &&
	    (!sector_is_good(sector) || has_data_of(sighting, sector)))
		scan_move_sector(scanner, sighting);
}

static bool is_paired(struct lap lap, const struct sector *sector)
{
	lap_for_each(lap, sighting)
		if (sighting->sector == sector)
			return true;
	return false;
}

/* Reasons to take a sighting for one of several twins, the best first. */
enum reason { SURE_PLACE, DATA, PLACE, ORDER, REASONS };

static bool supports(struct scanner *scanner, struct lap lap, enum reason why,
		     const struct sighting *sighting, const struct sector *sector)
{
	bool equal = has_data_of(sighting, sector);

	/* With a weak checksum, other data in the right place is a vote against the sector's. */
	if (sighting->data && sector_is_good(sector) && !equal &&
	    !(sector->ballot && why == SURE_PLACE))
		return false;
	switch (why) {
	case SURE_PLACE:
		return (lap.has_landmarks || equal) && is_at(scanner, sighting, sector);
	case DATA:
		return equal;
	case PLACE:
		return is_at(scanner, sighting, sector);
	default:
		return !scan_progress(scanner, sector)->place_ns;
	}
}

/* Pair the sightings in @lap that have the ID of @like with the @known sectors in @twins. */
static void match_twins(struct scanner *scanner, struct lap lap, const struct sighting *like,
			struct sector **twins, u32 known)
{
	u32 sighted = count_sighted(lap, like);
	bool unsure = false; /* a sighting that is left over may be of a known sector */

	for (enum reason why = 0; why < REASONS; why++) {
		for (u32 i = 0; i < known; i++) {
			if (is_paired(lap, twins[i]))
				continue;
			/* A file's sectors have only an order, and some may be missing. */
			if (why == ORDER && !scan_progress(scanner, twins[i])->place_ns &&
			    (sighted < known || (sighted > known && sector_is_good(twins[i])))) {
				unsure = true;
				break;
			}
			lap_for_each(lap, sighting) {
				if (sighting->sector || !same_id(sighting, like) ||
				    !supports(scanner, lap, why, sighting, twins[i]))
					continue;
				pair(scanner, sighting, twins[i]);
				break;
			}
		}
	}

	lap_for_each(lap, sighting) {
		if (known >= sighted || sighting->sector || !same_id(sighting, like) ||
		    (unsure && !sighting->data))
			continue;
		scan_add_sector(scanner, sighting);
		known++;
	}
}

static void match_lap(struct scanner *scanner, struct lap lap)
{
	struct sector *twins[IMAGE_SECTORS];

	lap.has_landmarks = find_places(scanner, lap);
	lap_for_each(lap, sighting) {
		u32 known = list_known(scanner->track, sighting, twins);

		/* All sightings of an ID are matched at its first. */
		if (count_sighted((struct lap){ lap.first, sighting }, sighting))
			continue;
		if (known != 1 || count_sighted(lap, sighting) != 1)
			match_twins(scanner, lap, sighting, twins, known);
		else if (!sighting->sector)
			pair(scanner, sighting, twins[0]);
	}
}

/* Give each sighting its sector, which is added if it is new. One in doubt gets none. */
void scan_match(struct scanner *scanner)
{
	struct lap lap = { .end = scanner->sighting };

	if (!scanner->turn_ns && scanner->sightings)
		scanner->turn_ns = scanner->own_ns && scanner->own_ns <= TURN_MAX_NS ?
					   scanner->own_ns :
					   shugart_mode_period(scanner->track->mode);
	while (lap.end < scan_end(scanner)) {
		lap = find_lap(scanner, lap.end);
		match_lap(scanner, lap);
	}
}
