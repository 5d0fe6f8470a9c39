/* SPDX-License-Identifier: GPL-2.0 */
/* Writers of the kinds of file that shugartctl only reads. */
#ifndef TESTS_MKIMAGE_H
#define TESTS_MKIMAGE_H

#include "image/kind.h"

static inline void put_le(FILE *file, u32 value, u32 bytes)
{
	for (; bytes--; value >>= 8)
		putc((u8)value, file);
}

static inline void put_times(FILE *file, u8 byte, u32 times)
{
	while (times--)
		putc(byte, file);
}

/* td0.c */
void write_td0(FILE *file, const struct image *image);
void write_td0_lzw(FILE *file, const struct image *image);
void write_td0_lzhuf(FILE *file, const struct image *image);

#endif
