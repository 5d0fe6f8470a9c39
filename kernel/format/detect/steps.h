/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The detector's steps. Each goes by the evidence so far, in which a track that has
 * not been looked at is empty. The first such track to be asked for becomes the
 * need, and the rest of that run's conclusions are thrown away.
 */
#ifndef SHUGART_FORMAT_DETECT_STEPS_H
#define SHUGART_FORMAT_DETECT_STEPS_H

#include "format/detect/detect.h"

/* No format has fewer, so these cylinders are never left over from an earlier one. */
#define SHUGART_OUTER_CYLINDERS 35
/* Far enough in to tell single from double stepping. */
#define NEAR_POSITION 2
/* Tried when the outer tracks, which wear most, have nothing. */
#define LAST_RESORT_POSITION 20
/* Past most damage to the outer tracks, and still on every disk. */
#define FAR_POSITION 30

/* Amiga and Macintosh disks come in few shapes, so their tracks need no vote. */
static inline bool shugart_shape_is_fixed(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_AMIGA || mode.encoding == SHUGART_MAC;
}

static inline bool shugart_cylinders_are_customary(u32 count)
{
	return count == SHUGART_OUTER_CYLINDERS || count == 77 || count >= SHUGART_LONG_DRIVE ||
	       (count >= SHUGART_SHORT_DRIVE && count <= SHUGART_WIDE_CYLINDERS);
}

static inline void shugart_detect_note(struct shugart_detector *detector,
				       enum shugart_finding finding)
{
	detector->result.findings |= BIT(finding);
}

static inline bool shugart_detect_noted(const struct shugart_detector *detector,
					enum shugart_finding finding)
{
	return detector->result.findings & BIT(finding);
}

/* ask.c */
const struct shugart_sample *shugart_detect_ask(struct shugart_detector *detector, u32 position,
						u32 head, enum shugart_look look);
const struct shugart_sample *shugart_detect_sample(const struct shugart_detector *detector,
						   u32 cylinder, u32 head);
bool shugart_detect_data(struct shugart_detector *detector, u32 position, u32 head,
			 struct shugart_track_data *data);
u32 shugart_detect_head(const struct shugart_detector *detector, u32 side);

/* fixed.c */
bool shugart_detect_fixed(struct shugart_detector *detector);

/* layout.c */
void shugart_detect_vote(struct shugart_detector *detector, u32 head);
void shugart_detect_cylinder0(struct shugart_detector *detector, u32 side);

/* lost.c */
void shugart_vote_start_at(struct shugart_vote *vote, u32 first);
void shugart_detect_restore_first(struct shugart_detector *detector, struct shugart_vote *vote);
void shugart_detect_restore_outer(struct shugart_detector *detector, u32 head);
void shugart_detect_restore_last(struct shugart_detector *detector);
void shugart_detect_restore_cylinder0(struct shugart_detector *detector,
				      struct shugart_track_layout *own,
				      const struct shugart_track_layout *usual);

/* sides.c */
void shugart_detect_sides(struct shugart_detector *detector);

/* claim.c */
void shugart_detect_read_claim(struct shugart_detector *detector);
bool shugart_detect_claim_fits(const struct shugart_detector *detector);
u32 shugart_detect_claimed_cylinders(const struct shugart_detector *detector);
void shugart_detect_weigh_claim(struct shugart_detector *detector);
void shugart_detect_missing_side(struct shugart_detector *detector);

/* fat.c */
struct shugart_fat_check {
	u32 faults;
	bool has_files;
};

struct shugart_fat_check shugart_detect_check_fat(struct shugart_detector *detector, u32 heads,
						  u32 sectors, bool follow_files);
bool shugart_detect_fat_end_fits(struct shugart_detector *detector, u32 heads, u32 sectors);

/* cylinders.c */
u32 shugart_detect_last_seen(const struct shugart_detector *detector);
void shugart_detect_cylinders(struct shugart_detector *detector, bool tidy);

#endif
