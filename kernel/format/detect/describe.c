// SPDX-License-Identifier: GPL-2.0
/* Says in one line what the detector has left out or is unsure of. */
#include "format/detect/detect.h"
#include "format/spec.h"

static const char *const findings[SHUGART_FINDINGS] = {
	[SHUGART_FOUND_SIDE_DISOWNED] = "side 1 is left out, as the filesystem has one side",
	[SHUGART_FOUND_SIDE_LEFTOVER] = "side 1 is left out, as it has another format",
	[SHUGART_FOUND_SIDE_MIRRORED] = "side 1 is left out, as it reads the same as side 0",
	[SHUGART_FOUND_SIDE_MISSING] = "one side of the disk cannot be read",
	[SHUGART_FOUND_SECTORS_DISOWNED] = "sectors that the filesystem does not use are left out",
	[SHUGART_FOUND_SECTORS_MISSING] = "sectors that are not found are counted in",
	[SHUGART_FOUND_COPIED_IMAGE] = "the filesystem is a smaller disk's, copied across this one",
	[SHUGART_FOUND_TRACKS_DISAGREE] = "the tracks disagree on their sectors",
	[SHUGART_FOUND_TRACKS_LEFTOVER] = "tracks of another format are left out",
	[SHUGART_FOUND_DEAD_END] = "the last cylinders have no IDs, and are counted in",
	[SHUGART_FOUND_EARLY_END] = "the IDs end at an unusual cylinder",
	[SHUGART_FOUND_END_NOT_TRIED] =
		"inner cylinders were not tried, as the drive may not have them",
	[SHUGART_FOUND_END_OUT_OF_REACH] = "the drive cannot reach the last cylinders",
	[SHUGART_FOUND_STRAYS] = "stray sectors are left out, such as",
};

/* @note is empty if there is nothing to say. @how_to_state goes before a format's name. */
void shugart_detect_describe(const struct shugart_detected *result, const char *how_to_state,
			     char note[SHUGART_NOTE_SIZE])
{
	struct shugart_text text = { note, SHUGART_NOTE_SIZE };
	const char *separator = ": ";
	u32 i;

	*note = '\0';
	if (!result->map.cylinders || !result->findings)
		return;

	shugart_text_add(&text, "%s ", result->conflict ? "unsure, but taken as" : "taken as");
	shugart_spec_add(&text, &result->map);
	for (i = 0; i < SHUGART_FINDINGS; i++) {
		if (!(result->findings & BIT(i)))
			continue;
		shugart_text_add(&text, "%s%s", separator, findings[i]);
		separator = "; ";
	}
	if (result->findings & BIT(SHUGART_FOUND_STRAYS))
		shugart_text_add(&text, " cylinder %u head %u sector %u", result->stray.cylinder,
				 result->stray.head, result->stray.number);

	shugart_text_add(&text, "; to override, use \"%s ", how_to_state);
	if (result->other.cylinders)
		shugart_spec_add(&text, &result->other);
	else
		shugart_text_add(&text, "FORMAT");
	shugart_text_add(&text, "\"");
}
