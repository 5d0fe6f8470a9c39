// SPDX-License-Identifier: GPL-2.0
/* The sector map: a column for each cylinder, and a row for each sector. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "shugartctl/ui/ui.h"

#define WEAK_MARGIN 20 /* percent */

const char *const health_names[HEALTHS] = { "none", "good", "weak", "recovered", "bad" };
static const char marks[HEALTHS] = { ' ', '.', 'o', 'r', 'X' };
static const char *const colours[HEALTHS] = { "0", "32", "33", "1;33", "1;31" };

enum health sector_health(const struct sector *sector)
{
	if (!sector)
		return HEALTH_NONE;
	if (!sector_is_good(sector))
		return HEALTH_BAD;
	if (sector->recovered)
		return HEALTH_RECOVERED;
	return sector->at_ns && sector->margin < WEAK_MARGIN ? HEALTH_WEAK : HEALTH_GOOD;
}

/* The sector that is @rank-th by number, or NULL. */
const struct sector *track_nth(const struct track *track, u32 rank)
{
	for (u32 i = 0; track && i < track->count; i++) {
		u32 lower = 0;

		for (u32 j = 0; j < track->count; j++)
			lower += track->sector[j].id.number * 256U + j <
				 track->sector[i].id.number * 256U + i;
		if (lower == rank)
			return &track->sector[i];
	}
	return NULL;
}

struct canvas {
	FILE *out;
	const struct image *image;
	u32 cylinders;
	u32 across, down; /* how many cylinders, and how many sectors, share one character */
	bool colour;
};

static enum health worst_in(const struct canvas *canvas, u32 cylinder, u32 head, u32 rank)
{
	u32 end = min(cylinder + canvas->across, canvas->cylinders);
	enum health worst = HEALTH_NONE;

	for (; cylinder < end; cylinder++)
		for (u32 i = 0; i < canvas->down; i++)
			worst = max(worst,
				    sector_health(track_nth(canvas->image->track[cylinder][head],
							    rank + i)));
	return worst;
}

static void draw_row(const struct canvas *canvas, u32 head, u32 rank)
{
	enum health last = HEALTH_NONE;

	for (u32 c = 0; c < canvas->cylinders; c += canvas->across) {
		enum health health = worst_in(canvas, c, head, rank);

		if (canvas->colour && health != last)
			fprintf(canvas->out, "\033[0;%sm", colours[health]);
		putc(marks[health], canvas->out);
		last = health;
	}
	fputs(canvas->colour ? "\033[0m\n" : "\n", canvas->out);
}

static void draw_ruler(const struct canvas *canvas, u32 head)
{
	fprintf(canvas->out, "head %-5u", head);
	for (u32 c = 10 * canvas->across; c + 2 * canvas->across <= canvas->cylinders;
	     c += 10 * canvas->across)
		fprintf(canvas->out, c + 10 * canvas->across < canvas->cylinders ? "%-10u" : "%u",
			c);
	putc('\n', canvas->out);
}

/* Draw the map in at most @rows lines and the terminal's width. Returns the lines that it took. */
u32 map_draw(FILE *out, const struct image *image, struct extent extent, u32 rows)
{
	struct canvas canvas = { out, image, extent.cylinders, 1 };
	struct winsize size;
	u32 lines = 1;

	if (!extent.sectors)
		return 0;
	if (!ioctl(fileno(out), TIOCGWINSZ, &size) && size.ws_col)
		canvas.across = DIV_ROUND_UP(extent.cylinders, size.ws_col);
	canvas.colour = isatty(fileno(out)) && !getenv("NO_COLOR");
	canvas.down = DIV_ROUND_UP(extent.sectors, max((rows - 1) / extent.heads, 2U) - 1);

	for (u32 head = 0; head < extent.heads; head++, lines++) {
		draw_ruler(&canvas, head);
		for (u32 rank = 0; rank < extent.sectors; rank += canvas.down, lines++)
			draw_row(&canvas, head, rank);
	}
	for (u32 health = HEALTH_GOOD; health < HEALTHS; health++)
		fprintf(out, "%c %s%s", marks[health], health_names[health],
			health + 1 < HEALTHS ? "   " : "\n");
	return lines;
}
