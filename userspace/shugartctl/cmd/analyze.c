// SPDX-License-Identifier: GPL-2.0
/* shugartctl analyze. */
#include <math.h>

#include "shugartctl/cmd/cmd.h"

#define BAR 56
#define HISTOGRAM_ROWS 32

static int choose_track(struct analysis *analysis, const struct options *options)
{
	if (options->cylinder < 0)
		return 0;
	analysis->cylinder = options->cylinder;
	analysis->head = options->head;
	if (options->cylinder < IMAGE_CYLINDERS &&
	    analysis->track[options->cylinder][options->head])
		return 0;
	return fail("there is no flux of cylinder %d head %d", options->cylinder, options->head);
}

static void print_histogram(const struct analysis *analysis)
{
	u32 group = analysis->bins <= 4 * HISTOGRAM_ROWS ? 4 : 8;
	u64 rows[BINS] = {}, most = 1;
	u32 first = 0;

	for (u32 bin = 0; bin < analysis->bins; bin++) {
		u64 *row = &rows[(bin + group / 2) / group];

		*row += analysis->histogram[bin];
		most = max(most, *row);
	}
	while (first < BINS - 1 && !rows[first + 1] && !rows[first])
		first++;

	/* The scale is logarithmic, as the few intervals between the peaks matter most. */
	puts("\nFlux intervals, on a logarithmic scale:");
	for (u32 row = first; row <= analysis->bins / group; row++) {
		long length = lround(BAR * log1p((double)rows[row]) / log1p((double)most));

		printf("%5.1f us %9llu ", row * group * BIN_NS / 1000.0, rows[row]);
		while (length--)
			putchar('#');
		putchar('\n');
	}
	putchar('\n');
}

static int show(const struct options *options, const struct analysis *analysis,
		const struct outcome *outcome)
{
	if (options->json) {
		json_open(NULL, '{');
		report_fields(outcome);
		json_number("bin_ns", BIN_NS);
		json_open("histogram", '[');
		for (u32 bin = 0; bin < analysis->bins; bin++)
			json_number(NULL, (double)analysis->histogram[bin]);
		json_close();
		json_close();
	} else {
		map_draw(stdout, analysis->image, image_extent(analysis->image),
			 2 * SHUGART_MAX_SECTORS);
		if (analysis->bins)
			print_histogram(analysis);
		report(options->json, outcome);
	}
	return image_count_bad(analysis->image) || !image_count_good(analysis->image) ||
			       analysis->image->flawed ?
		       STATUS_FLAWED :
		       STATUS_OK;
}

static int capture_disk(const struct options *options, struct source *source)
{
	struct scanner *scanner __auto_free = scanner_create();
	DEFINE_DEVICE(device);
	struct disk_reading reading = {
		&device,
		&source->image,
		{ scanner, options->revolutions ?: 1, NULL, source->view, source->context },
	};
	int err = open_disk(&device, options);

	reading_cover_map(&reading);
	warn_of_shape(device.shape.note);
	return err ?: reading_run(&reading, "Reading");
}

static int analyze(const struct options *options, struct analysis *analysis, struct source *source)
{
	const char *path = options->count ? options->args[0] : NULL;
	DEFINE_HURTS(hurts);
	struct outcome outcome = { "good:", &source->image, .file = path, .hurts = &hurts };
	DEFINE_OUTPUT(output);

	if (path && source_open(source, path, stated_options(options)))
		return -1;
	if (path && options->svg && source_includes(source, options->svg))
		return fail("%s is the file to be analysed", options->svg);
	if (options->svg && output_open(&output, options->svg, options->force))
		return -1;
	if (path ? source_read(source) : capture_disk(options, source))
		return -1;

	if (path && !source_detect(source)) {
		image_renumber(&source->image);
		image_add_missing(&source->image, true);
	}
	analysis_conclude(analysis);
	if (choose_track(analysis, options))
		return -1;
	if (options->svg) {
		svg_draw(output.file, analysis, path ?: options->device);
		if (output_commit(&output))
			return -1;
	}
	find_hurts(path ? NULL : options->device, &source->image, &hurts);
	return show(options, analysis, &outcome);
}

int run_analyze(const struct options *options)
{
	DEFINE_SOURCE(source);
	struct analysis analysis = { .image = &source.image };
	int status;

	source.view = analysis_view;
	source.context = &analysis;
	status = analyze(options, &analysis, &source);
	analysis_free(&analysis);
	return status;
}
