// SPDX-License-Identifier: GPL-2.0
/* Finds a track's sectors in whole revolutions of flux. */
#include "codec/filter.h"
#include "format/ibm/decode.h"
#include "image/scan.h"

/* Each pass that is decoded is another chance for a wrong one to get by. */
#define TAKES_MAX 16
/* Bounds the work on flux that is made of nothing but marks. */
#define RECOVERIES_PER_TURN 128
/* Of an ID field's preamble, in intervals. */
#define LOOK_BACK 128
/* Intervals by which the decoder may run past the end of an ID field. */
#define ID_TAIL 24
#define UNSTRETCHED 30

struct progress {
	u32 takes;
	struct shugart_attempt *attempt;
};

struct scanner {
	struct track *track;
	struct shugart_mode likely; /* that of the last track */
	struct progress progress[IMAGE_SECTORS];
	u32 stretch; /* in 30ths: what this track's intervals are multiplied by */
	u32 splice; /* the interval at which the flux jumps; U32_MAX if it does not */
	u32 recoveries, id_recoveries;
	u32 orphans; /* in the last revolution: fields with no good ID */
	struct shugart_recovery recovery;
	struct shugart_attempt id_attempt;
	u8 payload[SHUGART_FIELD_MAX];
};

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
}

static void keep(struct sector *sector, const struct shugart_field *field, const u8 *payload,
		 bool good)
{
	memcpy(sector->data, payload, sector_bytes(sector));
	sector->flags = good ? 0 : SHUGART_SECTOR_BAD_CRC;
	if (shugart_ibm_mark_is_deleted(field->mark))
		sector->flags |= SHUGART_SECTOR_DELETED;
	sector->margin = field->margin;
}

/*
 * A data mark beyond a splice may be another sector's. So an ID that ends at
 * @end counts as that much further from its data as the splice is near.
 */
static u32 handicap_ns(const struct scanner *scanner, struct shugart_flux flux, u32 end)
{
	struct shugart_mode mode = scanner->track->mode;
	u32 limit = shugart_bytes_ns(mode, shugart_ibm_framing(mode)->mark_limit);
	u32 count = scanner->splice - min(scanner->splice, end);

	if (count > shugart_ibm_mark_reach(mode, flux, 0) ||
	    end - min_t(u32, end, ID_TAIL) > scanner->splice)
		return 0;
	return limit - min(limit, shugart_flux_ns(flux.ns, count));
}

/* Returns how many intervals of @flux need not be searched for more IDs. */
static u32 read_data(struct scanner *scanner, struct sector *sector, struct shugart_flux flux,
		     u32 end)
{
	u32 missed_ns = handicap_ns(scanner, flux, end);
	struct progress *progress = &scanner->progress[sector - scanner->track->sector];
	struct shugart_take take = {
		.mode = scanner->track->mode,
		.flux = flux,
		.reach = shugart_ibm_mark_reach(scanner->track->mode, flux, missed_ns),
		.length = sector_bytes(sector),
	};
	struct shugart_field field;
	bool good;

	if (sector_is_good(sector) || progress->takes++ >= TAKES_MAX ||
	    sector->id.size_code != sector->size_code)
		return take.reach;
	if (!shugart_ibm_read_data(&scanner->recovery.decoder, take.mode, flux, missed_ns,
				   scanner->payload, take.length, &field) &&
	    shugart_field_good(&field)) {
		keep(sector, &field, scanner->payload, true);
		return field.end;
	}

	if (scanner->recoveries++ >= RECOVERIES_PER_TURN)
		return take.reach;
	if (!progress->attempt)
		progress->attempt = must_calloc(1, sizeof(*progress->attempt));
	good = shugart_ibm_recover(&scanner->recovery, progress->attempt, &take, scanner->payload,
				   &field);
	if (field.mark)
		keep(sector, &field, scanner->payload, good);
	sector->recovered = good;
	return take.reach;
}

/* Read the field at @start as an ID; *@end is set to the interval after it. */
static bool read_id(struct scanner *scanner, struct shugart_flux flux,
		    struct shugart_ibm_start start, struct shugart_id *id, u32 *end)
{
	struct shugart_mode mode = scanner->track->mode;
	u32 back = min_t(u32, start.at, LOOK_BACK);
	struct shugart_take take = {
		.mode = mode,
		.flux = shugart_flux_from(flux, start.at - back),
		.reach = min(back + 16, flux.count - start.at + back),
		.length = IBM_ID_BYTES,
		.is_id = true,
	};
	struct shugart_field field = {};
	bool good = shugart_ibm_read_id(&scanner->recovery.decoder, mode, flux, start, id, &field);

	*end = field.end;
	if (good)
		return true;
	scanner->orphans += !!field.mark;
	if (shugart_ibm_mark_is_data(field.mark) ||
	    scanner->id_recoveries++ >= 4 * RECOVERIES_PER_TURN)
		return false;
	/* One pass never comes to a vote, so the tally need not be cleared. */
	scanner->id_attempt.candidates = 0;
	scanner->id_attempt.tally.ballots = 0;
	if (!shugart_ibm_recover(&scanner->recovery, &scanner->id_attempt, &take, (u8 *)id, &field))
		return false;
	/* The filters renumber the intervals, so find the end by time. */
	*end = start.at +
	       shugart_flux_within(shugart_flux_from(flux, start.at),
				   shugart_bytes_ns(mode, shugart_ibm_framing(mode)->mark +
								  IBM_ID_BYTES + IBM_CRC_BYTES +
								  1));
	return true;
}

static void scan(struct scanner *scanner, struct shugart_flux flux, u32 own)
{
	struct shugart_flux heads = { flux.ns, min(flux.count, own + LOOK_BACK) };
	struct track *track = scanner->track;
	u32 cursor = 0, timed = 0, ns = 0;
	struct shugart_ibm_start start;

	while (shugart_ibm_find_start(track->mode, heads, &cursor, &start)) {
		struct sector *sector;
		struct shugart_id id;
		u32 end;

		if (!read_id(scanner, flux, start, &id, &end))
			continue;
		sector = track_find(track, id);
		if (!sector) {
			sector = track_add(track, id, min_t(u8, id.size_code, IMAGE_SIZE_CODE_MAX));
			if (!sector)
				continue;
			ns += shugart_flux_ns(flux.ns + timed, start.at - timed);
			timed = start.at;
			sector->at_ns = ns;
		}
		cursor = end + read_data(scanner, sector, shugart_flux_from(flux, end), end);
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

/* Is every sector good, with no sign of one whose ID has not been read? */
bool scanner_content(const struct scanner *scanner)
{
	const struct track *track = scanner->track;
	u32 lowest = U8_MAX, highest = 0;

	for (u32 i = 0; i < track->count; i++) {
		if (!sector_is_good(&track->sector[i]))
			return false;
		lowest = min_t(u32, lowest, track->sector[i].id.number);
		highest = max_t(u32, highest, track->sector[i].id.number);
	}
	return track->count && !scanner->orphans && highest - lowest < track->count;
}

/* Runts can hide a preamble, and with it a sector that is otherwise sound. */
static void scan_without_runts(struct scanner *scanner, struct shugart_flux flux, u32 own)
{
	u16 *ns __auto_free = must_calloc(flux.count, sizeof(*ns));
	struct shugart_mode mode = scanner->track->count ? scanner->track->mode :
							   shugart_ibm_modes[0];
	struct shugart_flux clean = {
		ns,
		shugart_drop_runts(mode, SHUGART_RUNTS_SINGLE, flux, ns),
	};
	u32 known = scanner->track->count, takes[IMAGE_SECTORS];

	if (clean.count == flux.count || (!known && !find_mode(scanner, clean)))
		return;
	/* Known sectors have been through this filter already. */
	for (u32 i = 0; i < known; i++) {
		takes[i] = scanner->progress[i].takes;
		scanner->progress[i].takes = TAKES_MAX;
	}
	if (scanner->splice != U32_MAX)
		scanner->splice =
			shugart_flux_within(clean, shugart_flux_ns(flux.ns, scanner->splice));
	scan(scanner, clean, clean.count);
	for (u32 i = 0; i < known; i++)
		scanner->progress[i].takes = takes[i];
	/* That scan went on into the next revolution. */
	for (u32 i = known; i < scanner->track->count; i++)
		scanner->track->sector[i].at_ns %= max(shugart_flux_ns(flux.ns, own), 1U);
}

static void feed_stretched(struct scanner *scanner, struct shugart_flux flux, u32 own, u32 splice)
{
	u16 *ns __auto_free = NULL;

	if (scanner->stretch != UNSTRETCHED) {
		ns = must_calloc(flux.count, sizeof(*ns));
		for (u32 i = 0; i < flux.count; i++)
			ns[i] = min_t(u32, flux.ns[i] * scanner->stretch / UNSTRETCHED,
				      SHUGART_NO_PULSE);
		flux.ns = ns;
	}
	scanner->splice = splice;
	if (scanner->track->count || find_mode(scanner, flux))
		scan(scanner, flux, own);
	if (!scanner_content(scanner))
		scan_without_runts(scanner, flux, own);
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

	scanner->recoveries = 0;
	scanner->id_recoveries = 0;
	scanner->orphans = 0;
	do {
		if (!scanner->track->count)
			scanner->stretch = stretches[i];
		feed_stretched(scanner, flux, own, continuous ? U32_MAX : own);
	} while (!scanner->track->count && ++i < ARRAY_SIZE(stretches));
}

static int by_time(const void *a, const void *b)
{
	const struct sector *first = a, *second = b;

	return (first->at_ns > second->at_ns) - (first->at_ns < second->at_ns);
}

void scanner_end(struct scanner *scanner)
{
	struct track *track = scanner->track;

	for (u32 i = 0; i < track->count; i++) {
		free(scanner->progress[i].attempt);
		scanner->progress[i] = (struct progress){};
	}
	qsort(track->sector, track->count, sizeof(*track->sector), by_time);
}
