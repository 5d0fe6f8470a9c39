/* SPDX-License-Identifier: GPL-2.0 */
/* Lays sectors and gaps out on a track. */
#ifndef SHUGART_TRACK_H
#define SHUGART_TRACK_H

#include "codec/encoder.h"

#define SHUGART_PERIOD_300_NS 200000000
#define SHUGART_PERIOD_360_NS 166666667

/* Below this, a rewritten sector runs into the next on a drive within spec. */
#define SHUGART_GAP3_MIN 8

/* Beside the flags of the UAPI: the data mark is FA for FB, or F9 for F8. */
#define SHUGART_SECTOR_OTHER_MARK 0x80

/* Lengths in bytes. */
struct shugart_gaps {
	bool index_mark;
	u32 lead; /* from the index to the first sector */
	u32 gap3; /* after each sector */
	u32 total; /* one revolution */
};

static inline bool shugart_period_is_360(u32 period_ns)
{
	return period_ns && period_ns < (SHUGART_PERIOD_300_NS + SHUGART_PERIOD_360_NS) / 2;
}

static inline u64 shugart_track_all(const struct shugart_track *track)
{
	return track->sectors ? ~0ULL >> (64 - track->sectors) : 0;
}

static inline bool shugart_id_equal(struct shugart_id a, struct shugart_id b)
{
	return !memcmp(&a, &b, sizeof(a));
}

static inline u8 shugart_flags_mark(u8 flags)
{
	u8 mark = flags & SHUGART_SECTOR_DELETED ? IBM_MARK_DELETED : IBM_MARK_DATA;

	return mark ^ !!(flags & SHUGART_SECTOR_OTHER_MARK);
}

int shugart_track_find(const struct shugart_track *track, struct shugart_id id);
u32 shugart_sector_span(struct shugart_mode mode, u8 size_code);
int shugart_track_gaps(struct shugart_mode mode, u32 sectors, u8 size_code, u32 period_ns,
		       struct shugart_gaps *gaps);
void shugart_track_interleave(struct shugart_track *track, u32 interleave, u32 skew);
void shugart_encode_sector(struct shugart_encoder *encoder, const struct shugart_track *track,
			   u32 slot, const u8 *data);
int shugart_encode_track(struct shugart_encoder *encoder, const struct shugart_track *track,
			 const u8 *data, const struct shugart_gaps *gaps);

#endif
