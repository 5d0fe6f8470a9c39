// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a file, and writes what it holds as every kind. tests/fuzz/run has a corpus for
 * each kind. FUZZ_FILE is where the bytes go, as a kind may go by its name.
 */
#include "fuzz.h"
#include "image/image.h"

static void write_by_map(const struct image *original, FILE *sink)
{
	struct shugart_detected found;
	char note[SHUGART_NOTE_SIZE];
	struct image image = {};

	if (!image_merge(&image, original) && !image_detect(&image, &found)) {
		struct shugart_disk_map plain = found.map;

		plain.flags &= found.is_xdf ? ~MAP_XDF : ~0;
		assert(!shugart_map_check(&plain));
		shugart_detect_describe(&found, "--format", note);
		image.map = found.map;
		image_close_up(&image);
		image_trim(&image);
		image_drop_blanks(&image);
		image_fit(&image, &raw_kind, 0);
		kind_write(&dsd_kind, sink, &image, NULL);
		kind_write(&diskcopy_kind, sink, &image, NULL);
		image_add_missing(&image, true);
	}
	image_free(&image);
}

static void write_every_way(struct image *image, struct flux_source *flux)
{
	static const struct kind *const kinds[] = { &scp_kind,	      &hfe1_kind, &hfe3_kind,
						    &checkpoint_kind, &imd_kind,  &edsk_kind,
						    &dsk_kind,	      NULL };
	FILE *sink = fopen("/dev/null", "wb");
	struct image merged = {};
	const u32 sectors = image_count(image);

	if (!image_merge(&merged, image))
		image_merge(&merged, image);
	image_free(&merged);

	/* These come first, as most of the others take an Amiga's or a Macintosh's sectors away. */
	write_by_map(image, sink);
	if (image->map.cylinders)
		kind_write(&diskcopy_kind, sink, image, NULL);
	/* The first three take flux, which is slow to make for a whole disk. */
	for (u32 i = sectors > 64 ? 3 : 0; kinds[i]; i++) {
		image_fit(image, kinds[i], 0);
		kind_write(kinds[i], sink, image, flux);
	}
	fclose(sink);
}

static int read_turns(struct flux_source *flux)
{
	static u16 ns[TURN_FLUX_MAX];
	struct turn turn;

	for (u32 number = 0; number < 2 * IMAGE_CYLINDERS; number++) {
		int turns = flux->select(flux, number / 2, number % 2);

		for (int i = 0; i < turns; i++)
			if (flux->read(flux, i, ns, &turn))
				return -1;
		if (turns < 0)
			return -1;
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	/* To decode and write every input would leave little time for the readers. */
	const bool all_the_way = !(crc_itu_t(0, data, size) % 16);
	const char *path = getenv("FUZZ_FILE") ?: "build/asan/fuzzed";
	FILE *file = fopen(path, "w+b");
	struct flux_source *flux = NULL;
	static struct input input;
	static struct image image;
	const struct kind *kind;
	int err = -1;

	assert(file);
	fwrite(data, 1, size, file);
	kind = input_begin(&input, file, path) ? NULL : kind_of_input(&input);
	if (kind && kind->open_flux)
		flux = kind->open_flux(&input, &image);
	if (flux)
		err = all_the_way ? flux_to_image(flux, &image, NULL, NULL) : read_turns(flux);
	else if (kind && kind->read)
		err = kind->read(&input, &image);
	if (!err && all_the_way)
		write_every_way(&image, flux);
	flux_source_free(flux);
	image_free(&image);
	fclose(file);
	return 0;
}
