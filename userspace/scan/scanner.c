// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a track's sectors in whole revolutions of flux. Each revolution's IDs are
 * listed as sightings, those are matched with the sectors of earlier revolutions, and
 * then the data is taken of any sector that is not yet sure. Every format is read
 * through its table; one with search operations also gets what search.c and expect.c add.
 */
#include "codec/filter.h"
#include "scan/state.h"

/* Failed passes of a sector that get recovery. Each is a chance for wrong data to pass its CRC. */
#define TAKES_MAX 16
#define SILENT_BYTES 2
#define UNSTRETCHED 3000
/* A Macintosh's own drive turns at 394 to 590 rpm. */
#define MAC_PERIOD_MIN_NS (95 * NSEC_PER_MSEC)
#define MAC_PERIOD_MAX_NS (160 * NSEC_PER_MSEC)
#define MAC_SECTOR_INTERVALS 7000 /* at most, with its gap */

struct scanner *scanner_create(void)
{
	return must_calloc(1, sizeof(struct scanner));
}

/* A track that is recorded for two machines gives IBM's sectors, unless another @format is set. */
void scanner_prefer(struct scanner *scanner, const struct shugart_format *format)
{
	scanner->preferred = format;
}

void scanner_begin(struct scanner *scanner, struct track *track)
{
	scanner->track = track;
	scanner->stretch = UNSTRETCHED;
	scanner->turn_ns = 0;
	scanner->revolution = 0;
	scanner->wraps = false;
	for (u32 i = 0; i < track->count; i++)
		scanner->progress[i].place_ns = track->sector[i].at_ns;
}

/* A drive makes up pulses where a disk has none, so such a stretch of the data is weak too. */
static void note_silence(struct sector *sector, const struct sighting *sighting)
{
	const struct shugart_mode mode = sighting->mode;
	const u32 byte_ns = shugart_bytes_ns(mode, 1);
	const u32 start_ns = data_offset_ns(mode) - shugart_sector_timing(mode, 0).header_ns;
	const u32 end_ns = start_ns + sector_bytes(sector) * byte_ns;
	const struct shugart_flux flux = sighting->rest.flux;

	for (u32 i = 0, ns = 0; i < flux.count && ns < end_ns; ns += flux.ns[i++])
		if (flux.ns[i] >= min_t(u32, SILENT_BYTES * byte_ns, SHUGART_NO_PULSE) &&
		    ns >= start_ns)
			sector_mark_weak(sector, (ns - start_ns) / byte_ns,
					 (ns + flux.ns[i] - start_ns) / byte_ns + 1);
}

static void keep(struct scanner *scanner, struct sighting *sighting, const u8 *payload, bool good)
{
	struct sector *sector = sighting->sector;

	if (checksum_is_weak(sighting->mode)) {
		scan_vote(scanner, sighting, payload);
		return;
	}
	if (!good && sector->flags & SHUGART_SECTOR_BAD_CRC)
		sector_compare_reading(sector, payload);
	if (!good)
		note_silence(sector, sighting);
	memcpy(sector->data, payload, sector_bytes(sector));
	sector->label = sighting->decoded.label;
	sector->flags = sighting->decoded.flags | (good ? 0 : SHUGART_SECTOR_BAD_CRC);
	sector->margin = sighting->decoded.margin;
	sector->recovered = good && !sighting->data;
}

/* One good reading is enough for a sector, unless its readings vote. */
static bool is_wanted(struct scanner *scanner, const struct sighting *sighting)
{
	const struct sector *sector = sighting->sector;

	if (sector->id.size_code != sector->size_code ||
	    (sector_is_good(sector) && !sector->ballot))
		return false;
	return sighting->data || scan_progress(scanner, sector)->takes++ < TAKES_MAX;
}

static void take_data(struct scanner *scanner, struct sighting *sighting)
{
	struct sector *sector = sighting->sector;
	struct scan_progress *progress = scan_progress(scanner, sector);
	enum shugart_step step;

	if (!is_wanted(scanner, sighting))
		return;
	if (!sector_is_good(sector))
		scan_move_sector(scanner, sighting);
	sector->at_ns = progress->place_ns;
	if (sighting->data) {
		keep(scanner, sighting, sighting->data, true);
		return;
	}

	if (scanner->recoveries++ >= SCAN_RECOVERIES)
		return;
	if (!progress->attempt)
		progress->attempt = must_calloc(1, sizeof(*progress->attempt));
	step = shugart_format_for(sighting->mode)
		       ->recover_sector(&scanner->recovery, progress->attempt, &sighting->rest,
					scanner->payload, &sighting->decoded);
	if (sighting->decoded.found)
		keep(scanner, sighting, scanner->payload, step != SHUGART_STEP_NONE);
}

static void take_new_sightings(struct scanner *scanner)
{
	scan_for_each(scanner, sighting) {
		if (!sighting->sector || sighting->taken)
			continue;
		sighting->taken = true;
		take_data(scanner, sighting);
	}
}

static bool has_format(struct scanner *scanner, struct shugart_flux flux,
		       const struct shugart_format *format)
{
	struct shugart_mode mode;

	if (format->search)
		return scan_search_mode(scanner, format, flux);
	if (!format->recognise(&scanner->recovery.decoder, flux, &mode))
		return false;
	scanner->track->mode = mode;
	return true;
}

/* Captures have many unformatted tracks, and to search noise for every format is slow. */
static bool is_blank_on_ibm_disk(const struct scanner *scanner, struct shugart_flux sample)
{
	return scanner->last.kbps && !scanner->seen_others &&
	       shugart_flux_density(sample, SHUGART_PERIOD_300_NS) == SHUGART_DENSITY_NONE;
}

/* Give the track the mode of an ID in @flux. Unless @only is NULL, try just that format. */
static bool find_mode(struct scanner *scanner, struct shugart_flux flux,
		      const struct shugart_format *only)
{
	const struct shugart_flux start = { flux.ns, min_t(u32, flux.count, MAC_SECTOR_INTERVALS) };

	if (only)
		return has_format(scanner, flux, only);
	/* No track has both GCR and MFM, so this spares a search for the others. */
	if (scanner->last.encoding == SHUGART_MAC &&
	    has_format(scanner, start, &shugart_mac_format))
		return true;
	if (scanner->preferred && scanner->preferred != &shugart_ibm_format &&
	    has_format(scanner, flux, scanner->preferred))
		return true;
	if (has_format(scanner, flux, &shugart_ibm_format))
		return true;
	if (is_blank_on_ibm_disk(scanner, start))
		return false;
	for (u32 i = 0; shugart_formats[i]; i++)
		if (shugart_formats[i] != &shugart_ibm_format &&
		    has_format(scanner, flux, shugart_formats[i]))
			return true;
	return false;
}

static void scan(struct scanner *scanner, const struct scan_flux *from,
		 const struct shugart_format *only, bool in_overlap)
{
	if (!scanner->track->count && !find_mode(scanner, from->flux, only))
		return;
	if (scan_search_ops(scanner->track->mode))
		scan_search_ids(scanner, from, in_overlap);
	else
		scan_find_headers(scanner, from);
	scan_match(scanner);
	take_new_sightings(scanner);
}

static bool skips_a_number(const struct track *track, u16 encoding)
{
	u32 lowest = U8_MAX, highest = 0, numbers = 0;
	bool seen[U8_MAX + 1] = {};

	track_for_each(track, sector) {
		u8 number = sector->id.number;

		if (sector->mode.encoding != encoding || seen[number])
			continue;
		seen[number] = true;
		numbers++;
		lowest = min_t(u32, lowest, number);
		highest = max_t(u32, highest, number);
	}
	return numbers && highest - lowest >= numbers;
}

/* Is every sector good beyond doubt, with no sign of one whose ID has not been read? */
bool scanner_content(const struct scanner *scanner)
{
	const struct track *track = scanner->track;

	track_for_each(track, sector)
		if (!ballot_is_settled(sector))
			return false;
	return track_is_complete(track) && !scanner->orphans &&
	       (mode_is_ibm(track->mode) ?
			!skips_a_number(track, SHUGART_MFM) && !skips_a_number(track, SHUGART_FM) :
			!skips_a_number(track, track->mode.encoding));
}

/* Runts can hide a preamble, and with it a sector that is otherwise sound. */
static void scan_without_runts(struct scanner *scanner, const struct scan_flux *from, u16 *ns)
{
	struct shugart_mode mode = scanner->track->count ? scanner->track->mode :
							   shugart_ibm_format.modes[0];
	struct scan_flux clean = {
		.flux = { ns, shugart_drop_runts(mode, SHUGART_RUNTS_SINGLE, from->flux, ns) },
		.continuous = from->continuous,
	};

	if (clean.flux.count == from->flux.count)
		return;
	clean.own = shugart_flux_within(clean.flux, scanner->own_ns);
	scan(scanner, &clean, &shugart_ibm_format, true);
}

static void feed_stretched(struct scanner *scanner, struct scan_flux from,
			   const struct shugart_format *only)
{
	u16 *stretched __auto_free = NULL;
	u16 *filtered __auto_free = NULL;
	bool may_be_ibm;

	if (scanner->stretch != UNSTRETCHED) {
		stretched = must_calloc(from.flux.count, sizeof(*stretched));
		for (u32 i = 0; i < from.flux.count; i++)
			stretched[i] = min_t(u32, from.flux.ns[i] * scanner->stretch / UNSTRETCHED,
					     SHUGART_NO_PULSE);
		from.flux.ns = stretched;
	}
	scanner->own_ns = shugart_flux_ns(from.flux.ns, from.own);
	scanner->splice_ns = from.continuous ? U32_MAX : scanner->own_ns;

	scan(scanner, &from, only, false);
	may_be_ibm = scanner->track->count ? mode_is_ibm(scanner->track->mode) : !only;
	if (may_be_ibm && !scanner_content(scanner)) {
		filtered = must_calloc(from.flux.count, sizeof(*filtered));
		scan_without_runts(scanner, &from, filtered);
	}
	/* A track with no sign of a flaw is searched only once. */
	if (scanner->sightings && scan_search_ops(scanner->track->mode) &&
	    (scanner->revolution == 1 || !scanner_content(scanner))) {
		scan_expect(scanner, &from);
		take_new_sightings(scanner);
	}
	track_elect_mode(scanner->track);

	scan_for_each(scanner, sighting)
		free(sighting->data);
	scanner->sightings = 0;
}

/* A Macintosh's zones are recognised by their rates at 300 rpm, so scale its own drive's flux. */
static bool feed_from_mac_drive(struct scanner *scanner, struct scan_flux from)
{
	const u32 period_ns = shugart_flux_ns(from.flux.ns, from.own);

	if (period_ns < MAC_PERIOD_MIN_NS || period_ns > MAC_PERIOD_MAX_NS)
		return false;
	scanner->stretch = (u64)UNSTRETCHED * SHUGART_PERIOD_300_NS / period_ns;
	feed_stretched(scanner, from, &shugart_mac_format);
	return scanner->track->count;
}

/*
 * Take one revolution: the first @own intervals of @flux. The rest serve to
 * finish a sector that crosses the index; unless they are @continuous, they may
 * come from elsewhere on the track.
 */
void scanner_feed(struct scanner *scanner, struct shugart_flux flux, u32 own, bool continuous)
{
	/* A disk for 360 rpm may have been captured at 300, or the reverse. */
	static const u16 stretches[] = { UNSTRETCHED, UNSTRETCHED * 300 / 360,
					 UNSTRETCHED * 360 / 300 };
	const struct scan_flux from = { flux, own, continuous };
	u32 i = 0;

	scanner->revolution++;
	scanner->bytes = 0;
	scanner->recoveries = 0;
	scanner->id_recoveries = 0;
	scanner->orphans = 0;
	if (!scanner->track->count && feed_from_mac_drive(scanner, from))
		return;
	do {
		if (!scanner->track->count)
			scanner->stretch = stretches[i];
		feed_stretched(scanner, from, NULL);
	} while (!scanner->track->count && ++i < ARRAY_SIZE(stretches));
}

/* The revolution that is fed next is the last, and is continued by the start of the first. */
void scanner_wrap(struct scanner *scanner)
{
	scanner->wraps = true;
}

/* Sort the sectors as they pass the head. One that was not seen stays behind its predecessor. */
static void sort_sectors(struct scanner *scanner)
{
	struct sector *sector = scanner->track->sector;
	u32 place[IMAGE_SECTORS], last = 0;

	for (u32 i = 0; i < scanner->track->count; i++) {
		last = scanner->progress[i].place_ns ?: last;
		place[i] = last;
		for (u32 j = i; j && place[j - 1] > place[j]; j--) {
			swap(place[j - 1], place[j]);
			swap(sector[j - 1], sector[j]);
		}
	}
}

void scanner_end(struct scanner *scanner)
{
	if (scanner->track->count)
		scanner->last = scanner->track->mode;
	scanner->seen_others |= !mode_is_ibm(scanner->last);
	sort_sectors(scanner);
	for (u32 i = 0; i < scanner->track->count; i++) {
		free(scanner->progress[i].attempt);
		scanner->progress[i] = (struct scan_progress){};
	}
	scan_drop_misread_ids(scanner->track);
}
