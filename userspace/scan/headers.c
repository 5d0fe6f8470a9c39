// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the headers in one revolution, with any data that reads plainly, by the
 * operations of the track's format alone. That suits a format with weak checksums.
 */
#include "scan/state.h"

/* Look this many headers' lengths past the index, for one that needs the flux before it. */
#define LATE_HEADERS 4
#define COUNTING_GAIN 48

/* Note a header that starts at @at_ns. Later sightings move up. Returns NULL if there are too many. */
struct sighting *scan_add_sighting(struct scanner *scanner, struct shugart_sector_flux rest,
				   u32 at_ns)
{
	struct sighting *sighting = scan_end(scanner);

	if (scanner->sightings == SCAN_SIGHTINGS)
		return NULL;
	scanner->sightings++;
	for (; sighting > scanner->sighting && sighting[-1].at_ns > at_ns; sighting--)
		*sighting = sighting[-1];
	rest.size = shugart_sector_bytes(min_t(u8, rest.header.id.size_code, IMAGE_SIZE_CODE_MAX));
	*sighting = (struct sighting){
		.id = rest.header.id,
		.mode = rest.mode,
		.at_ns = at_ns,
		.end_ns = at_ns,
		.rest = rest,
	};
	return sighting;
}

/*
 * Where two revolutions meet, a few cells may be lost or doubled, and in data that repeats
 * itself a parity may not show that. If sectors have no gaps, the next header does: it
 * must be a whole number of bytes after this one.
 */
static bool slips(struct scanner *scanner, const struct shugart_sector_flux *rest, u32 span_ns)
{
	struct shugart_decoder *decoder = &scanner->recovery.decoder;
	struct shugart_flux flux = { rest->flux.ns,
				     shugart_flux_within(rest->flux, span_ns + span_ns / 4) };
	struct shugart_pll pll = { U32_MAX / (rest->header.cell_ns ?: 1), rest->header.phase,
				   COUNTING_GAIN };
	struct shugart_header next;
	u32 cursor = 0, cells = 0;

	if (!shugart_format_for(rest->mode)->find_header(decoder, rest->mode, flux, &cursor, &next))
		return false;
	flux.count = cursor;
	shugart_separate(&pll, flux, U32_MAX, &decoder->runs);
	for (u32 i = 0; i < decoder->runs.count; i++)
		cells += decoder->runs.cells[i];
	return cells % SHUGART_CELLS_PER_BYTE;
}

/* Cut off a sector's flux where the revolutions join badly, so that two sectors never mix. */
static void mind_seam(struct scanner *scanner, const struct scan_flux *from,
		      struct sighting *sighting, u32 end)
{
	const struct shugart_timing timing =
		shugart_sector_timing(sighting->mode, sighting->id.size_code);

	if (end > from->own ||
	    sighting->at_ns + timing.header_ns + timing.latest_end_ns <= scanner->own_ns)
		return;
	if (!from->continuous ||
	    (!timing.min_gap_ns && slips(scanner, &sighting->rest, timing.span_ns)))
		sighting->rest.flux.count = from->own - end;
}

/* The sighting gets its data if that is good. Returns false if no data field was decoded at all. */
bool scan_read_plainly(struct scanner *scanner, struct sighting *sighting)
{
	const struct shugart_sector_flux *rest = &sighting->rest;

	if (scanner->bytes > SCAN_BYTES)
		return false;
	scanner->bytes += rest->size;
	if (shugart_format_for(rest->mode)
		    ->decode_sector(&scanner->recovery.decoder, rest, scanner->payload,
				    &sighting->decoded))
		return false;
	if (sighting->decoded.good)
		sighting->data = memcpy(must_calloc(1, rest->size), scanner->payload, rest->size);
	return true;
}

/* Add to the list of sightings. */
void scan_find_headers(struct scanner *scanner, const struct scan_flux *from)
{
	struct shugart_sector_flux rest = { .mode = scanner->track->mode };
	const struct shugart_format *format = shugart_format_for(rest.mode);
	const u32 header_ns = shugart_sector_timing(rest.mode, 0).header_ns;
	u32 cursor = 0, timed = 0, ns = 0;

	while (format->find_header(&scanner->recovery.decoder, rest.mode, from->flux, &cursor,
				   &rest.header)) {
		struct sighting *sighting;

		ns += shugart_flux_ns(from->flux.ns + timed, cursor - timed);
		timed = cursor;
		if (ns > scanner->own_ns + (from->continuous ? LATE_HEADERS * header_ns : 0))
			return;
		rest.flux = shugart_flux_from(from->flux, cursor);
		sighting = scan_add_sighting(scanner, rest, ns - min(ns, header_ns));
		if (!sighting)
			return;
		sighting->late = cursor > from->own;
		sighting->early = ns <= 2 * LATE_HEADERS * header_ns;
		mind_seam(scanner, from, sighting, cursor);
		scan_read_plainly(scanner, sighting);
	}
}
