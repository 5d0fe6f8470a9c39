// SPDX-License-Identifier: GPL-2.0
/*
 * Every strapping that a datasheet allows reads and writes with no configuration. Straps that only
 * give a drive its address or join its frame to ground are left out.
 */
#include "rig.h"

/* A list of choices, of which exactly one is taken. It ends with NULL. */
#define ONE_OF(...) ((const char *const[]){ __VA_ARGS__, NULL })

struct family {
	const char *model;
	const char *const *choices[6]; /* ends with NULL */
};

static bool has(const char *model, const char *strap)
{
	return strstr(text("%s ", model), text(" %s ", strap));
}

static void round_trips(const char *model, const char *first, const char *second)
{
	fat_disk(0, first);
	fat_disk(1, second);
	start(model, "");
	exercise(0);
	pause_ms(4000);
	writes(0, 30, 1);
	insert(1);
	exercise(1);
	intact(0);
}

static bool has_both_densities(const char *model)
{
	return strstr(model, MINI) || has(model, "10") || has(model, "11");
}

static void works(const char *model, bool double_first)
{
	if (has(model, "INVERTED"))
		needs(LINE_DENSITY);
	if (strstr(model, "fd55fv"))
		round_trips(model, "pc-720", WIDE_360);
	else if (!has_both_densities(model))
		round_trips(model, "pc-1200", "pc-1200");
	else if (double_first)
		round_trips(model, WIDE_360, "pc-1200");
	else
		round_trips(model, "pc-1200", WIDE_360);
}

/*
 * With LG and one speed, an FD-55GFR reads double density just as it does without LG. Only a 1.2M
 * disk can show that strap, so one must come first. docs/drives.md says so.
 */
static bool can_start_with_double(const char *model)
{
	return has_both_densities(model) &&
	       (!has(model, "LG") || has(model, "I") || has(model, "IS"));
}

static void each_strapping(const char *model, const char *const *const *choices)
{
	if (!*choices) {
		full(text("no configuration: %s", model), works(model, false));
		if (can_start_with_double(model))
			full(text("no configuration: %s, 360K first", model), works(model, true));
		return;
	}
	for (const char *const *choice = *choices; *choice; choice++) {
		char *longer = strdupa(**choice ? text("%s %s", model, *choice) : model);

		each_strapping(longer, choices + 1);
	}
}

SUITE(straps)
{
	const struct family families[] = {
		{ MINI,
		  { ONE_OF("", "LG"), ONE_OF("", "I", "IS"), ONE_OF("RY", "DC"), ONE_OF("", "E2"),
		    ONE_OF("", "IU U0 ML", "ML") } },
		{ "teac-fd55fv",
		  { ONE_OF("RY", "XT"), ONE_OF("", "U2", "HL", "HL U2"), ONE_OF("", "E0"),
		    ONE_OF("", "E2"), ONE_OF("", "ML RE IU") } },
		{ "chinon-fz506",
		  { ONE_OF("", "10", "11"), ONE_OF("12", "13"), ONE_OF("", "INVERTED") } },
	};

	full("no configuration: " MICRO, round_trips(MICRO, "pc-720", "pc-1440"));
	full("no configuration: tandon-40", round_trips("tandon-40", WIDE_180, WIDE_180));
	for (u32 i = 0; i < ARRAY_SIZE(families); i++)
		each_strapping(families[i].model, families[i].choices);
}
