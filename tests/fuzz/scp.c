// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	FILE *file = size ? fmemopen((void *)data, size, "rb") : NULL;
	static struct image image;
	struct scp_reader reader;

	if (!file)
		return 0;
	if (!scp_open(&reader, file) && !scp_to_image(&reader, &image, NULL, NULL))
		write_every_way(&image);
	image_free(&image);
	fclose(file);
	return 0;
}
