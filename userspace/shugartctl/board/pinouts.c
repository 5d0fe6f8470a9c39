// SPDX-License-Identifier: GPL-2.0
/* The signals that the wiring check uses, and where each known board has them. */
#include "shugartctl/board/board.h"

const struct signal_info signals[SIGNALS] = {
	[INDEX] = { "index", "INDEX", 8 },
	[TRACK0] = { "track0", "TRACK 00", 26 },
	[PROTECT] = { "write_protect", "WRITE PROTECT", 28 },
	[READ_DATA] = { "read_data", "READ DATA", 30 },
	[PIN34] = { "pin34", "pin 34", 34 },
	[SELECT0] = { "select0", "SELECT 0", 10 },
	[SELECT1] = { "select1", "SELECT 1", 12 },
	[SELECT2] = { "select2", "SELECT 2", 14 },
	[SELECT3] = { "select3", "SELECT 3", 6 },
	[MOTOR] = { "motor", "MOTOR ON", 16 },
	[DIRECTION] = { "direction", "DIRECTION", 18 },
	[STEP] = { "step", "STEP", 20 },
};

/* The GPIOs are in the order of the signals above. */
static const struct pinout pinouts[] = {
	{
		.name = "reference",
		.gpio = { 4, 5, 6, 9, 25, 17, 18, 19, 16, 20, 21, 22 },
		.write_gate = 23,
	},
	{
		.name = "bbc-fdc",
		.gpio = { 24, 27, 22, 9, ABSENT, 23, ABSENT, ABSENT, ABSENT, 18, 15, 4 },
		.write_gate = 2,
		.gate_rests_on = true,
		.pull_ups = BIT(TRACK0) | BIT(PROTECT),
		.only_select = "pin 10 or 12, as jumper J3 is set",
	},
	{
		.name = "featherwing",
		.gpio = { 4, 26, 27, 9, 25, 6, ABSENT, ABSENT, ABSENT, 20, 21, 22 },
		.write_gate = 5,
		.active_low = true,
		.only_select = "pin 12",
	},
};

const struct pinout *const reference_pinout = pinouts;

const struct pinout *pinout_find(const char *name)
{
	for (u32 i = 0; i < ARRAY_SIZE(pinouts); i++)
		if (!name || !strcmp(name, pinouts[i].name))
			return &pinouts[i];
	return fail_null("--board is reference, bbc-fdc or featherwing");
}

static int move_pin(struct pinout *pinout, char *value)
{
	const char *name = strsep(&value, "=");
	u32 *gpio = strcmp(name, "write_gate") != 0 ? NULL : &pinout->write_gate;

	for (u32 i = 0; i < SIGNALS; i++) {
		if (strcmp(name, signals[i].parameter) != 0)
			continue;
		if (pinout->only_select && i >= SELECT1 && i <= SELECT3)
			return fail("--pins: %s has only select0", pinout->name);
		gpio = &pinout->gpio[i];
	}
	if (gpio == &pinout->gpio[PIN34] && value && !strcmp(value, "off"))
		*gpio = ABSENT;
	else if (!gpio || !value || !parse_number(value, U8_MAX, gpio))
		return fail("--pins: \"%s\" is not a line and its GPIO; see shugartctl(1)", name);
	return 0;
}

int pinout_move_pins(struct pinout *pinout, const char *list)
{
	char *copy __auto_free = must_strdup(list ?: ""), *rest = copy, *item;

	while (list && (item = strsep(&rest, ",")))
		if (move_pin(pinout, item))
			return -1;
	for (u32 i = 0; i < SIGNALS; i++)
		if (pinout->gpio[i] == pinout->write_gate)
			return fail("--pins: GPIO %u is WRITE GATE; give write_gate too if it is not",
				    pinout->write_gate);
	return 0;
}
