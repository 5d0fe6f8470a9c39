/* SPDX-License-Identifier: GPL-2.0 */
/* Image files by name, and output that appears whole or not at all. */
#ifndef SHUGARTCTL_FILES_H
#define SHUGARTCTL_FILES_H

#include <limits.h>

#include "image/kind.h"
#include "shugartctl/cmd/cmd.h"
#include "common/process.h"

struct source {
	const struct kind *kind;
	struct input input;
	char path[PATH_MAX];
	struct flux_source *flux; /* NULL if the file holds sectors */
	struct image image;
	char note[SHUGART_NOTE_SIZE]; /* on a map that had to be found */
	flux_viewer *view;
	void *context;
};

struct output {
	FILE *file;
	const char *path; /* as the user knows it */
	char target[PATH_MAX]; /* where any symbolic links lead from there */
	bool may_replace;
	struct unfinished temporary;
};

/* source.c */
int source_open(struct source *source, const char *path, struct input_options options);
bool source_includes(const struct source *source, const char *path);
int source_read(struct source *source);
int source_load(struct source *source, const char *path, struct input_options options);
int source_detect(struct source *source);
void source_free(struct source *source);

/* output.c */
int output_check_map(const char *path, const struct kind *kind, const struct shugart_disk_map *map);
bool name_is_taken(const char *path);
int output_open(struct output *output, const char *path, bool may_replace);
int output_commit(struct output *output);
void output_close(struct output *output);

/* merge.c */
int sources_merge(struct source *sources, u32 count);

/* What the command line says of its input files. */
static inline struct input_options stated_options(const struct options *options)
{
	return (struct input_options){ options->format_text ? &options->format : NULL, false,
				       options->disk };
}

#define DEFINE_SOURCE(name) struct source name __attribute__((cleanup(source_free))) = {}
#define DEFINE_OUTPUT(name) struct output name __attribute__((cleanup(output_close))) = {}

#endif
