// SPDX-License-Identifier: GPL-2.0
/*
 * Lists IBM's IDs in one revolution, with any data that reads plainly. Their CRC is strong
 * enough for more than a format's table offers: damaged IDs are recovered, the gaps are
 * searched for the other encoding, and a sector may lie within another.
 */
#include "format/ibm/decode.h"
#include "scan/state.h"

/* Of an ID field's preamble, in intervals. */
#define LOOK_BACK 128
/* Intervals by which the decoder may run past the end of an ID field. */
#define ID_TAIL 24
/* Intervals that are added up at once on the way to a time. */
#define STRIDE 256

/* A point in some flux that only moves forward. */
struct bookmark {
	u32 interval, ns;
};

/* If @flux has an ID, give the track its mode. */
bool scan_ibm_find_mode(struct scanner *scanner, struct shugart_flux flux)
{
	struct shugart_decoder *decoder = &scanner->recovery.decoder;

	if (!scanner->likely.kbps)
		scanner->likely = shugart_ibm_modes[0];
	if (!shugart_ibm_has_mode(decoder, flux, scanner->likely) &&
	    !shugart_ibm_find_mode(decoder, flux, &scanner->likely))
		return false;
	scanner->track->mode = scanner->likely;
	return true;
}

/*
 * A data mark beyond a splice may be another sector's. So an ID that ends at
 * @end counts as that much further from its data as the splice is near.
 */
static u32 handicap_ns(const struct scan_flux *from, struct shugart_mode mode, u32 end)
{
	struct shugart_flux flux = shugart_flux_from(from->flux, end);
	u32 limit = shugart_bytes_ns(mode, shugart_ibm_framing(mode)->mark_limit);
	u32 count = from->own - min(from->own, end);

	if (from->continuous || count > shugart_ibm_mark_reach(mode, flux, 0) ||
	    end - min_t(u32, end, ID_TAIL) > from->own)
		return 0;
	return limit - min(limit, shugart_flux_ns(flux.ns, count));
}

static void read_plainly(struct scanner *scanner, struct sighting *sighting)
{
	struct shugart_field field = {};
	u32 length;

	if (sighting->id.size_code > IMAGE_SIZE_CODE_MAX || scanner->bytes > SCAN_BYTES)
		return;
	length = shugart_sector_bytes(sighting->id.size_code);
	scanner->bytes += length;
	if (shugart_ibm_read_data(&scanner->recovery.decoder, sighting->mode, sighting->rest.flux,
				  sighting->rest.missed_ns, scanner->payload, length, &field))
		return;
	sighting->end_ns += scan_span_ns(sighting->mode, sighting->id);
	if (!shugart_field_good(&field))
		return;
	sighting->end_ns = sighting->at_ns + shugart_flux_ns(sighting->rest.flux.ns, field.end);
	sighting->decoded = (struct shugart_decoded){
		.flags = shugart_ibm_mark_flags(field.mark),
		.margin = field.margin,
		.end = field.end,
	};
	sighting->holds_marks = field.has_marks;
	sighting->data = memcpy(must_calloc(1, length), scanner->payload, length);
}

/* Note an ID that starts at @at_ns and ends before interval @end. Returns NULL if there are too many. */
struct sighting *scan_ibm_add_sighting(struct scanner *scanner, const struct scan_flux *from,
				       struct shugart_mode mode, struct shugart_id id, u32 at_ns,
				       u32 end)
{
	const struct shugart_sector_flux rest = {
		.mode = mode,
		.flux = shugart_flux_from(from->flux, end),
		.missed_ns = handicap_ns(from, mode, end),
		.header.id = id,
	};
	struct sighting *sighting = scan_add_sighting(scanner, rest, at_ns);

	if (sighting)
		read_plainly(scanner, sighting);
	return sighting;
}

/* Read the field at @start as an ID; *@end is set to the interval after it. */
static bool read_id(struct scanner *scanner, struct shugart_mode mode, struct shugart_flux flux,
		    struct shugart_ibm_start start, struct shugart_id *id, u32 *end)
{
	u32 back = min_t(u32, start.at, LOOK_BACK);
	struct shugart_take take = {
		.mode = mode,
		.flux = shugart_flux_from(flux, start.at - back),
		.reach = min(back + 16, flux.count - start.at + back),
		.length = IBM_ID_BYTES,
		.is_id = true,
	};
	u32 bytes = shugart_ibm_framing(mode)->mark + IBM_ID_BYTES + IBM_CRC_BYTES + 1;
	struct shugart_field field = {};
	bool good = shugart_ibm_read_id(&scanner->recovery.decoder, mode, flux, start, id, &field);

	*end = field.end;
	if (good)
		return true;
	scanner->orphans += !!field.mark;
	if (shugart_ibm_mark_is_data(field.mark) || scanner->id_recoveries++ >= 4 * SCAN_RECOVERIES)
		return false;
	/* One pass never comes to a vote, so the tally need not be cleared. */
	scanner->id_attempt.candidates = 0;
	scanner->id_attempt.tally.ballots = 0;
	if (!shugart_ibm_recover(&scanner->recovery, &scanner->id_attempt, &take, (u8 *)id, &field))
		return false;
	/* The filters renumber the intervals, so find the end by time. */
	*end = start.at + shugart_flux_within(shugart_flux_from(flux, start.at),
					      shugart_bytes_ns(mode, bytes));
	return true;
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
	struct shugart_flux flux = from->flux, heads = { flux.ns, last };
	u32 cursor = mark.interval, sound_until = 0;
	struct shugart_ibm_start start;

	while (shugart_ibm_find_start(mode, heads, &cursor, &start)) {
		u32 orphans = scanner->orphans, end;
		struct sighting *sighting;
		struct shugart_id id;

		if (!read_id(scanner, mode, flux, start, &id, &end)) {
			/* A mark inside good data is no sign of a lost sector. */
			if (start.at < sound_until)
				scanner->orphans = orphans;
			continue;
		}
		mark.ns += shugart_flux_ns(flux.ns + mark.interval, start.at - mark.interval);
		mark.interval = start.at;
		cursor = end + shugart_ibm_mark_reach(mode, shugart_flux_from(flux, end),
						      handicap_ns(from, mode, end));

		/* The overlap may be fed again, and no pass may vote twice. */
		if (is_listed(scanner, mode, mark.ns) ||
		    (start.at >= from->own + LOOK_BACK && scan_find_sector(scanner, mode, id)))
			continue;
		sighting = scan_ibm_add_sighting(scanner, from, mode, id, mark.ns, end);
		if (!sighting || !sighting->data)
			continue;
		sound_until = max(sound_until, end + sighting->decoded.end);
		/* Only data with marks in it can hold another sector. */
		if (!sighting->holds_marks)
			cursor = end + sighting->decoded.end;
	}
}

/* FM and MFM that one controller writes have the same density. */
static struct shugart_mode other_encoding(struct shugart_mode mode)
{
	if (mode.encoding == SHUGART_FM)
		return (struct shugart_mode){ mode.kbps * 2, SHUGART_MFM };
	return (struct shugart_mode){ mode.kbps / 2, SHUGART_FM };
}

static void move_to(struct bookmark *mark, struct shugart_flux flux, u32 ns)
{
	u32 count;

	/* Adding up a block is far quicker than comparing at each of its intervals. */
	while (mark->interval + STRIDE <= flux.count) {
		const u32 stride_ns = shugart_flux_ns(flux.ns + mark->interval, STRIDE);

		if (stride_ns > ns - min(ns, mark->ns))
			break;
		mark->ns += stride_ns;
		mark->interval += STRIDE;
	}
	count = shugart_flux_within(shugart_flux_from(flux, mark->interval),
				    ns - min(ns, mark->ns));
	mark->ns += shugart_flux_ns(flux.ns + mark->interval, count);
	mark->interval += count;
}

/* Recovery could find an ID in noise, so a plain one must show that @mode is here at all. */
static bool may_have(struct scanner *scanner, struct shugart_mode mode, struct shugart_flux flux)
{
	for (u32 i = 0; i < scanner->track->count; i++)
		if (scanner->track->sector[i].mode.encoding == mode.encoding)
			return true;
	return shugart_ibm_has_mode(&scanner->recovery.decoder, flux, mode);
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

	/* A copy, as the list changes on the way. */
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
void scan_ibm_find_ids(struct scanner *scanner, const struct scan_flux *from, bool in_overlap)
{
	u32 last = in_overlap ? from->flux.count : min(from->flux.count, from->own + LOOK_BACK);
	struct shugart_mode mode = scanner->track->mode;

	walk(scanner, from, mode, (struct bookmark){}, last);
	walk_gaps(scanner, from, other_encoding(mode), last);
}
