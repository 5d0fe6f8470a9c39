// SPDX-License-Identifier: GPL-2.0
/* Gives each pass of a sector with a weak checksum one vote, on its data and on its ID. */
#include "scan/state.h"

/* A pass just after the index is in the flux of two revolutions. */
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
