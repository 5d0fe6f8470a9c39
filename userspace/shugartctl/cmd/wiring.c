// SPDX-License-Identifier: GPL-2.0
/*
 * shugartctl wiring. It expects one powered drive with a formatted and
 * write-protected disk, so that every input has a reason to change.
 */
#include <math.h>

#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

#define SPIN_UP 1.1 /* seconds until any drive gives index pulses */
#define MEASURE 0.7
#define GLANCE 0.02
#define STEPS_OUT 88
#define STEPS_IN 3

struct check {
	struct board board;
	struct findings findings;
	enum signal select, motor;
	bool pin34_at_rest; /* selected, before any step or motor */
	bool steps_work;
	const char *pin34;
	struct activity turning;
};

/* Returns false if there is no point in going on. */
static bool check_idle(struct check *check)
{
	struct activity idle = board_watch(&check->board, GLANCE);
	u32 absent = check->board.line[PIN34] ? 0 : BIT(PIN34);

	if ((idle.always | absent) == BIT(INPUTS) - 1) {
		finding(&check->findings, FAULT, "cable",
			"every input is asserted with no drive selected: the cable is reversed, or it is another board than --board says. Switch off: a reversed cable erases disks");
		return false;
	}
	check->board.idle = idle.always;
	/* One asserted input may be inverted. Several mean that a drive is answering. */
	if (hweight16(idle.always) > 1)
		finding(&check->findings, FAULT, "select",
			"a drive answers with nothing selected: a select line, such as pin 14, is stuck or inverted");
	for (u32 i = 0; i < INPUTS; i++)
		if (idle.ever & ~idle.always & BIT(i))
			finding(&check->findings, FAULT, signals[i].name,
				"noise with no drive selected: is the pull-up on pin %u missing?",
				signals[i].pin);
	return !check->findings.faults;
}

static bool answers(struct check *check, enum signal select, enum signal motor)
{
	struct board *board = &check->board;
	bool answer, pin34;

	board_set(board, select, true);
	pin34 = board_get(board, PIN34);
	answer = board_watch(board, GLANCE).ever;
	if (!answer) {
		board_set(board, motor, true);
		answer = board_watch(board, SPIN_UP).ever;
		board_set(board, motor, false);
	}
	board_set(board, select, false);
	if (answer) {
		check->select = select;
		check->motor = motor;
		check->pin34_at_rest = pin34;
	}
	return answer;
}

/* Find the drive on a board that has one select line. */
static bool find_only_drive(struct check *check)
{
	const char *where = check->board.pinout.only_select;

	if (answers(check, SELECT0, MOTOR)) {
		finding(&check->findings, FINE, "select", "fd0 answers on %s", where);
		return true;
	}
	finding(&check->findings, FAULT, "drive",
		"nothing answers on %s: the drive has no power or no cable, is strapped for another pin, or is past the cable's twist",
		where);
	return false;
}

static bool find_drive(struct check *check)
{
	const struct board *board = &check->board;
	bool past_twist = board->twisted && !board->drive;
	enum signal expected = past_twist ? SELECT2 : SELECT0 + board->drive;

	if (board->pinout.only_select)
		return find_only_drive(check);
	if (answers(check, expected, past_twist ? SELECT0 : MOTOR)) {
		finding(&check->findings, FINE, "select", "fd%d answers on pin %u", board->drive,
			signals[expected].pin);
		return true;
	}
	for (enum signal other = SELECT0; other <= MOTOR; other++) {
		if (other == expected || !answers(check, other, MOTOR))
			continue;
		finding(&check->findings, FAULT, "select",
			"wrong select: the drive answers on pin %u, not on pin %u. %s",
			signals[other].pin, signals[expected].pin,
			board->twisted ?
				"On a twisted cable, strap it as drive 1 and put fd0 past the twist, or add --straight" :
				"Strap it for this drive number, or name its own with --device");
		return false;
	}
	finding(&check->findings, FAULT, "drive",
		"nothing answers on any select line: the drive has no power or no cable, or pin %u is dead, or it is another board than --board says",
		signals[expected].pin);
	return false;
}

static bool step_until(struct board *board, bool inward, bool track0, u32 limit)
{
	while (board_get(board, TRACK0) != track0 && limit-- && !interrupted())
		board_step(board, inward);
	return board_get(board, TRACK0) == track0;
}

/* What is wrong with stepping, or NULL. The head goes few steps inward, in case of a stop. */
static const char *stepping_fault(struct check *check, const char **subject)
{
	struct board *board = &check->board;
	bool started_at_0 = board_get(board, TRACK0);
	bool found = step_until(board, false, true, STEPS_OUT);
	bool cleared;

	*subject = "stepping";
	if (found && step_until(board, true, false, STEPS_IN))
		return step_until(board, false, true, STEPS_IN + 1) ?
			       NULL :
			       "the head goes in but not out: DIRECTION (pin 18) is stuck";
	if (found && step_until(board, false, false, STEPS_IN))
		return step_until(board, true, true, STEPS_IN + 1) ?
			       "DIRECTION (pin 18) is inverted" :
			       "the head only goes in: DIRECTION (pin 18) is stuck";

	cleared = check->pin34_at_rest && !board_get(board, PIN34);
	if (found)
		return cleared || !started_at_0 ?
			       "the head does not leave track 00: DIRECTION (pin 18) is dead" :
			       "the head does not move: STEP (pin 20) is dead, or else DIRECTION (pin 18)";
	if (check->pin34_at_rest && !cleared)
		return "the head does not move: STEP (pin 20) is dead";
	*subject = signals[TRACK0].name;
	return "never comes: pin 26 is dead, or else the head does not move outward (pins 18 and 20)";
}

static void check_stepping(struct check *check)
{
	const char *subject, *fault = stepping_fault(check, &subject);

	check->steps_work = !fault;
	finding(&check->findings, fault ? FAULT : FINE, subject, "%s",
		fault ?: "STEP, DIRECTION and TRACK 00 work");
}

/* The end of the overlay's parameter that gives @signal the other polarity. */
static const char *inverting_parameter(const struct pinout *pinout, enum signal signal)
{
	if (pinout->active_low)
		return "active_low=0";
	return pinout->pull_ups & BIT(signal) ? "pull_up=active-low" : "active_low";
}

/* Report an input that is inverted, stuck or dead. Returns true if it is none of these. */
static bool check_level(struct check *check, enum signal signal, bool changed, const char *if_dead)
{
	const struct signal_info *info = &signals[signal];
	bool on_at_idle = check->board.idle & BIT(signal);

	if (on_at_idle && changed)
		finding(&check->findings, FAULT, info->name,
			"inverted: fix pin %u, or add %s_%s to the overlay", info->pin,
			info->parameter, inverting_parameter(&check->board.pinout, signal));
	else if (on_at_idle)
		finding(&check->findings, FAULT, info->name,
			"stuck on: pin %u is shorted to ground, or %s is inverted%s", info->pin,
			info->parameter,
			signal == PROTECT && check->board.stock == reference_pinout ?
				", or the HAT's switch is at READ ONLY" :
				"");
	else if (!changed && if_dead)
		finding(&check->findings, FAULT, info->name, "pin %u is dead%s", info->pin,
			if_dead);
	else
		return true;
	return false;
}

static void check_spindle(struct check *check)
{
	struct findings *findings = &check->findings;
	u32 seen = check->turning.ever;
	double rpm = check->turning.rpm, nominal = rpm > 330 ? 360 : 300;

	if (!((seen | check->board.idle) & (BIT(INDEX) | BIT(READ_DATA)))) {
		finding(findings, FAULT, "motor",
			"the disk does not turn: there is none, the door is open, 12 V is missing, or MOTOR ON (pin %u) is dead",
			signals[check->motor].pin);
		return;
	}
	if (check_level(check, INDEX, seen & BIT(INDEX), ""))
		finding(findings, fabs(rpm / nominal - 1) > 0.03 ? FAULT : FINE, "rotation",
			"%.0f rpm", rpm);
	if (check_level(check, READ_DATA, seen & BIT(READ_DATA), ", or the head is not loaded"))
		finding(findings, FINE, signals[READ_DATA].name, "pulses arrive");
}

static void check_pin34(struct check *check, bool after_step)
{
	bool turning = check->turning.always & BIT(PIN34);

	if (!check->board.line[PIN34]) {
		check->pin34 = "none";
		finding(&check->findings, NOTE, "pin 34", "the board has no such line");
		return;
	}
	if (!check_level(check, PIN34, check->pin34_at_rest || turning, NULL))
		return;
	/* A Gotek is ready with its motor off too. A step would have cleared DISK CHANGE. */
	if (turning && (!check->pin34_at_rest || (check->steps_work && check->turning.holes))) {
		check->pin34 = "ready";
		finding(&check->findings, FINE, "pin 34", "READY");
	} else if (check->pin34_at_rest && !after_step) {
		check->pin34 = "disk-change";
		finding(&check->findings, FINE, "pin 34", "DISK CHANGE");
	} else if (check->pin34_at_rest) {
		finding(&check->findings, NOTE, "pin 34",
			"stays on: DISK CHANGE with no disk, or with no steps");
	} else {
		check->pin34 = "auto";
		finding(&check->findings, NOTE, "pin 34",
			"never came on: it is open or dead, or DISK CHANGE was clear already; to tell, take the disk out and put it back, and run this again");
	}
}

static void check_drive(struct check *check)
{
	struct board *board = &check->board;
	bool pin34_after_step;

	board_set(board, check->select, true);
	if (check_level(check, PROTECT, board_get(board, PROTECT),
			", or the disk is not write-protected"))
		finding(&check->findings, FINE, signals[PROTECT].name, "on");
	/* Some drives step only with their motor on. */
	board_set(board, check->motor, true);
	check_stepping(check);
	check_level(check, TRACK0, check->steps_work, NULL);
	pin34_after_step = board_get(board, PIN34);

	board_watch(board, SPIN_UP);
	check->turning = board_watch(board, MEASURE);
	check_spindle(check);
	check_pin34(check, pin34_after_step);
	finding(&check->findings, NOTE, "not checked",
		"SIDE, pins 2 and 4, WRITE GATE and WRITE DATA");
}

static void print_parameters(FILE *out, const struct board *board)
{
	const struct pinout *pinout = &board->pinout;

	if (board->stock != reference_pinout)
		fprintf(out, "dtparam=board=%s\n", pinout->name);
	if (!board->twisted && !pinout->only_select)
		fputs("dtparam=cable=straight\n", out);
	if (board->drive)
		fprintf(out, "dtparam=fd%d=on\n", board->drive);
	for (u32 i = 0; i < SIGNALS; i++) {
		if (pinout->gpio[i] == board->stock->gpio[i])
			continue;
		if (pinout->gpio[i] == ABSENT)
			fprintf(out, "dtparam=%s=off\n", signals[i].parameter);
		else
			fprintf(out, "dtparam=%s_pin=%u\n", signals[i].parameter, pinout->gpio[i]);
	}
	if (pinout->write_gate != board->stock->write_gate)
		fprintf(out, "dtparam=write_gate_pin=%u\n", pinout->write_gate);
}

static char *configuration(const struct check *check)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return NULL;
	fputs("# For config.txt:\ndtoverlay=shugart\n", out);
	print_parameters(out, &check->board);
	fprintf(out,
		"\n# For " CONFIG_PATH ", if the driver is not to find this out by itself:\n"
		"[fd%d]\nmodel = generic\npin34 = %s\n",
		check->board.drive, check->pin34);
	fclose(out);
	return text;
}

int run_wiring(const struct options *options)
{
	char *text __auto_free = NULL;
	struct check check = {};

	catch_interrupts();
	if (board_open(&check.board, &options->board, options->device)) {
		board_close(&check.board);
		return -1;
	}
	findings_begin(&check.findings, options->json);
	if (check_idle(&check) && find_drive(&check))
		check_drive(&check);
	board_close(&check.board);

	if (interrupted())
		finding(&check.findings, FAULT, "interrupted", "the findings above may be wrong");
	if (!check.findings.faults && check.pin34)
		text = configuration(&check);
	return findings_end(&check.findings, text);
}
