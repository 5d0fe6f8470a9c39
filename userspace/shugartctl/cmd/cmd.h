/* SPDX-License-Identifier: GPL-2.0 */
/* shugartctl's commands and their options. */
#ifndef SHUGARTCTL_H
#define SHUGARTCTL_H

#include "common/error.h"
#include "common/spec.h"

/* A command returns one of these, or fails, which exits with STATUS_FAILED. */
enum { STATUS_OK, STATUS_FLAWED, STATUS_FAILED };

struct options {
	const char *device;
	const char *format_text; /* NULL if there is no --format */
	struct shugart_disk_map format;
	const char *svg, *chip, *board, *pins, *kind, *port, *link;
	bool json, quiet, resume, straight, no_index, write, force;
	u32 revolutions, disk; /* 0 if not given */
	u32 passes;
	int cylinder, head; /* -1 if not given */
	char **args;
	int count;
};

typedef int command_fn(const struct options *options);

command_fn run_status, run_recalibrate, run_seek, run_rpm, run_clean, run_set_format;
command_fn run_profiles, run_check_config, run_doctor, run_wiring, run_first_run;
command_fn run_read, run_verify, run_write, run_format, run_rescue;
command_fn run_convert, run_analyze, run_serve;

/* signals.c */
bool interrupted(void);
/* For a command that is to finish its track: only a second SIGINT, SIGTERM or SIGHUP kills it. */
void catch_interrupts(void);
/* For a command that must get to its end: neither a second signal nor a closed pipe kills it. */
void catch_every_interrupt(void);

#endif
