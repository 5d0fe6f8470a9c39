/* SPDX-License-Identifier: GPL-2.0 */
/* What every fuzzer includes. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <assert.h>

#include "image/scan.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* An image that has been read can be written in every form. */
static inline void write_every_way(struct image *image)
{
	FILE *sink = fopen("/dev/null", "wb");
	struct shugart_detected found;
	char note[SHUGART_NOTE_SIZE];

	imd_write(sink, image);
	image_to_scp(image, sink);
	if (!image_detect(image, &found)) {
		assert(!shugart_map_check(&found.map));
		shugart_detect_describe(&found, "--format", note);
		img_write(sink, image, &found.map);
		image_trim(image, &found.map);
	}
	fclose(sink);
}

#endif
