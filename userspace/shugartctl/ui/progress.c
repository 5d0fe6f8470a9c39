// SPDX-License-Identifier: GPL-2.0
/* A live sector map, a bar and the time left, when there is a terminal. */
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "shugartctl/ui/ui.h"

#define BAR 24

double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / NSEC_PER_SEC;
}

void progress_begin(struct progress *progress, const struct options *options)
{
	static char buffer[16384];

	progress->live = !options->quiet && isatty(STDERR_FILENO);
	progress->began = seconds();
	/* One write for each frame, so that it does not flicker. */
	if (progress->live)
		setvbuf(stderr, buffer, _IOFBF, sizeof(buffer));
	progress_show(progress, 0);
}

void progress_show(struct progress *progress, u32 done)
{
	double spent = seconds() - progress->began;
	u32 total = progress->total, left;
	struct winsize size;

	if (!progress->live)
		return;
	if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) || size.ws_row < 8)
		size.ws_row = 24;
	if (progress->lines)
		fprintf(stderr, "\033[%uA\033[J", progress->lines);
	image_extent(progress->image, &progress->extent);
	progress->lines = 1 + map_draw(stderr, progress->image, progress->extent, size.ws_row - 2);

	fprintf(stderr, "%s [", progress->verb);
	for (u32 i = 0; i < BAR; i++)
		putc(i < done * BAR / total ? '#' : '-', stderr);
	fprintf(stderr, "] %3u%%", done * 100 / total);
	left = done ? (u32)(spent * (total - done) / done + 0.5) : 0;
	if (done > 1 && done < total)
		fprintf(stderr, "  %u:%02u left", left / 60, left % 60);
	putc('\n', stderr);
	fflush(stderr);
}
