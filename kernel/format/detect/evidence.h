/* SPDX-License-Identifier: GPL-2.0 */
/* What has been seen of a disk whose shape is to be found. */
#ifndef SHUGART_FORMAT_DETECT_EVIDENCE_H
#define SHUGART_FORMAT_DETECT_EVIDENCE_H

#include "format/disk-map.h"

/* The most tracks whose data the detector asks for. */
#define SHUGART_CONTENTS_MAX 8

/* How closely a track has been looked at. Each includes those before it. */
enum shugart_look {
	SHUGART_LOOK_NONE,
	SHUGART_LOOK_GLANCE, /* two IDs in the expected mode, or a short time without them */
	SHUGART_LOOK_IDS, /* every ID, in whatever mode */
	SHUGART_LOOK_DATA,
};

/* The IDs of one track. */
struct shugart_sample {
	u8 look; /* enum shugart_look */
	u8 cylinder; /* that most of them name */
	bool has_others; /* some name another track, or a sector that is too large */
	u8 other_number; /* of one of those */
	struct shugart_track_layout layout; /* the rest; a number may come twice */
};

/* The data of one track. */
struct shugart_contents {
	struct shugart_track_map track;
	u64 good;
	u8 data[SHUGART_MAX_TRACK_BYTES];
};

/* How far the head may go, as numbers of positions. */
struct shugart_reach {
	u8 sure; /* the drive has these */
	u8 tries; /* it may have these, which are worth trying a step or two at a time */
	u8 limit; /* it must never be taken beyond these */
	u8 heads; /* 0 if that is not known */
	bool is_file; /* so there is nothing beyond @sure to be missed */
};

struct shugart_evidence {
	struct shugart_reach reach;
	struct shugart_sample sample[SHUGART_MAX_CYLINDERS][2]; /* by position and head */
	u32 kept;
	struct shugart_contents contents[SHUGART_CONTENTS_MAX];
};

void shugart_evidence_init(struct shugart_evidence *evidence, struct shugart_reach reach);
void shugart_evidence_add(struct shugart_evidence *evidence, enum shugart_look look,
			  const struct shugart_track_map *track);
bool shugart_evidence_recall(struct shugart_evidence *evidence,
			     const struct shugart_evidence *known, enum shugart_look look,
			     u32 position, u32 head);
struct shugart_contents *shugart_evidence_room(struct shugart_evidence *evidence);
const struct shugart_contents *shugart_evidence_contents(const struct shugart_evidence *evidence,
							 u32 position, u32 head);

#endif
