// SPDX-License-Identifier: GPL-2.0
/*
 * Finds sectors whose IDs do not decode. The other sectors say which ID to expect where, and the
 * flux there must bear that out: a place alone never names a sector.
 */
#include "scan/state.h"

/* A known sector's place predicts those of up to this many numbers above and below it. */
#define NUMBERS_MAX 3
/* Pairs of sectors that must agree on the distance from one number to the next. */
#define PAIRS_MIN 2
/* A distance on the track may take a 32nd more or less time than it did elsewhere. */
#define SPEED_TOLERANCE 32
#define SLACK_BYTES 8

struct expectation {
	struct shugart_mode mode;
	struct shugart_id id;
	u32 place_ns;
	u32 distance_ns; /* from the nearest place that was measured */
};

/* When @expected passes in this revolution, by the nearest sighting. False if it does not. */
static bool find_time(struct scanner *scanner, struct expectation *expected, u32 *at_ns)
{
	u32 nearest = U32_MAX;

	scan_for_each(scanner, sighting) {
		s32 offset = scan_offset(scanner, sighting->place_ns, expected->place_ns);
		s64 ns = (s64)sighting->at_ns + offset;

		if (sighting->at_ns >= scanner->splice_ns || ns < 0 || ns >= scanner->own_ns ||
		    abs(offset) >= nearest)
			continue;
		nearest = abs(offset);
		*at_ns = ns;
	}
	if (nearest == U32_MAX)
		return false;
	expected->distance_ns += nearest;
	return true;
}

static bool is_vacant(struct scanner *scanner, u32 at_ns, u32 span_ns)
{
	scan_for_each(scanner, sighting)
		if (at_ns + span_ns / 2 > sighting->at_ns &&
		    at_ns < max(sighting->end_ns, sighting->at_ns + span_ns / 2))
			return false;
	return true;
}

/* How many intervals end within @ns. Every track is searched past its last sector, so count back. */
static u32 count_until(const struct scanner *scanner, const struct scan_flux *from, u32 ns)
{
	u32 count = from->own;

	if (ns < scanner->own_ns - scanner->own_ns / 8)
		return shugart_flux_within(from->flux, ns);
	for (u32 end_ns = scanner->own_ns; end_ns > ns;)
		end_ns -= from->flux.ns[--count];
	return count;
}

/* Returns the new sighting, or NULL. */
static struct sighting *look_for(struct scanner *scanner, const struct scan_flux *from,
				 struct expectation expected)
{
	u32 span_ns = scan_span_ns(expected.mode, expected.id);
	u32 at_ns = 0, slack_ns, first, end;
	struct sighting *sighting;
	struct shugart_flux flux;

	if (!find_time(scanner, &expected, &at_ns) || !is_vacant(scanner, at_ns, span_ns))
		return NULL;
	slack_ns = shugart_bytes_ns(expected.mode, SLACK_BYTES) +
		   min(expected.distance_ns / SPEED_TOLERANCE, span_ns / 4);
	first = count_until(scanner, from, at_ns - min(at_ns, slack_ns));
	flux = shugart_flux_from(from->flux, first);
	end = scan_search_ops(expected.mode)
		      ->match_id(expected.mode, expected.id, flux,
				 shugart_flux_within(flux, 2 * slack_ns));
	if (!end)
		return NULL;

	sighting = scan_note_id(scanner, from, expected.mode, expected.id, at_ns, first + end);
	if (sighting)
		sighting->place_ns = expected.place_ns;
	return sighting;
}

/* The time from a sector like @like to that with the next number; 0 if there is no rule. */
static u32 find_interleave(struct scanner *scanner, const struct sector *like)
{
	u32 tolerance = scan_span_ns(like->mode, like->id) / 8;
	u32 step[IMAGE_SECTORS], count = 0, most = PAIRS_MIN - 1, best = 0;

	for (u32 i = 0; i < scanner->track->count; i++) {
		const struct sector *sector = &scanner->track->sector[i], *next;
		struct shugart_id id = like->id;
		u32 from = scanner->progress[i].place_ns, to;

		id.number = sector->id.number;
		if (!sector_answers_to(sector, like->mode, id))
			continue;
		id.number++;
		next = scan_find_sector(scanner, like->mode, id);
		to = next ? scan_progress(scanner, next)->place_ns : 0;
		if (from && to)
			step[count++] = scan_place(scanner, (s64)to - from);
	}

	for (u32 i = 0; i < count; i++) {
		u32 alike = 0;

		for (u32 j = 0; j < count; j++)
			alike += abs(scan_offset(scanner, step[i], step[j])) < tolerance;
		if (alike > most) {
			most = alike;
			best = step[i];
		}
	}
	return best;
}

static bool place_is_known(struct scanner *scanner, const struct expectation *expected)
{
	u32 span_ns = scan_span_ns(expected->mode, expected->id);

	for (u32 i = 0; i < scanner->track->count; i++) {
		u32 place = scanner->progress[i].place_ns;

		if (place && abs(scan_offset(scanner, place, expected->place_ns)) < span_ns / 2)
			return true;
	}
	return false;
}

/* Look for the numbers above (@way is 1) or below (-1) that of @known, while they are unseen. */
static void extrapolate(struct scanner *scanner, const struct scan_flux *from,
			const struct sector *known, int way)
{
	struct expectation expected = {
		.mode = known->mode,
		.id = known->id,
		.place_ns = scan_progress(scanner, known)->place_ns,
	};
	u32 step_ns = 0;

	for (u32 i = 0; i < NUMBERS_MAX && expected.id.number != (way > 0 ? U8_MAX : 0); i++) {
		struct sighting *sighting;
		struct sector *sector;

		expected.id.number += way;
		sector = scan_find_sector(scanner, expected.mode, expected.id);
		if (sector && (sector_is_good(sector) || scan_progress(scanner, sector)->place_ns))
			return;
		step_ns = step_ns ?: find_interleave(scanner, known);
		if (!step_ns)
			return;
		expected.place_ns = scan_place(scanner, expected.place_ns + (s64)way * step_ns);
		expected.distance_ns += abs(scan_offset(scanner, 0, step_ns));
		if (place_is_known(scanner, &expected))
			continue;
		sighting = look_for(scanner, from, expected);
		if (!sighting)
			continue;
		if (sector) {
			sighting->sector = sector;
			scan_progress(scanner, sector)->place_ns = sighting->place_ns;
		} else {
			scan_add_sector(scanner, sighting);
		}
	}
}

/* Add a sighting, with its sector, for each missing ID that is found where it should be. */
void scan_expect(struct scanner *scanner, const struct scan_flux *from)
{
	struct track *track = scanner->track;

	/* The track grows on the way, and each find is a guide to the next. */
	for (u32 i = 0; i < track->count; i++) {
		struct sector *sector = &track->sector[i];
		struct expectation expected = { sector->mode, sector->id,
						scanner->progress[i].place_ns };
		struct sighting *sighting;

		if (!expected.place_ns)
			continue;
		sighting = sector_is_good(sector) ? NULL : look_for(scanner, from, expected);
		if (sighting)
			sighting->sector = sector;
		extrapolate(scanner, from, sector, 1);
		extrapolate(scanner, from, sector, -1);
	}
}
