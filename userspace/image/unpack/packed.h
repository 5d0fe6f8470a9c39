/* SPDX-License-Identifier: GPL-2.0 */
/* Images in gzip and zip files. */
#ifndef SHUGART_IMAGE_UNPACK_PACKED_H
#define SHUGART_IMAGE_UNPACK_PACKED_H

#include "image/kind.h"

/* Unpacks up to @size more bytes. Returns how many, 0 at the end, or fails. */
typedef int unpack_fn(void *packed, void *buffer, u32 size);

int input_add_member(struct input *input, const char *name, unpack_fn *unpack, void *packed);
int unpack_gzip(struct input *input);
int unpack_zip(struct input *input);

#endif
