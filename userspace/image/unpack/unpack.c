// SPDX-License-Identifier: GPL-2.0
/* Reads the rest of a file, compressed or not. */
#include "image/unpack/unpack.h"

static int plain_next(struct unpacker *unpacker)
{
	return getc(unpacker->file);
}

struct unpacker *plain_create(FILE *file)
{
	struct unpacker *unpacker = must_calloc(1, sizeof(*unpacker));

	*unpacker = (struct unpacker){ file, plain_next };
	return unpacker;
}

int unpack(struct unpacker *unpacker, void *buffer, size_t size)
{
	for (u8 *byte = buffer; size--; byte++) {
		int next = unpacker->next(unpacker);

		if (next == EOF && feof(unpacker->file))
			return fail("the file is truncated: it ends before its last track");
		if (next == EOF)
			return ferror(unpacker->file) ?
				       fail("cannot read it: %m") :
				       fail("the file is damaged: it cannot be decompressed");
		*byte = next;
	}
	return 0;
}
