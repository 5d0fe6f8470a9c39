// SPDX-License-Identifier: GPL-2.0
/* A live sector map, a bar and the time left, when there is a terminal. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "shugartctl/ui/ui.h"

#define BAR 24

void progress_show(struct progress *progress)
{
	const u32 done = progress->done, total = progress->total;
	struct extent extent = image_extent(progress->image);
	static char buffer[16384];
	struct winsize size;
	u32 left;

	if (!isatty(STDERR_FILENO))
		return;
	if (!progress->lines) {
		progress->began = seconds();
		/* Each frame is one write, so that it does not flicker. */
		setvbuf(stderr, buffer, _IOFBF, sizeof(buffer));
	}
	if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) || size.ws_row < 8)
		size.ws_row = 24;
	if (progress->lines)
		fprintf(stderr, "\033[%uA\033[J", progress->lines);
	extent.cylinders = max(extent.cylinders, progress->extent.cylinders);
	extent.heads = max(extent.heads, progress->extent.heads);
	extent.sectors = max(extent.sectors, progress->extent.sectors);
	progress->lines = 1 + map_draw(stderr, progress->image, extent, size.ws_row - 2);

	fprintf(stderr, "%s [", progress->verb);
	for (u32 i = 0; i < BAR; i++)
		putc(i < done * BAR / total ? '#' : '-', stderr);
	fprintf(stderr, "] %3u%%", done * 100 / total);
	left = done ? (u32)((seconds() - progress->began) * (total - done) / done + 0.5) : 0;
	if (done > 1 && done < total)
		fprintf(stderr, "  %u:%02u left", left / 60, left % 60);
	putc('\n', stderr);
	fflush(stderr);
}
