/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the rest of a file through either of Teledisk's methods of compression. */
#ifndef SHUGART_IMAGE_UNPACK_UNPACK_H
#define SHUGART_IMAGE_UNPACK_UNPACK_H

#include "common/error.h"

/* The first member of each method's own state. It is freed with free(). */
struct unpacker {
	FILE *file;
	int (*next)(struct unpacker *unpacker); /* a byte, or EOF */
};

struct unpacker *plain_create(FILE *file);
struct unpacker *lzw_create(FILE *file);
struct unpacker *lzhuf_create(FILE *file);
int unpack(struct unpacker *unpacker, void *buffer, size_t size);

#endif
