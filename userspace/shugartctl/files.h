/* SPDX-License-Identifier: GPL-2.0 */
/* Image files by name, and output that appears whole or not at all. */
#ifndef SHUGARTCTL_FILES_H
#define SHUGARTCTL_FILES_H

#include <limits.h>

#include "image/scan.h"
#include "shugartctl/ctl.h"

enum file_kind { FILE_IMG, FILE_IMD, FILE_SCP };

struct source {
	enum file_kind kind;
	struct image image;
	struct shugart_disk_map map; /* of a raw image, or as found */
	char note[SHUGART_NOTE_SIZE]; /* on a map that had to be found */
	flux_viewer *view;
	void *context;
};

struct output {
	FILE *file;
	char temporary[PATH_MAX];
};

int file_kind(const char *path, enum file_kind *kind);
bool same_file(const char *a, const char *b);
int source_load(struct source *source, const char *path, const struct shugart_disk_map *format);
int source_detect(struct source *source);
void source_free(struct source *source);
int output_open(struct output *output, const char *path);
int output_commit(struct output *output, const char *path);
void output_abandon(struct output *output);

#define DEFINE_SOURCE(name) struct source name __attribute__((cleanup(source_free))) = {}
#define DEFINE_OUTPUT(name) struct output name __attribute__((cleanup(output_abandon))) = {}

#endif
