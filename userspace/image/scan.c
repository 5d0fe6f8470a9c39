// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a track's sectors in whole revolutions of flux. Each revolution's IDs are
 * listed as sightings, those are matched with the sectors of earlier revolutions, and
 * then the data is taken of any sector that is not yet good.
 */
#include "codec/filter.h"
#include "image/scan-state.h"

/* Each pass that is decoded is another chance for a wrong one to get by. */
#define TAKES_MAX 16
#define UNSTRETCHED 30

struct scanner *scanner_create(void)
{
	struct scanner *scanner = must_calloc(1, sizeof(*scanner));

	scanner->likely = shugart_ibm_modes[0];
	return scanner;
}

void scanner_destroy(struct scanner *scanner)
{
	free(scanner);
}

void scanner_begin(struct scanner *scanner, struct track *track)
{
	scanner->track = track;
	scanner->stretch = UNSTRETCHED;
	scanner->turn_ns = 0;
	for (u32 i = 0; i < track->count; i++) {
		scanner->progress[i].place_ns = track->sector[i].at_ns;
		scanner->number_seen[track->sector[i].id.number] = true;
	}
}

static void keep(struct sighting *sighting, const struct shugart_field *field, const u8 *payload,
		 bool good)
{
	struct sector *sector = sighting->sector;

	memcpy(sector->data, payload, sector_bytes(sector));
	sector->flags = shugart_ibm_mark_flags(field->mark) | (good ? 0 : SHUGART_SECTOR_BAD_CRC);
	sector->margin = field->margin;
}

static void take_data(struct scanner *scanner, struct sighting *sighting)
{
	struct sector *sector = sighting->sector;
	struct scan_progress *progress = scan_progress(scanner, sector);
	struct shugart_take take = {
		.mode = sighting->mode,
		.flux = sighting->flux,
		.length = sector_bytes(sector),
	};
	struct shugart_field field;
	bool good;

	if (sector_is_good(sector) || progress->takes++ >= TAKES_MAX ||
	    sector->id.size_code != sector->size_code)
		return;
	scan_move_sector(scanner, sighting);
	sector->at_ns = progress->place_ns;
	if (sighting->data) {
		keep(sighting, &sighting->field, sighting->data, true);
		return;
	}

	if (scanner->recoveries++ >= SCAN_RECOVERIES)
		return;
	if (!progress->attempt)
		progress->attempt = must_calloc(1, sizeof(*progress->attempt));
	take.reach = shugart_ibm_mark_reach(take.mode, take.flux, sighting->missed_ns);
	good = shugart_ibm_recover(&scanner->recovery, progress->attempt, &take, scanner->payload,
				   &field);
	if (field.mark)
		keep(sighting, &field, scanner->payload, good);
	sector->recovered = good;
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

static bool find_mode(struct scanner *scanner, struct shugart_flux flux)
{
	struct shugart_decoder *decoder = &scanner->recovery.decoder;

	if (!shugart_ibm_has_mode(decoder, flux, scanner->likely) &&
	    !shugart_ibm_find_mode(decoder, flux, &scanner->likely))
		return false;
	scanner->track->mode = scanner->likely;
	return true;
}

static void scan(struct scanner *scanner, const struct scan_flux *from, bool in_overlap)
{
	if (!scanner->track->count && !find_mode(scanner, from->flux))
		return;
	scan_find_ids(scanner, from, in_overlap);
	scan_match(scanner);
	take_new_sightings(scanner);
}

static bool skips_a_number(const struct track *track, u16 encoding)
{
	u32 lowest = U8_MAX, highest = 0, numbers = 0;
	bool seen[U8_MAX + 1] = {};

	for (u32 i = 0; i < track->count; i++) {
		u8 number = track->sector[i].id.number;

		if (track->sector[i].mode.encoding != encoding || seen[number])
			continue;
		seen[number] = true;
		numbers++;
		lowest = min_t(u32, lowest, number);
		highest = max_t(u32, highest, number);
	}
	return numbers && highest - lowest >= numbers;
}

/* Is every sector good, with no sign of one whose ID has not been read? */
bool scanner_content(const struct scanner *scanner)
{
	const struct track *track = scanner->track;

	return track_is_complete(track) && !scanner->orphans &&
	       !skips_a_number(track, SHUGART_MFM) && !skips_a_number(track, SHUGART_FM);
}

/* Runts can hide a preamble, and with it a sector that is otherwise sound. */
static void scan_without_runts(struct scanner *scanner, const struct scan_flux *from, u16 *ns)
{
	struct shugart_mode mode = scanner->track->count ? scanner->track->mode :
							   shugart_ibm_modes[0];
	struct scan_flux clean = {
		.flux = { ns, shugart_drop_runts(mode, SHUGART_RUNTS_SINGLE, from->flux, ns) },
		.continuous = from->continuous,
	};

	if (clean.flux.count == from->flux.count)
		return;
	clean.own = shugart_flux_within(clean.flux, scanner->own_ns);
	scan(scanner, &clean, true);
}

static void feed_stretched(struct scanner *scanner, struct scan_flux from)
{
	u16 *stretched __auto_free = NULL;
	u16 *filtered __auto_free = NULL;

	if (scanner->stretch != UNSTRETCHED) {
		stretched = must_calloc(from.flux.count, sizeof(*stretched));
		for (u32 i = 0; i < from.flux.count; i++)
			stretched[i] = min_t(u32, from.flux.ns[i] * scanner->stretch / UNSTRETCHED,
					     SHUGART_NO_PULSE);
		from.flux.ns = stretched;
	}
	scanner->own_ns = shugart_flux_ns(from.flux.ns, from.own);
	scanner->splice_ns = from.continuous ? U32_MAX : scanner->own_ns;

	scan(scanner, &from, false);
	if (!scanner_content(scanner)) {
		filtered = must_calloc(from.flux.count, sizeof(*filtered));
		scan_without_runts(scanner, &from, filtered);
	}
	if (scanner->sightings) {
		scan_expect(scanner, &from);
		take_new_sightings(scanner);
	}
	track_elect_mode(scanner->track);

	scan_for_each(scanner, sighting)
		free(sighting->data);
	scanner->sightings = 0;
}

/*
 * Take one revolution: the first @own intervals of @flux. The rest serve to
 * finish a sector that crosses the index; unless they are @continuous, they may
 * come from elsewhere on the track.
 */
void scanner_feed(struct scanner *scanner, struct shugart_flux flux, u32 own, bool continuous)
{
	/* A disk for 360 rpm may have been captured at 300, or the reverse. */
	static const u8 stretches[] = { UNSTRETCHED, UNSTRETCHED * 300 / 360,
					UNSTRETCHED * 360 / 300 };
	u32 i = 0;

	scanner->bytes = 0;
	scanner->recoveries = 0;
	scanner->id_recoveries = 0;
	scanner->orphans = 0;
	do {
		if (!scanner->track->count)
			scanner->stretch = stretches[i];
		feed_stretched(scanner, (struct scan_flux){ flux, own, continuous });
	} while (!scanner->track->count && ++i < ARRAY_SIZE(stretches));
}

/* Into the order of passing. A sector that has not been seen stays behind the one before it. */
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
	sort_sectors(scanner);
	for (u32 i = 0; i < scanner->track->count; i++) {
		free(scanner->progress[i].attempt);
		scanner->progress[i] = (struct scan_progress){};
	}
}
