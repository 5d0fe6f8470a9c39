/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the rest of a file through either of Teledisk's methods of compression. */
#ifndef SHUGART_IMAGE_UNPACK_H
#define SHUGART_IMAGE_UNPACK_H

#include "common/error.h"

enum compression { COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_LZHUF };

/* The first member of each method's own state. It is freed with free(). */
struct unpacker {
	FILE *file;
	int (*next)(struct unpacker *unpacker); /* a byte, or EOF */
};

struct unpacker *unpacker_create(FILE *file, enum compression compression);
int unpack(struct unpacker *unpacker, void *buffer, size_t size);

#endif
