// SPDX-License-Identifier: GPL-2.0
/* The result of a whole-disk command. */
#include "shugartctl/ui/ui.h"

static void list_flaws(const struct outcome *outcome, bool json)
{
	image_for_each_at(outcome->image, cylinder, head, track) {
		const struct sector *sector;
		u32 listed = 0;

		for (u32 rank = 0; (sector = track_nth(track, rank)); rank++) {
			if (sector_is_good(sector))
				continue;
			if (json) {
				json_open(NULL, '{');
				json_number("cylinder", cylinder);
				json_number("head", head);
				json_number("sector", sector->id.number);
				json_close();
				continue;
			}
			if (!listed++)
				printf("%s: cylinder %u head %u sector", outcome->bad_word ?: "bad",
				       cylinder, head);
			printf(" %u", sector->id.number);
		}
		if (listed)
			putchar('\n');
	}
}

static u32 count_recovered(const struct image *image)
{
	u32 count = 0;

	image_for_each_track(image, track)
		track_for_each(track, sector)
			count += sector->recovered;
	return count;
}

/* Add the outcome to a JSON object that the caller has opened. */
void report_fields(const struct outcome *outcome)
{
	json_string("file", outcome->file);
	json_string("format", outcome->map ? spec_of(outcome->map) : NULL);
	json_string("note", outcome->note && *outcome->note ? outcome->note : NULL);
	json_number("good", image_count_good(outcome->image));
	json_number("recovered", count_recovered(outcome->image));
	json_number("bad", image_count_bad(outcome->image));
	json_number("missing", outcome->missing + outcome->lost);
	json_open("bad_sectors", '[');
	list_flaws(outcome, true);
	json_close();
	if (outcome->hurts)
		hurts_to_json(outcome->hurts);
	json_open("warnings", '[');
	for (u32 i = 0; warning_given(i); i++)
		json_string(NULL, warning_given(i));
	json_close();
}

/* Print the outcome, and return the exit status. */
int report(bool json, const struct outcome *outcome)
{
	const u32 good = image_count_good(outcome->image),
		  recovered = count_recovered(outcome->image);
	const u32 bad = image_count_bad(outcome->image) + outcome->missing + outcome->lost;
	const int status = bad || outcome->image->flawed ? STATUS_FLAWED : STATUS_OK;

	if (json) {
		json_open(NULL, '{');
		report_fields(outcome);
		json_close();
		return status;
	}

	list_flaws(outcome, false);
	if (outcome->hurts)
		hurts_print(outcome->hurts);
	printf("%s %u of %u sectors", outcome->verb, good, good + bad);
	if (recovered)
		printf(", %u of them by recovery", recovered);
	if (outcome->map)
		printf(" (%s)", spec_of(outcome->map));
	putchar('\n');
	return status;
}
