// SPDX-License-Identifier: GPL-2.0
/*
 * Drives the interface board's lines from userspace. WRITE GATE and WRITE DATA are not even
 * claimed: on a miswired board, either level could be the one that writes. Only a board that
 * is known to assert WRITE GATE at rest has it held released.
 */
#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "drive/holes.h"
#include "shugartctl/board/board.h"
#include "shugartctl/board/gpio.h"

#define OVERLAY_GATE "/sys/firmware/devicetree/base/floppy-bus/write-gate-gpios"
#define STEP_US 20000 /* slow enough to reverse, for any drive */
#define SAMPLE_US 100

/* Describe the board from the options, without touching any hardware. */
int board_describe(struct board *board, const struct board_options *options, const char *device)
{
	board->stock = pinout_find(options->name);
	if (!board->stock)
		return -1;
	board->pinout = *board->stock;
	board->drive = drive_number(device);
	board->twisted = !options->straight && !board->pinout.only_select;
	if (board->pinout.only_select && board->drive)
		return fail("--device is fd0: %s has one select line", board->pinout.name);
	if (board->drive < 0 || (board->twisted && board->drive > 1))
		return fail("--device is fd0 or fd1, or with --straight up to fd3");
	return pinout_move_pins(&board->pinout, options->pins);
}

/*
 * Each board has WRITE GATE on a GPIO of its own, and the check of one board could
 * raise that of another. So the overlay, if there is one, must agree.
 */
int board_match_overlay(const struct board *board)
{
	FILE *file = fopen(OVERLAY_GATE, "re");
	u8 cells[8];
	bool read;

	if (!file)
		return 0;
	read = fread(cells, sizeof(cells), 1, file);
	fclose(file);
	if (!read || get_unaligned_be32(cells + 4) == board->pinout.write_gate)
		return 0;
	return fail("the overlay has WRITE GATE on GPIO %u, and %s on %u: correct --board or --pins, or else config.txt",
		    get_unaligned_be32(cells + 4), board->pinout.name, board->pinout.write_gate);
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

static int claim(struct gpio_line **line, const char *chip, u32 gpio, struct gpio_mode mode)
{
	*line = gpio_claim(chip, gpio, mode);
	if (!*line && errno == EBUSY)
		return fail("GPIO %u is in use; unload the driver first, with \"modprobe -r shugart\"",
			    gpio);
	return *line ? 0 : fail("%s: GPIO %u: %m", chip, gpio);
}

int board_open(struct board *board, const struct board_options *options, const char *device)
{
	const struct pinout *pinout = &board->pinout;
	char found[PATH_MAX];
	const char *chip = options->chip ?: found;

	if (board_describe(board, options, device) ||
	    (options->name && board_match_overlay(board)) || (!options->chip && find_chip(found)))
		return -1;
	/* WRITE GATE is claimed first and released last, so no selected drive sees it asserted. */
	if (pinout->gate_rests_on && claim(&board->write_gate, chip, pinout->write_gate,
					   (struct gpio_mode){ true, pinout->active_low }))
		return -1;
	for (u32 i = 0; i < SIGNALS; i++) {
		struct gpio_mode mode = { i >= INPUTS, pinout->active_low,
					  pinout->pull_ups & BIT(i) };

		if (pinout->gpio[i] != ABSENT &&
		    claim(&board->line[i], chip, pinout->gpio[i], mode))
			return -1;
	}
	return 0;
}

void board_close(struct board *board)
{
	for (u32 i = 0; i < SIGNALS; i++) {
		if (!board->line[i])
			continue;
		if (i >= INPUTS)
			board_set(board, i, false);
		gpio_release(board->line[i]);
	}
	if (board->write_gate)
		gpio_release(board->write_gate);
}

void board_set(struct board *board, enum signal signal, bool asserted)
{
	gpio_set(board->line[signal], asserted);
	usleep(SAMPLE_US);
}

/* An input counts as asserted when it is not at its idle level. */
bool board_get(struct board *board, enum signal signal)
{
	return board->line[signal] &&
	       gpio_get(board->line[signal]) != !!(board->idle & BIT(signal));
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
