/* SPDX-License-Identifier: GPL-2.0 */
/* What the whole-disk commands show: progress, a sector map, and the result. */
#ifndef SHUGARTCTL_REPORT_H
#define SHUGARTCTL_REPORT_H

#include "common/sectors.h"
#include "shugartctl/cmd/cmd.h"

enum health { HEALTH_NONE, HEALTH_GOOD, HEALTH_WEAK, HEALTH_RECOVERED, HEALTH_BAD, HEALTHS };

struct extent {
	u32 cylinders, heads, sectors;
};

/* map.c */
extern const char *const health_names[HEALTHS];
enum health sector_health(const struct sector *sector);
const struct sector *track_nth(const struct track *track, u32 rank);
void image_extent(const struct image *image, struct extent *extent);
u32 map_draw(FILE *out, const struct image *image, struct extent extent, u32 rows);

/* progress.c */
struct progress {
	const char *verb;
	const struct image *image;
	struct extent extent;
	u32 total;
	bool live;
	double began;
	u32 lines;
};

double seconds(void);
void progress_begin(struct progress *progress, const struct options *options);
void progress_show(struct progress *progress, u32 done);

/* report.c */
struct outcome {
	const char *verb; /* past tense */
	const struct image *image;
	const struct shugart_disk_map *map; /* may be NULL */
	const char *file; /* likewise */
	const char *bad_word; /* what a flawed sector is called */
	const char *note; /* the detector's; may be NULL */
	u32 missing; /* sectors that the image does not even have */
	u32 lost; /* that it had, and the output cannot hold */
};

void warn_of_shape(const char *note);
void report_fields(const struct outcome *outcome);
int report(const struct options *options, const struct outcome *outcome);

#endif
