/* SPDX-License-Identifier: GPL-2.0 */
/* What people type: formats, like "pc-720" or "77x2x26x256,track0=26x128"; numbers; drives. */
#ifndef SHUGART_COMMON_SPEC_H
#define SHUGART_COMMON_SPEC_H

#include "format/named.h"
#include "format/spec.h"

const char *spec_parse(const char *text, struct shugart_disk_map *map);
char *spec_print(const struct shugart_disk_map *map, char text[SHUGART_SPEC_SIZE]);
bool parse_number(const char *text, u32 limit, u32 *value);
int drive_number(const char *name);

struct spec_buffer {
	char text[SHUGART_SPEC_SIZE];
};

/* The text of @map, in a buffer that lasts until the end of the block. */
#define spec_of(map) spec_print(map, ((struct spec_buffer){}).text)

#endif
