/* SPDX-License-Identifier: GPL-2.0 */
/* simdisk works on one disk, which it has as a map, as an image and as a surface. */
#ifndef TESTS_SIMDISK_H
#define TESTS_SIMDISK_H

#include <err.h>
#include <stdio.h>

#include "../../sim/surface.h"
#include "format/disk-map.h"
#include "format/format.h"

enum {
	INTERLEAVE,
	SKEW,
	ROTATE,
	HOLES,
	BAD_CRC,
	NO_DATA,
	NO_ID,
	NO_SYNC,
	UNFORMATTED,
	RPM_360,
	NO_INDEX_MARK,
	DELETED,
	OTHER_MARKS,
	GAP,
	FOREIGN,
	TWIN,
	OVER,
	STRAY,
	FROM,
	TO,
	SCRATCH,
	DEAD,
	TIGHT,
	SCATTER,
	LABELS,
	FORMAT_BYTE,
	SETTINGS
};

enum listing { LIST_BAD, LIST_IDS, LIST_PLACES, LIST_LABELS };

/* main.c */
extern u32 setting[SETTINGS];
extern struct shugart_disk_map map;
extern u32 period_ns;
extern u8 image[SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES];

/* surface.c */
extern struct sim_surface surface;

void magnetise(const struct shugart_track_map *track, struct shugart_flux flux);
struct shugart_flux sense(const struct shugart_track_map *track, u32 quarter_turns);
bool is_unchanged(u32 number, const struct sim_surface *old);

/* make.c */
void make_track(u32 number);

/* read.c */
int read_track(u32 number, enum listing listing);

/* scp.c */
void from_scp(const char *path);
void count_turns(const char *path);
void to_scp(const char *path, const struct sim_surface *old);

#endif
