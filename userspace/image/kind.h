/* SPDX-License-Identifier: GPL-2.0 */
/* What the kinds of file are built from. Private to image/. */
#ifndef SHUGART_IMAGE_KIND_H
#define SHUGART_IMAGE_KIND_H

#include "image/image.h"

#define STREAM_NAME "*[0-9][0-9].[01].raw" /* a KryoFlux stream's, for fnmatch() */

/* input.c */
FILE *input_open_sibling(const struct input *input, const char *path);
bool has_suffix(const char *path, const char *suffixes);
int input_read_at(struct input *input, u64 offset, void *buffer, size_t size);
bool input_is_filler_from(struct input *input, u64 offset);
bool input_has_volume(struct input *input, u32 offset, const struct filesystem *fs,
		      struct fs_volume *volume);
bool input_has_cpm(struct input *input, const struct shugart_disk_map *map);

#define input_has(input, offset, text) (!memcmp((input)->head + (offset), text, sizeof(text) - 1))

/* kind.c */
const struct kind *kind_of_input(struct input *input);
bool has_image_suffix(const char *path);

/* unpack/packed.c */
bool input_is_packed(const struct input *input);
int input_unpack(struct input *input);

/* sound-flux.c */
struct flux_source *sound_flux_of(struct flux_source *file, struct image *image);

/* foreign.c */
int refuse_foreign_header(struct input *input);
int refuse_foreign_disk(struct input *input);

/* cell-maker.c */
struct cell_maker;

bool track_crosses_index(const struct track *track);
struct cell_maker *cell_maker_create(struct flux_source *flux, const struct image *image,
				     bool padded);
int cells_make(struct cell_maker *maker, u32 position, u32 head, struct cells *cells);
void cells_mark_weak(struct cell_maker *maker, u32 position, u32 head, const struct cells *cells,
		     u8 *bytes, u8 mark);
void cell_maker_report(const struct cell_maker *maker, const char *title);
void cell_maker_destroy(struct cell_maker *maker);

/* guess/ */
bool raw_size_is_known(const struct input *input);
void raw_drop_tail(struct input *input);
bool raw_has_filesystem(struct input *input);
void raw_warn_of_doubt(const struct input *input, const struct guess *guess);
void guess_grid(struct guess *guess, const char *like, u32 cylinders, u32 heads);
bool guess_by_contents(struct input *input, struct guess *guess);
bool guess_dfs(struct input *input, struct guess *guess);

#endif
