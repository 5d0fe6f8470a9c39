/* SPDX-License-Identifier: GPL-2.0 */
/* MacBinary, the wrapping in which a Macintosh's files travel on other systems. */
#ifndef SHUGART_IMAGE_UNPACK_MACBINARY_H
#define SHUGART_IMAGE_UNPACK_MACBINARY_H

#include "image/input.h"

/* The header is one of these, and each fork behind it is padded to a whole number. */
#define MACBINARY_BLOCK 128

u32 macbinary_data_size(const struct input *input);

#endif
