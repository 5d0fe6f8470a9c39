// SPDX-License-Identifier: GPL-2.0
/* Recognises a gzip or zip file, and takes the image out of it. */
#include "image/unpack/packed.h"

static bool is_gzip(const struct input *input)
{
	return input_has(input, 0, "\x1f\x8b\x08");
}

/* A disk may have had an archive written straight to it, so a disk's size needs the suffix too. */
bool input_is_packed(const struct input *input)
{
	return (is_gzip(input) || input_has(input, 0, "PK\3\4")) &&
	       (!raw_size_is_known(input) || has_suffix(input->path, ".gz .zip .adz .imz"));
}

/* Give @input its members. */
int input_unpack(struct input *input)
{
	return is_gzip(input) ? unpack_gzip(input) : unpack_zip(input);
}
