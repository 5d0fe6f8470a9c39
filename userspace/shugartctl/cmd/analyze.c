// SPDX-License-Identifier: GPL-2.0
/* shugartctl analyze. */
#include <math.h>

#include "shugartctl/cmd/cmd.h"

#define BAR 56
#define HISTOGRAM_ROWS 32

static void view_flux(void *context, u32 cylinder, u32 head, const struct turn *turn)
{
	struct spectrum *spectrum = must_calloc(1, sizeof(*spectrum));
	struct analysis *analysis = context;
	u64 total = 0, ns = 0;

	for (u32 i = 0; i < turn->flux.count; i++)
		total += turn->flux.ns[i];
	spectrum->period_ns = turn->period_ns ?: min_t(u64, total + 1, TURN_NS_MAX);
	for (u32 i = 0; i < turn->flux.count && ns < spectrum->period_ns; i++) {
		u32 bin = min((turn->flux.ns[i] + BIN_NS / 2) / BIN_NS, BINS - 1);
		u16 *count = &spectrum->count[ns * SLICES / spectrum->period_ns][bin];

		*count += *count < U16_MAX;
		analysis->histogram[bin]++;
		ns += turn->flux.ns[i];
	}
	free(analysis->track[cylinder][head]);
	analysis->track[cylinder][head] = spectrum;
}

/* Show all but the rarest intervals, up to the next whole microsecond beyond them. */
static u32 bins_to_show(const u64 *histogram)
{
	const u32 per_us = NSEC_PER_USEC / BIN_NS;
	u64 total = 0, beyond = 0;
	u32 bin = BINS;

	for (u32 i = 0; i < BINS; i++)
		total += histogram[i];
	while (bin && (beyond += histogram[bin - 1]) <= total / 2000)
		bin--;
	return total ? min_t(u32, (bin + per_us * 3 / 2) / per_us * per_us, BINS) : 0;
}

static u32 sickness(const struct track *track)
{
	static const u32 weights[HEALTHS] = { 0, 0, 100, 1000, 10000 };
	u32 sum = 0, margin = 100;

	track_for_each(track, sector) {
		sum += weights[sector_health(sector)];
		margin = min_t(u32, margin, sector->margin);
	}
	return 1 + sum + 100 - margin;
}

static int choose_track(struct analysis *analysis, const struct options *options)
{
	u32 worst = 0;

	if (options->cylinder >= 0) {
		analysis->cylinder = options->cylinder;
		analysis->head = options->head;
		if (options->cylinder < IMAGE_CYLINDERS &&
		    analysis->track[options->cylinder][options->head])
			return 0;
		return fail("there is no flux of cylinder %d head %d", options->cylinder,
			    options->head);
	}
	image_for_each_at(analysis->image, cylinder, head, track) {
		u32 score = sickness(track);

		if (score > worst) {
			worst = score;
			analysis->cylinder = cylinder;
			analysis->head = head;
		}
	}
	return 0;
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

	if (path && !source_detect(source))
		image_add_missing(&source->image, true);
	analysis->bins = bins_to_show(analysis->histogram);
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

	source.view = view_flux;
	source.context = &analysis;
	status = analyze(options, &analysis, &source);
	for (u32 i = 0; i < 2 * IMAGE_CYLINDERS; i++)
		free(analysis.track[i / 2][i % 2]);
	return status;
}
