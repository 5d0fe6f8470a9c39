// SPDX-License-Identifier: GPL-2.0
/* Shows what a disk's bad sectors have hurt. */
#include "shugartctl/ui/ui.h"

/* Is @next more of the same thing, in the same sector or the one after? */
static bool goes_on(const struct hurt *hurt, const struct hurt *next)
{
	return next->cylinder == hurt->cylinder && next->head == hurt->head &&
	       next->number - hurt->number <= 1 && !strcmp(next->what, hurt->what) &&
	       !strcmp(next->path ?: "", hurt->path ?: "") &&
	       next->start == hurt->start + hurt->length;
}

static void print_run(const struct hurt *first, const struct hurt *last)
{
	const bool is_whole = !strcmp(first->what, "the file") ||
			      !strcmp(first->what, "the directory");

	printf("hurt: cylinder %u head %u sector %u", first->cylinder, first->head, first->number);
	if (last->number != first->number)
		printf(" to %u", last->number);
	printf(": %s", first->what);
	if (first->path)
		printf("%s /%s", is_whole ? "" : " of", first->path);
	if (first->length)
		printf(", bytes %u to %u", first->start, last->start + last->length - 1);
	putchar('\n');
}

void hurts_print(const struct hurts *hurts)
{
	for (u32 first = 0, last; first < hurts->count; first = last + 1) {
		last = first;
		while (last + 1 < hurts->count &&
		       goes_on(&hurts->hurt[last], &hurts->hurt[last + 1]))
			last++;
		print_run(&hurts->hurt[first], &hurts->hurt[last]);
	}
}

/* Add them to an object that the caller has opened. */
void hurts_to_json(const struct hurts *hurts)
{
	json_open("hurt", '[');
	for (u32 i = 0; i < hurts->count; i++) {
		const struct hurt *hurt = &hurts->hurt[i];

		json_open(NULL, '{');
		json_number("cylinder", hurt->cylinder);
		json_number("head", hurt->head);
		json_number("sector", hurt->number);
		json_string("what", hurt->what);
		json_string("path", hurt->path);
		if (hurt->length) {
			json_number("offset", hurt->start);
			json_number("length", hurt->length);
		}
		json_close();
	}
	json_close();
}
