/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface board from userspace. WRITE GATE and WRITE DATA are not even
 * claimed: on a miswired board, either level could be the one that writes. Only
 * a board that is known to assert WRITE GATE at rest has it held released.
 */
#ifndef SHUGARTCTL_BOARD_H
#define SHUGARTCTL_BOARD_H

#include "shugartctl/cmd/cmd.h"
#include "shugartctl/board/gpio.h"
#include "shugartctl/board/pinouts.h"

struct board {
	const struct wiring *stock; /* before --pins */
	struct wiring wiring;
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

int board_describe(struct board *board, const struct options *options);
int board_match_overlay(const struct board *board);
int board_open(struct board *board, const struct options *options);
void board_close(struct board *board);
void board_set(struct board *board, enum signal signal, bool asserted);
bool board_get(struct board *board, enum signal signal);
void board_step(struct board *board, bool inward);
struct activity board_watch(struct board *board, double duration);

#endif
