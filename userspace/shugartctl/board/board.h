/* SPDX-License-Identifier: GPL-2.0 */
/* The interface board from userspace. */
#ifndef SHUGARTCTL_BOARD_H
#define SHUGARTCTL_BOARD_H

#include "device/device.h"

/* pinouts.c: the signals that the wiring check uses, and where each known board has them. */
#define ABSENT U32_MAX /* as a GPIO: the board lacks the line */

enum signal {
	INDEX,
	TRACK0,
	PROTECT,
	READ_DATA,
	PIN34,
	INPUTS,
	SELECT0 = INPUTS,
	SELECT1,
	SELECT2,
	SELECT3,
	MOTOR,
	DIRECTION,
	STEP,
	SIGNALS
};

struct signal_info {
	const char *parameter; /* the overlay's name for it, without "_pin" */
	const char *name;
	u32 pin;
};

struct pinout {
	const char *name; /* as for the overlay's parameter "board" */
	u32 gpio[SIGNALS];
	u32 write_gate;
	bool gate_rests_on; /* WRITE GATE is asserted while nothing drives its GPIO */
	bool active_low;
	u32 pull_ups; /* a bit for each input that needs the Pi's own */
	const char *only_select; /* where a board's one select line is; NULL if it has four */
};

extern const struct signal_info signals[SIGNALS];
extern const struct pinout *const reference_pinout;

/* @name may be NULL, for the reference. Fails with NULL. */
const struct pinout *pinout_find(const char *name);
/* @list is as for --pins, or NULL. */
int pinout_move_pins(struct pinout *pinout, const char *list);

/* board.c */
struct board_options {
	const char *name, *pins, *chip; /* each is NULL if not given */
	bool straight;
};

struct board {
	const struct pinout *stock; /* as it is without --pins */
	struct pinout pinout;
	int drive;
	bool twisted;
	struct gpio_line *line[SIGNALS], *write_gate; /* NULL if not claimed */
	u32 idle; /* a bit for each input that is asserted with no drive selected */
};

/* What the inputs did for a while. */
struct activity {
	u32 ever, always; /* a bit for each that was asserted */
	u32 holes; /* index pulses */
	double rpm; /* 0 if it could not be measured */
};

int board_describe(struct board *board, const struct board_options *options, const char *device);
int board_match_overlay(const struct board *board);
int board_open(struct board *board, const struct board_options *options, const char *device);
void board_close(struct board *board);
void board_set(struct board *board, enum signal signal, bool asserted);
bool board_get(struct board *board, enum signal signal);
void board_step(struct board *board, bool inward);
struct activity board_watch(struct board *board, double duration);

/* unbind.c */
struct unbound {
	char *driver, *device; /* their folders in sysfs; NULL if there was no such drive */
};

int driver_unbind(struct unbound *unbound, int drive);
int driver_rebind(struct unbound *unbound);

#endif
