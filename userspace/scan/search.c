// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the IDs in one revolution, for a format that has search operations, as IBM's has.
 * Damaged IDs are recovered, the gaps are searched for the other encoding, and a sector may
 * lie within another.
 */
#include "scan/state.h"

/* Intervals by which the decoder may run past the end of an ID field. */
#define ID_TAIL 24

/* A position in the flux, both as an interval and as a time. It only moves forward. */
struct bookmark {
	u32 interval, ns;
};

/* If @flux has an ID of @format, give the track its mode. The last track's is tried first. */
bool scan_search_mode(struct scanner *scanner, const struct shugart_format *format,
		      struct shugart_flux flux)
{
	struct shugart_decoder *decoder = &scanner->recovery.decoder;

	if (shugart_format_for(scanner->likely) != format)
		scanner->likely = format->modes[0];
	if (!format->search->has_mode(decoder, flux, scanner->likely) &&
	    !format->recognise(decoder, flux, &scanner->likely))
		return false;
	scanner->track->mode = scanner->likely;
	return true;
}

/*
 * How long after an ID that ends at interval @end its data mark may come. If the flux jumps
 * before the format's limit, a mark beyond the jump may be another sector's.
 */
static u32 mark_reach_ns(const struct scan_flux *from, struct shugart_mode mode, u32 end)
{
	const u32 limit = shugart_sector_timing(mode, 0).mark_limit_ns;
	const struct shugart_flux flux = shugart_flux_from(from->flux, end);
	const u32 count = from->own - min(from->own, end);

	if (from->continuous || count > shugart_flux_within(flux, limit) ||
	    end - min_t(u32, end, ID_TAIL) > from->own)
		return limit;
	return min(limit, shugart_flux_ns(flux.ns, count));
}

/* Note an ID that starts at @at_ns and ends before interval @end. Returns NULL if there are too many. */
struct sighting *scan_note_id(struct scanner *scanner, const struct scan_flux *from,
			      struct shugart_mode mode, struct shugart_id id, u32 at_ns, u32 end)
{
	const struct shugart_sector_flux rest = {
		.mode = mode,
		.flux = shugart_flux_from(from->flux, end),
		.missed_ns = shugart_sector_timing(mode, 0).mark_limit_ns -
			     mark_reach_ns(from, mode, end),
		.header.id = id,
	};
	struct sighting *sighting = scan_add_sighting(scanner, rest, at_ns);

	if (!sighting || id.size_code > IMAGE_SIZE_CODE_MAX)
		return sighting;
	if (scan_read_plainly(scanner, sighting))
		sighting->end_ns += sighting->data ?
					    shugart_flux_ns(rest.flux.ns, sighting->decoded.end) :
					    scan_span_ns(mode, id);
	return sighting;
}

static bool is_listed(struct scanner *scanner, struct shugart_mode mode, u32 at_ns)
{
	u32 header_ns = shugart_sector_timing(mode, 0).header_ns;

	scan_for_each(scanner, sighting)
		if (llabs((s64)sighting->at_ns - at_ns) < header_ns / 2)
			return true;
	return false;
}

/* List the IDs in @mode that start between @mark and interval @last. */
static void walk(struct scanner *scanner, const struct scan_flux *from, struct shugart_mode mode,
		 struct bookmark mark, u32 last)
{
	const struct shugart_search_ops *search = scan_search_ops(mode);
	const struct shugart_flux flux = from->flux;
	u32 cursor = mark.interval, sound_until = 0;
	struct shugart_found_field field;

	while (search->next_field(&scanner->recovery,
				  scanner->id_recoveries < SCAN_ID_RECOVERIES ?
					  &scanner->id_attempt :
					  NULL,
				  mode, flux, last, &cursor, &field)) {
		struct sighting *sighting;

		scanner->id_recoveries += field.doubtful;
		/* A mark inside good data is no sign of a lost sector. */
		scanner->orphans += field.stray && (field.has_id || field.start >= sound_until);
		if (!field.has_id)
			continue;
		mark.ns += shugart_flux_ns(flux.ns + mark.interval, field.start - mark.interval);
		mark.interval = field.start;
		cursor = field.end + shugart_flux_within(shugart_flux_from(flux, field.end),
							 mark_reach_ns(from, mode, field.end));

		/* The flux after the index may be fed again, and no pass may vote twice. */
		if (is_listed(scanner, mode, mark.ns) ||
		    (field.start >= from->own + SHUGART_PREAMBLE_FLUX &&
		     scan_find_sector(scanner, mode, field.id)))
			continue;
		sighting = scan_note_id(scanner, from, mode, field.id, mark.ns, field.end);
		if (!sighting || !sighting->data)
			continue;
		sound_until = max(sound_until, field.end + sighting->decoded.end);
		/* Only data with marks in it can hold another sector. */
		if (!sighting->decoded.holds_marks)
			cursor = field.end + sighting->decoded.end;
	}
}

static void move_to(struct bookmark *mark, struct shugart_flux flux, u32 ns)
{
	const u32 count = shugart_flux_within(shugart_flux_from(flux, mark->interval),
					      ns - min(ns, mark->ns));

	mark->ns += shugart_flux_ns(flux.ns + mark->interval, count);
	mark->interval += count;
}

/* Recovery could find an ID in noise, so first a plain ID must show that @mode is in use. */
static bool may_have(struct scanner *scanner, struct shugart_mode mode, struct shugart_flux flux)
{
	track_for_each(scanner->track, sector)
		if (sector->mode.encoding == mode.encoding)
			return true;
	return scan_search_ops(mode)->has_mode(&scanner->recovery.decoder, flux, mode);
}

/* Look for @mode wherever no sector has been sighted, up to interval @last. */
static void walk_gaps(struct scanner *scanner, const struct scan_flux *from,
		      struct shugart_mode mode, u32 last)
{
	struct shugart_flux heads = { from->flux.ns, last };
	struct {
		u32 at_ns, end_ns;
	} covered[SCAN_SIGHTINGS + 1];
	struct bookmark mark = {};
	u32 count = 0;

	/* Copy the sightings' times, as the list changes on the way. */
	scan_for_each(scanner, sighting) {
		covered[count].at_ns = sighting->at_ns;
		covered[count++].end_ns = sighting->end_ns;
	}
	covered[count].at_ns = U32_MAX;
	covered[count].end_ns = U32_MAX;

	for (u32 i = 0; i <= count; i++) {
		struct bookmark gap = mark;
		struct shugart_flux flux = from->flux;

		move_to(&mark, heads, covered[i].at_ns);
		flux.count = min(flux.count, mark.interval + SHUGART_ID_FLUX);
		if (may_have(scanner, mode, shugart_flux_from(flux, gap.interval)))
			walk(scanner, from, mode, gap, mark.interval);
		move_to(&mark, heads, covered[i].end_ns);
	}
}

/* Add to the list of sightings. If @in_overlap, new sectors are looked for there too. */
void scan_search_ids(struct scanner *scanner, const struct scan_flux *from, bool in_overlap)
{
	u32 last = in_overlap ? from->flux.count :
				min(from->flux.count, from->own + SHUGART_PREAMBLE_FLUX);
	struct shugart_mode mode = scanner->track->mode;

	walk(scanner, from, mode, (struct bookmark){}, last);
	walk_gaps(scanner, from, scan_search_ops(mode)->other_mode(mode), last);
}
