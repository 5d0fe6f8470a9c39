/* SPDX-License-Identifier: GPL-2.0 */
/* An image file that is being read. Every byte of it may be nonsense. */
#ifndef SHUGART_IMAGE_INPUT_H
#define SHUGART_IMAGE_INPUT_H

#include <stdio.h>

#include "common/error.h"
#include "lib/units.h"

/* What the user has said of a file. */
struct input_options {
	const struct shugart_disk_map *format; /* for a raw image; may be NULL */
	bool format_is_presumed; /* it is the disk's, and the user has stated none */
	u32 disk; /* which of several in the file, from 1; 0 if not said */
};

struct input {
	FILE *file;
	const char *path;
	u64 size;
	u8 head[SHUGART_MAX_TRACK_BYTES]; /* its first bytes; zeros beyond its end */
	struct input_options options;
};

FILE *open_regular(const char *path);
bool same_file(const char *a, const char *b);
bool has_suffix(const char *path, const char *suffixes);

int input_begin(struct input *input, FILE *file, const char *path);
int input_take(struct input *input, void *buffer, size_t size);
int input_read_at(struct input *input, u64 offset, void *buffer, size_t size);
bool input_is_filler_from(struct input *input, u64 offset);
int input_copy(struct input *input, FILE *to);

#define input_has(input, offset, text) (!memcmp((input)->head + (offset), text, sizeof(text) - 1))

#endif
