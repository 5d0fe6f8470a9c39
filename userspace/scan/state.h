/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a scanner. Private to scan/. */
#ifndef SHUGART_SCAN_STATE_H
#define SHUGART_SCAN_STATE_H

#include "scan/scan.h"

/* Limits for each revolution. They bound the work on flux that is nothing but marks. */
#define SCAN_SIGHTINGS (2 * IMAGE_SECTORS)
#define SCAN_RECOVERIES 128
#define SCAN_ID_RECOVERIES (4 * SCAN_RECOVERIES)
#define SCAN_BYTES (4 * IMAGE_TRACK_BYTES)

/* What is being scanned: the flux that was fed, or a filtered copy. */
struct scan_flux {
	struct shugart_flux flux;
	u32 own; /* intervals up to the next index */
	bool continuous; /* the intervals after those follow with no jump */
};

/* One pass of a sector's ID under the head. */
struct sighting {
	struct shugart_id id;
	struct shugart_mode mode;
	u32 at_ns, end_ns; /* in this revolution; @end_ns is as far as it was read */
	struct shugart_sector_flux rest; /* what follows the ID */
	struct shugart_decoded decoded;
	u8 *data; /* NULL unless the plain decoder has read it */
	bool late; /* it starts after the index, so the next revolution may show it again */
	bool early; /* it is so near the start that the revolution before may have shown it */

	u32 place_ns; /* @at_ns, as the track's first revolution would have it */
	struct sector *sector; /* NULL while it is not known which this is */
	bool taken; /* this pass has been used for its sector */
};

/* What is kept for a sector from one revolution to the next. */
struct scan_progress {
	u32 place_ns; /* 0 for a sector from a file, until it has been seen */
	u32 takes;
	bool voted_at_start; /* it has voted by an early sighting in revolution 1 */
	u32 voted_late; /* the last revolution in which it voted by a late sighting, or 0 */
	struct shugart_attempt *attempt;
};

struct scanner {
	const struct shugart_format *preferred; /* on a track that has two; may be NULL */
	struct shugart_mode likely; /* the mode of the last track that was searched, to try first */
	struct shugart_mode last; /* the mode of the last track with sectors; zero at first */
	bool seen_others; /* some track so far was not in IBM's format */

	struct track *track;
	struct scan_progress progress[IMAGE_SECTORS];
	u32 stretch; /* in 3000ths: what this track's intervals are multiplied by */
	u32 turn_ns; /* the best estimate of a revolution */

	/* The last revolution. */
	u32 revolution; /* counted from 1 */
	bool wraps; /* the flux after it is that of the first */
	u32 own_ns;
	u32 splice_ns; /* where the flux jumps; U32_MAX if it does not */
	u32 sightings;
	struct sighting sighting[SCAN_SIGHTINGS]; /* in order of time */
	u32 bytes, recoveries, id_recoveries;
	u32 orphans; /* fields with no good ID */

	struct shugart_recovery recovery;
	struct shugart_attempt id_attempt;
	u8 payload[SHUGART_FIELD_MAX];
};

#define scan_for_each(scanner, each) \
	for (struct sighting *each = (scanner)->sighting; each < scan_end(scanner); each++)

static inline struct sighting *scan_end(struct scanner *scanner)
{
	return scanner->sighting + scanner->sightings;
}

static inline struct scan_progress *scan_progress(struct scanner *scanner,
						  const struct sector *sector)
{
	return &scanner->progress[sector - scanner->track->sector];
}

static inline const struct shugart_search_ops *scan_search_ops(struct shugart_mode mode)
{
	return shugart_format_for(mode)->search;
}

/* Has @sector this ID? Rates are ignored, as a file's sector may come from another drive. */
static inline bool sector_answers_to(const struct sector *sector, struct shugart_mode mode,
				     struct shugart_id id)
{
	return sector->mode.encoding == mode.encoding && shugart_id_equal(sector->id, id);
}

/* From the start of a sector to the end of its data, unless its ID claims an absurd size. */
static inline u32 scan_span_ns(struct shugart_mode mode, struct shugart_id id)
{
	return shugart_sector_timing(mode, id.size_code).span_ns;
}

/* The place on the track that lies @ns from the index. It is never 0. */
static inline u32 scan_place(const struct scanner *scanner, s64 ns)
{
	return (ns % scanner->turn_ns + scanner->turn_ns) % scanner->turn_ns ?: 1;
}

/* How far place @to lies after @from, by the shorter way round. */
static inline s32 scan_offset(const struct scanner *scanner, u32 from, u32 to)
{
	u32 half = scanner->turn_ns / 2;

	return (s32)(scan_place(scanner, (s64)to - from + half) - half);
}

/* headers.c */
struct sighting *scan_add_sighting(struct scanner *scanner, struct shugart_sector_flux rest,
				   u32 at_ns);
bool scan_read_plainly(struct scanner *scanner, struct sighting *sighting);
void scan_find_headers(struct scanner *scanner, const struct scan_flux *from);

/* search.c */
bool scan_search_mode(struct scanner *scanner, const struct shugart_format *format,
		      struct shugart_flux flux);
struct sighting *scan_note_id(struct scanner *scanner, const struct scan_flux *from,
			      struct shugart_mode mode, struct shugart_id id, u32 at_ns, u32 end);
void scan_search_ids(struct scanner *scanner, const struct scan_flux *from, bool in_overlap);

/* match.c */
struct sector *scan_find_sector(const struct scanner *scanner, struct shugart_mode mode,
				struct shugart_id id);
void scan_add_sector(struct scanner *scanner, struct sighting *sighting);
void scan_move_sector(struct scanner *scanner, const struct sighting *sighting);
void scan_match(struct scanner *scanner);

/* ballot.c, for formats with weak checksums */
void scan_vote(struct scanner *scanner, const struct sighting *sighting, const u8 *data);
void scan_drop_misread_ids(struct track *track);

/* expect.c, for formats with search operations */
void scan_expect(struct scanner *scanner, const struct scan_flux *from);

#endif
