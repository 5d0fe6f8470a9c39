// SPDX-License-Identifier: GPL-2.0
/*
 * A wrong reading can pass a weak checksum. So such a sector keeps all of its readings from flux,
 * and is good only while most of them agree. Each change to them updates its data and flags.
 */
#include "format/reader.h"
#include "scan/state.h"

/* A lost pulse changes one bit, and a checksum seldom overlooks more than a pair of them. */
#define MISREAD_BITS_MAX 8
/* Until the leading reading is this many votes ahead, another revolution is worth taking. */
#define SETTLED_LEAD 2

/* All the readings that have given these bytes. */
struct candidate {
	u8 data[SHUGART_BLOCK_BYTES];
	struct shugart_label label;
	u32 votes; /* 0 if they fail the checksum */
	bool credible; /* one of them also met the format's other rules */
	bool plain; /* one of them met those without recovery */
	u8 margin;
};

struct ballot {
	u32 count;
	u32 votes, against; /* for the leader, and for anything else */
	struct candidate candidate[];
};

/* Do these two sectors' bytes differ no more than a misreading would? */
bool could_be_misread(const u8 *a, const u8 *b)
{
	u32 bits = 0;

	for (u32 i = 0; i < SHUGART_BLOCK_BYTES; i++)
		bits += hweight16(a[i] ^ b[i]);
	return bits <= MISREAD_BITS_MAX;
}

/* Has the @failed reading pulses that @leader may have lost without its checksum changing? */
static bool shows_losses(const struct shugart_format *format, const struct candidate *failed,
			 const struct candidate *leader)
{
	u8 restored[SHUGART_BLOCK_BYTES];

	for (u32 i = 0; i < sizeof(restored); i++)
		restored[i] = leader->data[i] | failed->data[i];
	return memcmp(restored, leader->data, sizeof(restored)) != 0 &&
	       could_be_misread(restored, leader->data) &&
	       format->data_sum(restored, sizeof(restored)) ==
		       format->data_sum(leader->data, sizeof(restored));
}

static void count_votes(struct sector *sector)
{
	const struct shugart_format *format = shugart_format_for(sector->mode);
	struct ballot *ballot = sector->ballot;
	const struct candidate *leader = ballot->candidate, *end = leader + ballot->count;

	for (const struct candidate *at = leader; at < end; at++)
		if (2 * at->votes + at->credible > 2 * leader->votes + leader->credible)
			leader = at;
	ballot->votes = leader->votes;
	ballot->against = 0;
	for (const struct candidate *at = ballot->candidate; at < end && leader->votes; at++) {
		if (at != leader)
			ballot->against += at->votes;
		if (!at->votes && format->blind_to_losses)
			ballot->against += shows_losses(format, at, leader);
	}

	memcpy(sector->data, leader->data, sizeof(leader->data));
	sector->label = leader->label;
	sector->margin = leader->margin;
	sector->flags = 0;
	if (ballot->against && ballot->against >= ballot->votes)
		sector->flags = SECTOR_DISPUTED;
	if (sector->flags || !leader->credible)
		sector->flags |= SHUGART_SECTOR_BAD_CRC;
	sector->recovered = sector_is_good(sector) && (!leader->plain || ballot->against);
}

/* Count a reading. @between_files, a label of zeros matches any, as some files hold none. */
static void add(struct sector *sector, const struct candidate *new, bool between_files)
{
	const u32 label_size = shugart_format_for(sector->mode)->label_size;
	const bool unlabelled = between_files && !memchr_inv(&new->label, 0, label_size);
	const u32 count = sector->ballot ? sector->ballot->count : 0;

	for (u32 i = 0; i < count && new->votes; i++) {
		struct candidate *old = &sector->ballot->candidate[i];

		if (!old->votes || memcmp(old->data, new->data, sizeof(old->data)) != 0)
			continue;
		if (between_files && !unlabelled && !memchr_inv(&old->label, 0, label_size))
			old->label = new->label;
		if (!unlabelled && memcmp(&old->label, &new->label, label_size) != 0)
			continue;
		if (new->credible && !old->credible)
			old->margin = new->margin;
		old->votes += new->votes;
		old->credible |= new->credible;
		old->plain |= new->plain;
		return;
	}
	sector->ballot = must_reallocarray(sector->ballot, 1,
					   sizeof(struct ballot) + (count + 1) * sizeof(*new));
	sector->ballot->candidate[count] = *new;
	sector->ballot->count = count + 1;
}

/* Add what one pass of the sector under the head has given, right or wrong. */
static void ballot_cast(struct sector *sector, const u8 *data,
			const struct shugart_decoded *decoded, bool recovered)
{
	struct candidate reading = {
		.label = decoded->label,
		.votes = decoded->checksum_ok,
		.credible = decoded->good,
		.plain = decoded->good && !recovered,
		.margin = decoded->margin,
	};

	memcpy(reading.data, data, sizeof(reading.data));
	add(sector, &reading, false);
	count_votes(sector);
}

/* A good sector from a file that has no flux counts as one reading. */
static void add_stored(struct sector *sector, const struct sector *stored)
{
	struct candidate reading = {
		.label = stored->label,
		.votes = 1,
		.credible = true,
		.plain = true,
	};

	if (stored->ballot || !sector_is_good(stored))
		return;
	memcpy(reading.data, stored->data, sizeof(reading.data));
	add(sector, &reading, true);
}

/* Add the readings of the same sector in another file. */
void ballot_merge(struct sector *sector, const struct sector *other)
{
	add_stored(sector, sector);
	add_stored(sector, other);
	for (u32 i = 0; other->ballot && i < other->ballot->count; i++)
		add(sector, &other->ballot->candidate[i], true);
	if (sector->ballot)
		count_votes(sector);
}

/* Forget the readings. The sector stays as it is, like one from a file that has no flux. */
void ballot_close(struct sector *sector)
{
	free(sector->ballot);
	sector->ballot = NULL;
}

/* The sector is bad whatever its readings say. It keeps the data that it has. */
void ballot_void(struct sector *sector)
{
	ballot_close(sector);
	sector->flags |= SECTOR_DISPUTED | SHUGART_SECTOR_BAD_CRC;
	sector->recovered = false;
}

/* How many readings have given the sector's data, and passed the checksum. */
u32 ballot_votes(const struct sector *sector)
{
	return sector->ballot ? sector->ballot->votes : 0;
}

/* Is there no need for more readings? A sector that is not voted on needs none. */
bool ballot_is_settled(const struct sector *sector)
{
	return !sector->ballot || sector->ballot->votes >= sector->ballot->against + SETTLED_LEAD;
}

/* A pass just after the index is in the flux of two revolutions, and must vote only once. */
static bool has_voted(const struct scanner *scanner, const struct scan_progress *progress,
		      const struct sighting *sighting)
{
	if (sighting->late)
		return scanner->wraps && progress->voted_at_start;
	return sighting->early && progress->voted_late &&
	       progress->voted_late + 1 == scanner->revolution;
}

void scan_vote(struct scanner *scanner, const struct sighting *sighting, const u8 *data)
{
	struct scan_progress *progress = scan_progress(scanner, sighting->sector);

	if (has_voted(scanner, progress, sighting))
		return;
	ballot_cast(sighting->sector, data, &sighting->decoded, !sighting->data);
	if (!sighting->decoded.checksum_ok)
		return;
	progress->voted_at_start |= sighting->early && scanner->revolution == 1;
	if (sighting->late)
		progress->voted_late = scanner->revolution;
}

/* Are they one sector under two IDs? Its place may be on either side of the index. */
static bool is_alias(const struct sector *a, const struct sector *b)
{
	const u32 period_ns = shugart_mode_period(a->mode);
	const u32 distance_ns = abs((s32)(a->at_ns - b->at_ns));

	return a != b && a->at_ns && b->at_ns && ballot_votes(a) && ballot_votes(b) &&
	       min_t(u32, distance_ns, abs((s32)(period_ns - distance_ns))) <
		       scan_span_ns(a->mode, a->id) / 4 &&
	       !memcmp(a->data, b->data, sector_bytes(a));
}

/* A misread ID makes a second sector in the place of the first. The ID with more votes stays. */
void scan_drop_misread_ids(struct track *track)
{
	for (u32 i = track->count; i--;) {
		struct sector *sector = &track->sector[i];

		for (u32 j = 0; j < track->count && sector->ballot; j++) {
			struct sector *other = &track->sector[j];

			if (!is_alias(sector, other) || ballot_votes(sector) > ballot_votes(other))
				continue;
			if (ballot_votes(sector) < ballot_votes(other)) {
				track_remove(track, i);
				break;
			}
			ballot_void(sector);
			ballot_void(other);
		}
	}
}
