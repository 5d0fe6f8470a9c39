// SPDX-License-Identifier: GPL-2.0
/* A gzip file. This uses zlib, because libarchive does not check such a file's CRC. */
#include <unistd.h>
#include <zlib.h>

#include "image/unpack/packed.h"

/* A file that is cut short ends like any other, and only the error tells them apart. */
static int read_gzip(void *packed, void *buffer, u32 size)
{
	const int done = gzread(packed, buffer, size);
	int error;

	gzerror(packed, &error);
	if (error == Z_BUF_ERROR)
		return fail("it is truncated");
	return error ? fail("it is damaged") : done;
}

/* The one file in a gzip file is named after that. An .adz is an .adf. */
int unpack_gzip(struct input *input)
{
	const int fd = fileno(input->file);
	gzFile packed = lseek(fd, 0, SEEK_SET) ? NULL : gzdopen(dup(fd), "rb");
	char name[PATH_MAX];
	int err;

	if (!packed)
		return fail("%m");
	snprintf(name, sizeof(name), "%s", input->path);
	if (has_suffix(name, ".adz"))
		name[strlen(name) - 1] = 'f';
	else if (has_suffix(name, ".gz"))
		*strrchr(name, '.') = '\0';
	err = input_add_member(input, name, read_gzip, packed);
	gzclose(packed);
	return err;
}
