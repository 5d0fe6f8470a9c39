/* SPDX-License-Identifier: GPL-2.0 */
/* What format a raw image is in. docs/files.md has the rules. */
#ifndef SHUGART_IMAGE_GUESS_H
#define SHUGART_IMAGE_GUESS_H

#include "format/disk-map.h"
#include "image/input.h"

struct guess {
	struct shugart_disk_map map; /* no cylinders if there is none */
	bool may_be_short; /* its kind customarily ends with the last sector in use */
	bool sides_in_turn; /* all of side 0 comes before side 1 */
	u32 used[2]; /* bytes that the files of each side's filesystem reach to; 0 if unknown */
	bool one_filesystem; /* then @used[0] counts through both sides */
	const char *doubt; /* why the format may be another; NULL if the contents settle it */
};

/* guess.c */
bool raw_size_is_known(const struct input *input);
bool raw_has_filesystem(struct input *input);
int raw_guess(struct input *input, struct guess *guess);
void raw_warn_of_doubt(const struct input *input, const struct guess *guess);

/* guess-contents.c */
void guess_grid(struct guess *guess, const char *like, u32 cylinders, u32 heads);
bool guess_by_contents(struct input *input, struct guess *guess);
u32 boot_sector_bytes(const struct input *input);
bool boot_sector_agrees(const struct input *input, const struct shugart_disk_map *map);

/* guess-amiga-mac.c */
bool starts_like_amiga(const struct input *input);
bool guess_amiga(struct input *input, struct guess *guess);
bool guess_amiga_by_suffix(struct input *input, struct guess *guess);
bool guess_mac(struct input *input, struct guess *guess);

/* guess-dfs.c */
bool guess_dfs(struct input *input, struct guess *guess);

#endif
