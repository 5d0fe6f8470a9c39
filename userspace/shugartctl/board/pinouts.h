/* SPDX-License-Identifier: GPL-2.0 */
/* The signals that the wiring check uses, and where each known board has them. */
#ifndef SHUGARTCTL_WIRINGS_H
#define SHUGARTCTL_WIRINGS_H

#include "common/error.h"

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
	const char *parameter; /* of the overlay, less "_pin" */
	const char *name;
	u32 pin;
};

struct wiring {
	const char *name; /* as for the overlay's parameter "board" */
	u32 gpio[SIGNALS];
	u32 write_gate;
	bool gate_rests_on; /* WRITE GATE is asserted while nothing drives its GPIO */
	bool active_low;
	u32 pull_ups; /* a bit for each input that needs the Pi's own */
	const char *only_select; /* where a board's one select line is; NULL if it has four */
};

extern const struct signal_info signals[SIGNALS];
extern const struct wiring *const reference_wiring;

/* @name may be NULL, for the reference. Fails with NULL. */
const struct wiring *wiring_find(const char *name);
/* @list is as for --pins, or NULL. */
int wiring_move_pins(struct wiring *wiring, const char *list);

#endif
