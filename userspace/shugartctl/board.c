// SPDX-License-Identifier: GPL-2.0
/* The interface board from userspace. */
#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "drive/holes.h"
#include "shugartctl/board.h"
#include "shugartctl/report.h"

#define REFERENCE_WRITE_GATE 23
#define STEP_US 20000 /* slow enough to reverse, for any drive */
#define SAMPLE_US 100

const struct signal_info signals[SIGNALS] = {
	[INDEX] = { "index", "INDEX", 8, 4 },
	[TRACK0] = { "track0", "TRACK 00", 26, 5 },
	[PROTECT] = { "write_protect", "WRITE PROTECT", 28, 6 },
	[READ_DATA] = { "read_data", "READ DATA", 30, 9 },
	[PIN34] = { "pin34", "pin 34", 34, 25 },
	[SELECT0] = { "select0", "SELECT 0", 10, 17 },
	[SELECT1] = { "select1", "SELECT 1", 12, 18 },
	[SELECT2] = { "select2", "SELECT 2", 14, 19 },
	[SELECT3] = { "select3", "SELECT 3", 6, 16 },
	[MOTOR] = { "motor", "MOTOR ON", 16, 20 },
	[DIRECTION] = { "direction", "DIRECTION", 18, 21 },
	[STEP] = { "step", "STEP", 20, 22 },
};

static int parse_pins(struct board *board, const char *list)
{
	char *copy __auto_free = must_strdup(list ?: ""), *rest = copy, *value;
	u32 gate = REFERENCE_WRITE_GATE;

	for (u32 i = 0; i < SIGNALS; i++)
		board->gpio[i] = signals[i].gpio;
	while (list && (value = strsep(&rest, ","))) {
		const char *name = strsep(&value, "=");
		u32 *gpio = strcmp(name, "write_gate") != 0 ? NULL : &gate;

		for (u32 i = 0; i < SIGNALS; i++)
			if (!strcmp(name, signals[i].parameter))
				gpio = &board->gpio[i];
		if (!gpio || !value || !parse_number(value, U8_MAX, gpio))
			return fail("--pins: \"%s\" is not a line and its GPIO; see shugartctl(1)",
				    name);
	}
	for (u32 i = 0; i < SIGNALS; i++)
		if (board->gpio[i] == gate)
			return fail("--pins: GPIO %u is WRITE GATE; give write_gate too if it is not",
				    gate);
	return 0;
}

static int find_chip(char path[PATH_MAX])
{
	char label[64] = "";
	bool found = false;
	glob_t chips;

	errno = ENOENT;
	glob("/dev/gpiochip*", 0, NULL, &chips);
	for (size_t i = 0; i < chips.gl_pathc && !found; i++) {
		snprintf(path, PATH_MAX, "%s", chips.gl_pathv[i]);
		found = !gpio_label(path, label, sizeof(label)) &&
			(!strncmp(label, "pinctrl-bcm2", 12) || !strcmp(label, "pinctrl-rp1"));
	}
	globfree(&chips);
	if (!found && errno == EACCES)
		return fail("%s: %m", path);
	return found ? 0 : fail("no Raspberry Pi GPIO chip found; name one with --chip");
}

int board_open(struct board *board, const struct options *options)
{
	char found[PATH_MAX];
	const char *chip = options->chip ?: found;

	if (parse_pins(board, options->pins) || (!options->chip && find_chip(found)))
		return -1;
	for (u32 i = 0; i < SIGNALS; i++) {
		board->line[i] = gpio_claim(chip, board->gpio[i], i >= INPUTS);
		if (!board->line[i] && errno == EBUSY)
			return fail("GPIO %u is in use; unload the driver first, with \"modprobe -r shugart\"",
				    board->gpio[i]);
		if (!board->line[i])
			return fail("%s: GPIO %u: %m", chip, board->gpio[i]);
	}
	return 0;
}

void board_close(struct board *board)
{
	for (u32 i = 0; i < SIGNALS && board->line[i]; i++) {
		if (i >= INPUTS)
			gpio_set(board->line[i], false);
		gpio_release(board->line[i]);
	}
}

void board_set(struct board *board, enum signal signal, bool asserted)
{
	gpio_set(board->line[signal], asserted);
	usleep(SAMPLE_US);
}

/* An input counts as asserted when it is not at its idle level. */
bool board_get(struct board *board, enum signal signal)
{
	return gpio_get(board->line[signal]) != !!(board->idle & BIT(signal));
}

void board_step(struct board *board, bool inward)
{
	board_set(board, DIRECTION, inward);
	board_set(board, STEP, true);
	board_set(board, STEP, false);
	usleep(STEP_US);
}

struct activity board_watch(struct board *board, double duration)
{
	struct activity activity = { .always = BIT(INPUTS) - 1 };
	double now = seconds(), end = now + duration, last, previous = 0;
	struct shugart_holes holes;

	shugart_holes_init(&holes, (s64)(now * 1e9));
	while ((last = now) < end && !interrupted()) {
		u32 levels = 0;

		usleep(SAMPLE_US / 2);
		for (u32 i = 0; i < INPUTS; i++)
			levels |= (u32)board_get(board, i) << i;
		now = seconds();
		activity.ever |= levels;
		activity.always &= levels;
		if (!shugart_holes_feed(&holes, levels & BIT(INDEX), (s64)(last * 1e9),
					(s64)(now * 1e9)))
			continue;

		if (!activity.holes++ || holes.interval > SHUGART_HOLE_PITCH_MAX_NS ||
		    shugart_holes_hard_index(&holes)) {
			activity.rpm = previous ? 60 / (now - previous) : 0;
			previous = now;
		}
	}
	return activity;
}
