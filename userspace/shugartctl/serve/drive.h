/* SPDX-License-Identifier: GPL-2.0 */
/* The drive as a client sees it. The device is open, exclusively, only while one is using it. */
#ifndef SHUGARTCTL_SERVE_DRIVE_H
#define SHUGARTCTL_SERVE_DRIVE_H

#include "device/record.h"
#include "shugartctl/serve/coding.h"

/* With no request for this long, the motor stops, as a Greaseweazle's does. */
#define SERVED_MOTOR_SECONDS 10

struct served_drive {
	const char *name;
	u32 number;
	bool writable;
	struct device device; /* its profile stays when it is closed */
	double used_at;

	/* What the client has asked for. */
	bool selected, motor;
	struct shugart_flux_track track;
	bool change_is_read; /* it looks at pin 34 */
	bool change_is_shown; /* and last found it asserted */

	/* What is known of the disk. */
	u32 sensed; /* SHUGART_SENSED_* */
	bool has_generation;
	u32 generation;
	bool changed; /* and the client may not know, so nothing is read or written */
	bool no_index;
	bool wrote;
	bool wrote_uncued; /* and has not read since */
	u32 period_ns; /* as the client has last seen it; 0 if it has not */
};

/* How a write's flux is to lie on the track. */
struct placing {
	bool cued, to_index;
	u32 cue_ns; /* after the index */
};

/* These fail with errno as the driver has it. */
int served_open(struct served_drive *drive);
int served_operate(struct served_drive *drive, u32 actions);
int served_record(struct served_drive *drive, struct recording *recording);
int served_check_writable(struct served_drive *drive);
int served_write(struct served_drive *drive, const struct pulses *pulses, struct placing placing);
int served_erase(struct served_drive *drive, u64 length_ns);

void served_accept_change(struct served_drive *drive);
void served_greet(struct served_drive *drive);
void served_reset(struct served_drive *drive);
void served_tick(void *drive, double moved_at);

#endif
