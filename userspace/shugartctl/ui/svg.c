// SPDX-License-Identifier: GPL-2.0
/* Draws an analysis: the sector map, and one track's intervals over its turn. */
#include <math.h>

#include "shugartctl/ui/ui.h"

#define WIDTH 1000
#define LEFT 70
#define PLOT_WIDTH 800
#define PLOT_HEIGHT 360
#define SIDE_WIDTH 100 /* the histogram beside the plot */
#define MAP_HEIGHT 144 /* for each head, at most */
#define INK "#1f4e8c"

static const char *const fills[HEALTHS] = { "#eeeeee", "#8fc79a", "#f2d15c", "#ee8f2b", "#c5221f" };

/* Escape the text, since a file's name may hold anything. */
static void put_text(FILE *out, const char *text)
{
	for (const u8 *byte = (const u8 *)text; *byte; byte++)
		if (*byte < ' ' || *byte > '~')
			putc('?', out);
		else if (strchr("<>&\"'", *byte))
			fprintf(out, "&#%u;", *byte);
		else
			putc(*byte, out);
}

static void box(FILE *out, double x, double y, double width, double height, const char *fill)
{
	fprintf(out, "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>\n", x, y,
		width, height, fill);
}

#define label(out, x, y, anchor, format, ...)                                                     \
	fprintf(out, "<text x='%.1f' y='%.1f' text-anchor='%s'>" format "</text>\n", (double)(x), \
		(double)(y), anchor, ##__VA_ARGS__)

static double row_height(struct extent extent)
{
	return fmin(10, (double)MAP_HEIGHT / (extent.sectors ?: 1));
}

static double map_height(struct extent extent)
{
	return extent.heads * (row_height(extent) * (extent.sectors ?: 1) + 8) + 50;
}

static void draw_map(FILE *out, const struct image *image, struct extent extent, double top)
{
	double width = (double)PLOT_WIDTH / max(extent.cylinders, 40U);
	double height = row_height(extent), y = top;

	for (u32 health = HEALTH_GOOD; health < HEALTHS; health++) {
		box(out, LEFT + PLOT_WIDTH + 16, top + 18 * (health - 1), 11, 11, fills[health]);
		label(out, LEFT + PLOT_WIDTH + 33, top + 18 * (health - 1) + 10, "start", "%s",
		      health_names[health]);
	}
	for (u32 head = 0; head < extent.heads; head++) {
		label(out, LEFT - 8, y + 10, "end", "head %u", head);
		for (u32 rank = 0; rank < (extent.sectors ?: 1); rank++, y += height)
			for (u32 c = 0; c < extent.cylinders; c++)
				box(out, LEFT + c * width, y, width - 1, height - 0.5,
				    fills[sector_health(track_nth(image->track[c][head], rank))]);
		y += 8;
	}
	label(out, LEFT - 8, y + 8, "end", "cylinder");
	for (u32 c = 0; c < extent.cylinders; c += 10)
		label(out, LEFT + (c + 0.5) * width, y + 8, "middle", "%u", c);
}

static void draw_axes(FILE *out, const struct analysis *analysis, double period_ms, double bottom)
{
	double bin_height = (double)PLOT_HEIGHT / analysis->bins;
	u32 step_ms = period_ms > 400 ? 100 : 20;

	for (u32 us = 0; us * 1000 <= analysis->bins * BIN_NS; us++) {
		double y = bottom - bin_height * us * 1000 / BIN_NS;

		box(out, LEFT, y, PLOT_WIDTH + SIDE_WIDTH + 16, 0.6, "#d0d0d0");
		label(out, LEFT - 8, y + 4, "end", "%u &#181;s", us);
	}
	for (u32 ms = 0; ms <= period_ms; ms += step_ms)
		label(out, LEFT + PLOT_WIDTH * ms / period_ms, bottom + 16, "middle", "%u", ms);
	label(out, LEFT + PLOT_WIDTH / 2.0, bottom + 34, "middle", "milliseconds after the index");
	label(out, LEFT + PLOT_WIDTH + 16, bottom + 16, "start", "count (log)");
}

static void draw_intervals(FILE *out, const struct analysis *analysis,
			   const struct spectrum *spectrum, double bottom)
{
	const double width = (double)PLOT_WIDTH / SLICES;
	const double height = (double)PLOT_HEIGHT / analysis->bins;
	u32 totals[BINS] = {}, most = 1, densest = 1;

	for (u32 slice = 0; slice < SLICES; slice++) {
		for (u32 bin = 0; bin < analysis->bins; bin++) {
			totals[bin] += spectrum->count[slice][bin];
			densest = max_t(u32, densest, spectrum->count[slice][bin]);
			most = max(most, totals[bin]);
		}
	}
	for (u32 bin = 0; bin < analysis->bins; bin++) {
		double y = bottom - (bin + 0.5) * height;

		if (totals[bin])
			box(out, LEFT + PLOT_WIDTH + 16, y,
			    SIDE_WIDTH * log1p(totals[bin]) / log1p(most), height, INK);
		for (u32 slice = 0; slice < SLICES; slice++) {
			u32 count = spectrum->count[slice][bin];

			if (count)
				fprintf(out,
					"<rect x='%.0f' y='%.1f' width='%.0f' height='%.1f' fill='" INK
					"' opacity='%.2f'/>\n",
					LEFT + slice * width, y, width, height,
					0.15 + 0.85 * log(count) / log1p(densest));
		}
	}
}

/* Each sector where it passes the head. */
static void draw_sectors(FILE *out, const struct track *track, double period_ns, double top)
{
	track_for_each(track, sector) {
		u32 span_ns = shugart_format_for(sector->mode)
				      ->timing(sector->mode, sector_bytes(sector))
				      .span_ns;
		double x = PLOT_WIDTH * fmin(sector->at_ns / period_ns, 1);
		double width = fmin(PLOT_WIDTH - x, PLOT_WIDTH * (span_ns / period_ns));

		if (!sector->at_ns)
			continue;
		box(out, LEFT + x, top, width, 16, fills[sector_health(sector)]);
		label(out, LEFT + x + width / 2, top + 12, "middle", "%u", sector->id.number);
	}
	label(out, LEFT - 8, top + 12, "end", "sector");
}

/* The caller finds errors in writing with ferror(). */
void svg_draw(FILE *out, const struct analysis *analysis, const char *title)
{
	const struct spectrum *spectrum =
		analysis->bins ? analysis->track[analysis->cylinder][analysis->head] : NULL;
	const struct extent extent = image_extent(analysis->image);
	const double top = 48 + map_height(extent);
	const double height = top + (spectrum ? PLOT_HEIGHT + 84 : 0);

	fprintf(out,
		"<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%.0f' font-family='sans-serif' font-size='12'>\n",
		WIDTH, height);
	box(out, 0, 0, WIDTH, height, "white");
	fprintf(out, "<text x='%d' y='28' font-size='16'>", LEFT);
	put_text(out, title);
	fprintf(out, ": %u of %u sectors good</text>\n", image_count_good(analysis->image),
		image_count(analysis->image));
	draw_map(out, analysis->image, extent, 48);

	if (spectrum) {
		fprintf(out,
			"<text x='%d' y='%.0f' font-size='14'>Flux intervals of cylinder %u head %u, first revolution</text>\n",
			LEFT, top, analysis->cylinder, analysis->head);
		draw_sectors(out, analysis->image->track[analysis->cylinder][analysis->head],
			     spectrum->period_ns, top + 12);
		draw_axes(out, analysis, spectrum->period_ns / 1e6, top + 38 + PLOT_HEIGHT);
		draw_intervals(out, analysis, spectrum, top + 38 + PLOT_HEIGHT);
	}
	fputs("</svg>\n", out);
}
