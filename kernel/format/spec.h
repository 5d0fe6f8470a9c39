/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's map as people write it: "pc-720", or "77x2x26x256,track0=26x128". */
#ifndef SHUGART_FORMAT_SPEC_H
#define SHUGART_FORMAT_SPEC_H

#include "format/disk-map.h"

/* Enough for four layouts whose sectors all differ in size from their neighbours. */
#define SHUGART_SPEC_SIZE 1792

/* A buffer that text is added to, and that cuts off what does not fit. */
struct shugart_text {
	char *buffer;
	u32 size, length;
};

/* The number of a track's first sector, where none is given. */
static inline u8 shugart_spec_first(u16 encoding)
{
	return encoding == SHUGART_MFM || encoding == SHUGART_FM;
}

/* The word for it; empty after the last. */
const char *shugart_spec_encoding(u16 encoding);
__printf(2, 3) void shugart_text_add(struct shugart_text *text, const char *format, ...);
void shugart_spec_spell_out(struct shugart_text *text, const struct shugart_disk_map *map);
void shugart_spec_add(struct shugart_text *text, const struct shugart_disk_map *map);

#endif
