// SPDX-License-Identifier: GPL-2.0
/* shugartctl convert. */
#include "shugartctl/files.h"
#include "shugartctl/report.h"

/* A stated format says nothing of how the capture was stepped. */
static int choose_map(const struct options *options, struct source *source)
{
	int err = source_detect(source);
	u8 stepping = err ? 0 : source->map.flags & SHUGART_DOUBLE_STEP;

	if (!options->format_text)
		return err;
	*source->note = '\0';
	source->map = options->format;
	if (source->map.cylinders <= SHUGART_WIDE_CYLINDERS)
		source->map.flags |= stepping;
	return 0;
}

static int write_raw(const struct options *options, struct source *source, FILE *file,
		     struct outcome *outcome)
{
	struct shugart_disk_map *map = &source->map;
	struct img_losses losses;
	u32 good, bad;

	if (source->kind != FILE_IMG && choose_map(options, source))
		return fail("%s: %s", options->args[0], failure());
	outcome->map = map;
	outcome->note = source->note;
	warn_of_shape(source->note);

	image_count(&source->image, &good, &bad);
	image_add_missing(&source->image, map);
	losses = img_write(file, &source->image, map);
	if (losses.left_out == good + bad)
		return fail("%s: no sector fits that format", options->args[0]);
	outcome->missing = losses.absent;
	if (losses.absent)
		fprintf(stderr,
			"shugartctl: warning: %u sectors are on tracks that the input lacks, and are zeros in the output\n",
			losses.absent);
	if (losses.left_out)
		fprintf(stderr,
			"shugartctl: warning: %u sectors have no place in a raw image; .imd keeps them\n",
			losses.left_out);
	image_trim(&source->image, map);
	return 0;
}

/* These files keep the tracks as they are, so a gap in one is no error. */
static void warn_of_gaps(const struct image *image, struct outcome *outcome)
{
	struct shugart_detected found;

	if (!image_detect(image, &found))
		outcome->missing = image_coverage(image, &found.map).missing;
	if (outcome->missing)
		fprintf(stderr,
			"shugartctl: warning: %u sectors that the other tracks have are not found; \"analyze\" lists them\n",
			outcome->missing);
}

int run_convert(const struct options *options)
{
	const char *from = options->args[0], *to = options->args[1];
	DEFINE_SOURCE(source);
	DEFINE_OUTPUT(output);
	struct outcome outcome = { "converted", &source.image, .file = to };
	enum file_kind kind;
	u32 good, bad;

	if (file_kind(from, &source.kind) || file_kind(to, &kind))
		return -1;
	if (same_file(from, to))
		return fail("%s and %s are the same file", from, to);
	if (source_load(&source, from, options->format_text ? &options->format : NULL))
		return -1;
	image_count(&source.image, &good, &bad);
	if (!good && !bad)
		return fail("%s: no IBM-style FM or MFM sectors found", from);

	if (output_open(&output, to))
		return -1;
	if (kind == FILE_IMD)
		imd_write(output.file, &source.image);
	else if (kind == FILE_SCP && image_to_scp(&source.image, output.file))
		return fail("%s: %s", to, failure());
	else if (kind == FILE_IMG && write_raw(options, &source, output.file, &outcome))
		return -1;
	if (kind != FILE_IMG)
		warn_of_gaps(&source.image, &outcome);
	if (source.kind == FILE_IMG)
		outcome.map = &source.map;
	return output_commit(&output, to) ?: report(options, &outcome);
}
