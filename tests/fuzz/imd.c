// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	FILE *file = size ? fmemopen((void *)data, size, "rb") : NULL;
	static struct image image;

	if (!file)
		return 0;
	if (!imd_read(file, &image))
		write_every_way(&image);
	image_free(&image);
	fclose(file);
	return 0;
}
