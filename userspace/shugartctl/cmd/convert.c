// SPDX-License-Identifier: GPL-2.0
/* shugartctl convert. */
#include "shugartctl/cmd/cmd.h"

#define INPUTS_MAX 16

struct conversion {
	const struct options *options;
	struct source *sources; /* the others are merged into the first */
	u32 count;
	const char *to;
	const struct kind *kind;
	struct hurts hurts;
	struct outcome outcome;
};

/* Is @path an open input? A shell's pattern may name every stream of one KryoFlux set. */
static bool is_open_already(const struct conversion *conversion, const char *path)
{
	for (u32 i = 0; i < conversion->count; i++)
		if (source_includes(&conversion->sources[i], path))
			return true;
	return false;
}

static int open_inputs(struct conversion *conversion)
{
	const struct options *options = conversion->options;

	for (int i = 0; i < options->count - 1; i++) {
		if (is_open_already(conversion, options->args[i]))
			continue;
		if (conversion->count == INPUTS_MAX)
			return fail("at most %d files can be merged", INPUTS_MAX);
		if (source_open(&conversion->sources[conversion->count++], options->args[i],
				stated_options(options)))
			return -1;
	}
	return 0;
}

static int open_output(const struct conversion *conversion, struct output *output)
{
	if (is_open_already(conversion, conversion->to))
		return fail("%s is one of the inputs, or the same file as one", conversion->to);
	return output_open(output, conversion->to, conversion->options->force);
}

static int cut_to_map(struct conversion *conversion)
{
	struct source *source = conversion->sources;
	const bool all_ibm = image_is_all_ibm(&source->image);
	u32 renumbered, left_out;

	if (kind_check_map(conversion->kind, conversion->to, &source->image.map))
		return -1;
	conversion->outcome.map = &source->image.map;
	conversion->outcome.note = source->note;
	warn_of_shape(source->note);
	renumbered = image_renumber(&source->image);
	if (renumbered)
		warning("%u tracks have other sector numbers than the rest, which %s does not record",
			renumbered, raw_kind.title);
	conversion->outcome.lost = image_count_oversized(&source->image);
	if (!image_coverage(&source->image).present)
		return fail("%s: no sector fits that format", source->path);
	left_out = image_trim(&source->image);
	if (left_out)
		warning("%u sectors have no place in %s; %s keeps them", left_out,
			conversion->kind->recognise ? conversion->kind->title : raw_kind.title,
			all_ibm ? ".imd" : ".scp");
	return 0;
}

/* Fail only if the output can hold none of the disk. One of two formats still gives a part. */
static int check_format(const struct conversion *conversion)
{
	const struct image *image = &conversion->sources->image;
	struct shugart_disk_map map;

	if (image_count_ibm(image))
		return 0;
	shugart_map_init(&map, 1, 1);
	map.layout->mode = image_last_mode(image, map.layout->mode);
	return kind_check_map(conversion->kind, conversion->to, &map);
}

/* What else an output keeps if it gets the input's own flux. */
static u32 holds_of_flux(const struct kind *kind)
{
	return HOLDS(UNKNOWN_FORMAT) | (kind == &scp_kind ? HOLDS(WEAK) : 0);
}

/* Remove from the image, and name, whatever the output cannot hold. */
static int fit_to_output(struct conversion *conversion, struct flux_source *flux)
{
	struct image *image = &conversion->sources->image;
	const struct kind *kind = conversion->kind;
	u32 between = kind->by_cylinder ? image_close_up(image) : 0;

	if (between)
		warning("%u sectors lie between double steps, and have no place in %s; .imd keeps them",
			between, kind->title);
	if (kind->by_map ? cut_to_map(conversion) : check_format(conversion))
		return -1;
	if (!flux)
		image_drop_blanks(image);
	conversion->outcome.lost += image_fit(image, kind, flux ? holds_of_flux(kind) : 0);
	return 0;
}

/* A raw image does not record its format, so warn if this one would be guessed wrongly. */
static void check_reopening(const struct conversion *conversion, FILE *file)
{
	struct shugart_disk_map map = conversion->sources->image.map;
	struct guess guess;

	if (conversion->kind == &dsd_kind || conversion->kind->recognise ||
	    raw_is_guessed(file, conversion->to, &map, &guess))
		return;
	map.flags &= ~SHUGART_DOUBLE_STEP;
	warning("a raw image does not record its format; to open this one, use --format %s",
		spec_of(&map));
}

static int write_output(struct conversion *conversion, FILE *file)
{
	struct source *source = conversion->sources;
	const struct kind *kind = conversion->kind;
	const bool alone = conversion->count == 1;
	struct flux_source *flux = alone && kind->write_flux ? source->flux : NULL;

	if (!image_count(&source->image) && !flux)
		return fail("%s: no sectors found, in FM, MFM, or the Amiga's or Macintosh's format",
			    source->path);
	if (source_apply_format(source, conversion->options->format) && kind->by_map)
		return fail("%s: %s", source->path, failure());
	if (alone && kind == source->kind && kind->copied)
		return input_copy(&source->input, file) ? fail("%s: %s", source->path, failure()) :
							  0;

	if (!alone && kind->write_flux)
		warning("%s gets ideal flux for the merged sectors, and none that was captured",
			conversion->to);
	if (fit_to_output(conversion, flux))
		return -1;
	if (kind_write(kind, file, &source->image, flux))
		return fail("%s: %s", conversion->to, failure());
	if (kind->by_map)
		check_reopening(conversion, file);
	return 0;
}

/*
 * The detector gives an Amiga's or a Macintosh's disk its usual size, which a raw image needs. For
 * other outputs, end the map with the input, so that a partial capture lacks nothing.
 */
static void end_map_with_input(struct image *image)
{
	const struct extent extent = image_extent(image);

	if (!image->map.cylinders || mode_is_ibm(shugart_map_mode(&image->map)))
		return;
	image->map.cylinders =
		min_t(u32, image->map.cylinders,
		      DIV_ROUND_UP(extent.cylinders, shugart_map_stride(&image->map)));
	image->map.heads = min_t(u32, image->map.heads, extent.heads);
}

/* Whatever the output, a sector that the disk's shape has and the input lacks is counted. */
static void count_missing(struct conversion *conversion)
{
	struct image *image = &conversion->sources->image;
	const bool raw = conversion->kind->by_map;
	struct coverage coverage;

	if (!raw && !conversion->options->format)
		end_map_with_input(image);
	coverage = image_coverage(image);
	image_add_missing(image, raw);
	conversion->outcome.missing = coverage.absent;
	if (coverage.not_found && !raw)
		warning("%u sectors that the other tracks have are not found; \"analyze\" lists them",
			coverage.not_found);
	if (coverage.absent)
		warning("%u sectors are on tracks that the input lacks%s", coverage.absent,
			raw ? ", and are zeros in the output" : "");
}

static int convert(struct conversion *conversion)
{
	const struct options *options = conversion->options;
	struct source *source = conversion->sources;
	DEFINE_OUTPUT(output);

	if (open_inputs(conversion))
		return -1;
	conversion->kind = kind_of_output(conversion->to, options->kind, source->kind);
	if (!conversion->kind || open_output(conversion, &output) ||
	    (conversion->count > 1 ? sources_merge(source, conversion->count) :
				     source_read(source)))
		return -1;
	if (source->image.map.cylinders)
		conversion->outcome.map = &source->image.map;
	if (write_output(conversion, output.file) || output_commit(&output))
		return -1;
	count_missing(conversion);
	find_hurts(NULL, &source->image, &conversion->hurts);
	return report(options->json, &conversion->outcome);
}

int run_convert(const struct options *options)
{
	struct source *sources __auto_free = must_calloc(INPUTS_MAX, sizeof(*sources));
	const char *to = options->args[options->count - 1];
	struct conversion conversion = {
		options,
		sources,
		.to = to,
		.outcome = { "converted", &sources->image, .file = to, .hurts = &conversion.hurts },
	};
	int status = convert(&conversion);

	for (u32 i = 0; i < conversion.count; i++)
		source_free(&sources[i]);
	hurts_free(&conversion.hurts);
	return status;
}
