/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds a disk's shape, for the driver and for shugartctl alike. It does no I/O: it
 * says which track it needs next, and starts over once that is in the evidence.
 *
 *	shugart_evidence_init(&detector->evidence, reach);
 *	while (!shugart_detect(detector))
 *		look at detector->need, and shugart_evidence_add() what is there;
 *
 * docs/formats.md has the rules.
 */
#ifndef SHUGART_FORMAT_DETECT_DETECT_H
#define SHUGART_FORMAT_DETECT_DETECT_H

#include "format/detect/evidence.h"
#include "format/detect/filesystem.h"

/* What a user should know about a shape. describe.c has the words. */
enum shugart_finding {
	SHUGART_FOUND_SIDE_DISOWNED,
	SHUGART_FOUND_SIDE_LEFTOVER,
	SHUGART_FOUND_SIDE_MIRRORED,
	SHUGART_FOUND_SIDE_MISSING,
	SHUGART_FOUND_SECTORS_DISOWNED,
	SHUGART_FOUND_SECTORS_MISSING,
	SHUGART_FOUND_COPIED_IMAGE,
	SHUGART_FOUND_TRACKS_DISAGREE,
	SHUGART_FOUND_TRACKS_LEFTOVER,
	SHUGART_FOUND_DEAD_END,
	SHUGART_FOUND_EARLY_END,
	SHUGART_FOUND_END_NOT_TRIED,
	SHUGART_FOUND_END_OUT_OF_REACH,
	SHUGART_FOUND_STRAYS,
	SHUGART_FINDINGS
};

struct shugart_need {
	enum shugart_look look;
	u8 position, head;
	/* For a glance. */
	struct shugart_mode mode;
	u8 size_code;
	u32 margin_ns; /* by which it may be shorter than a revolution */
};

struct shugart_detected {
	struct shugart_disk_map map; /* no cylinders if the IDs add up to nothing */
	struct shugart_disk_map other; /* the next likeliest; no cylinders if there is none */
	struct shugart_claim claim;
	u32 findings; /* a bit for each enum shugart_finding */
	struct shugart_id stray; /* the first of SHUGART_FOUND_STRAYS, with its physical head */
	bool is_xdf; /* which no map can describe, so @map has no cylinders */
	bool conflict; /* the evidence also supports another shape, so writing is not safe */
	bool end_unchecked; /* the cylinder after the last can be reached, but was not looked at */
	u8 positions, heads; /* what the drive has turned out to have */
};

/* What the tracks of one side add up to. */
struct shugart_vote {
	struct shugart_track_layout layout; /* no sectors if there is no such track */
	u64 holes; /* its sectors that no track has shown */
	u8 voters;
	u8 fewest, most; /* sectors, going by those that nearly every track has, or that any has */
	bool close; /* a somewhat different majority would give another layout */
	bool inner_differs; /* the innermost tracks have a sector that the outer ones lack */
};

struct shugart_detector {
	struct shugart_evidence evidence;
	struct shugart_need need;
	struct shugart_detected result;

	/* Working space. */
	struct shugart_vote vote[2], spare_vote;
	struct shugart_track_layout trial;
	u8 outer[SHUGART_MAX_SIZE_CODE + 1][256], anywhere[SHUGART_MAX_SIZE_CODE + 1][256];
	bool unsettled; /* more tracks are worth looking at */
};

bool shugart_detect(struct shugart_detector *detector);
void shugart_detect_describe(const struct shugart_detected *result, const char *how_to_state,
			     char note[SHUGART_NOTE_SIZE]);

#endif
