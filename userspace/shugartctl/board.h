/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface board from userspace. WRITE GATE and WRITE DATA are never even
 * claimed: on a miswired board, either level could be the one that writes.
 */
#ifndef SHUGARTCTL_BOARD_H
#define SHUGARTCTL_BOARD_H

#include "shugartctl/ctl.h"
#include "shugartctl/gpio.h"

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
	const char *parameter; /* of the overlay, less "_pin" */
	const char *name;
	u32 pin, gpio;
};

extern const struct signal_info signals[SIGNALS];

struct board {
	u32 gpio[SIGNALS];
	struct gpio_line *line[SIGNALS];
	u32 idle; /* a bit for each input that is high with no drive selected */
};

/* What the inputs did for a while. */
struct activity {
	u32 ever, always; /* a bit for each that was asserted */
	u32 holes; /* index pulses */
	double rpm; /* 0 if it could not be measured */
};

int board_open(struct board *board, const struct options *options);
void board_close(struct board *board);
void board_set(struct board *board, enum signal signal, bool asserted);
bool board_get(struct board *board, enum signal signal);
void board_step(struct board *board, bool inward);
struct activity board_watch(struct board *board, double duration);

#endif
