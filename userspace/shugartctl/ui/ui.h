/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands show: results, progress, the sector map and pictures. */
#ifndef SHUGARTCTL_UI_H
#define SHUGARTCTL_UI_H

#include "common/process.h"
#include "common/sectors.h"
#include "common/spec.h"

enum health { HEALTH_NONE, HEALTH_GOOD, HEALTH_WEAK, HEALTH_RECOVERED, HEALTH_BAD, HEALTHS };

/* json.c prints one document. @key is NULL at the top and inside arrays. */
void json_open(const char *key, char bracket);
void json_close(void);
void json_close_to(FILE *file);
void json_abandon(void);
void json_string(const char *key, const char *text);
void json_number(const char *key, double number);
void json_boolean(const char *key, bool value);

/* sector-map.c */
extern const char *const health_names[HEALTHS];
enum health sector_health(const struct sector *sector);
const struct sector *track_nth(const struct track *track, u32 rank);
u32 map_draw(FILE *out, const struct image *image, struct extent extent, u32 rows);

/* ask.c */
bool can_ask(void);
bool ask_yes(const char *question);

/* progress.c */
void progress_show(struct progress *progress);

/* report.c */
struct outcome {
	const char *verb; /* past tense */
	const struct image *image;
	const struct shugart_disk_map *map; /* may be NULL */
	const char *file; /* may be NULL */
	const char *bad_word; /* what a flawed sector is called */
	const char *note; /* the detector's; may be NULL */
	u32 missing; /* sectors that the image does not even have */
	u32 lost; /* sectors that it had, and that the output cannot hold */
	const struct hurts *hurts; /* may be NULL */
};

void report_fields(const struct outcome *outcome);
int report(bool json, const struct outcome *outcome);

/* hurts.c */
void hurts_print(const struct hurts *hurts);
void hurts_to_json(const struct hurts *hurts);

/* findings.c: what a check of the board has found, one subject at a time. */
enum verdict { FINE, NOTE, FAULT };

struct findings {
	bool json;
	u32 faults;
};

void findings_begin(struct findings *findings, bool json);
__printf(4, 5) void finding(struct findings *findings, enum verdict verdict, const char *subject,
			    const char *format, ...);
int findings_end(struct findings *findings, const char *configuration);

/* analysis.c: where a disk's flux intervals lie, by length and over the revolution. */
#define BIN_NS 50
#define BINS 280 /* up to 14 us; the last has all that are longer */
#define SLICES 200 /* into which a revolution is cut */

struct spectrum {
	u32 period_ns;
	u16 count[SLICES][BINS];
};

struct analysis {
	const struct image *image;
	struct spectrum *track[IMAGE_CYLINDERS][2];
	u64 histogram[BINS];
	u32 bins; /* how many of them are worth showing */
	u32 cylinder, head; /* the track to show */
};

void analysis_view(void *context, u32 cylinder, u32 head, const struct turn *turn);
void analysis_conclude(struct analysis *analysis);
void analysis_free(struct analysis *analysis);

/* svg.c */
void svg_draw(FILE *out, const struct analysis *analysis, const char *title);

/* transcript.c: a folder in which commands are run, with a log of all that they and the user say. */
#define ANSWER_SIZE 256

struct transcript {
	struct output output;
	char folder[PATH_MAX];
	int folder_fd;
	FILE *log;
};

int transcript_begin(struct transcript *transcript, const char *archive, bool may_replace);
__printf(2, 3) void transcript_say(struct transcript *transcript, const char *format, ...);
/* Returns false if the input has ended, or the user has interrupted. */
bool transcript_ask(struct transcript *transcript, const char *question, char answer[ANSWER_SIZE]);
/* Runs shugartctl, with @words ended by NULL. Returns its exit status. */
int transcript_run(struct transcript *transcript, const char *const *words);
/* Keeps what the shell script prints in @file, and not on the screen. */
void transcript_collect(struct transcript *transcript, const char *file, const char *script);
int transcript_pack(struct transcript *transcript);

#endif
