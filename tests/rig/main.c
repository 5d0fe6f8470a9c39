// SPDX-License-Identifier: GPL-2.0
/*
 * rig [NAME]: runs the cases, or the one of that name, and prints TAP. FULL adds the long ones,
 * ONLY is a pattern for their names, SHARD=I/N takes every Nth, WIRING chooses the board, and
 * SEED changes the disks' data and angles.
 */
#include <err.h>
#include <libgen.h>
#include <regex.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rig.h"

#define SUITES 32
#define SHOWN_LINES "60"
#define LOG_BYTES 2000

static void (*suites[SUITES])(void);
static u32 suite_count, seen, cases, failures;
static const char *program, *chosen;
static regex_t only;
static u32 shard, shards = 1;

void add_suite(void (*suite)(void))
{
	assert(suite_count < SUITES);
	suites[suite_count++] = suite;
}

static bool is_wanted(const char *name, bool full)
{
	if (chosen)
		return !strcmp(name, chosen);
	return (!full || setting("FULL", 0)) && !regexec(&only, name, 0, NULL, 0) &&
	       seen++ % shards == shard;
}

/* Only its end, so that the failure itself stays among the lines that are shown. */
static void show_log(void)
{
	const char *log = log_text(), *end = log + strlen(log);

	fputs(end - log > LOG_BYTES ? strchrnul(end - LOG_BYTES, '\n') : log, stdout);
}

/* Prints the last of the lines of @output that match @pattern, as comments. */
static void show(int output, const char *pattern)
{
	fflush(stdout);
	if (system(text("sed -n 's/%s/# /p' /dev/fd/%d | tail -n " SHOWN_LINES, pattern, output)))
		errx(2, "cannot print a case's output");
}

static void say_how_to_repeat(const char *name)
{
	static const char *const settings[] = { "WIRING", "SEED", "FAULTS" };

	printf("# To run it alone:");
	for (u32 i = 0; i < ARRAY_SIZE(settings); i++)
		if (getenv(settings[i]))
			printf(" %s=%s", settings[i], getenv(settings[i]));
	printf(" %s \"%s\"\n", program, name);
}

static void report(const char *name, int status, int output)
{
	char why[128] = "";

	cases++;
	if (WIFEXITED(status) && WEXITSTATUS(status) == SKIPPED) {
		holds(pread(output, why, sizeof(why) - 1, 0) > 0);
		printf("ok %u %s # SKIP %s\n", cases, name, why);
	} else if (status) {
		show(output, "^");
		say_how_to_repeat(name);
		printf("not ok %u %s\n", cases, name);
		failures++;
	} else {
		show(output, chosen ? "^" : "^note: ");
		printf("ok %u %s\n", cases, name);
	}
}

/* Returns true in the process that is to run the case, and false in this one once it has. */
bool begin_case(const char *name, bool full)
{
	int output, status;
	pid_t child;

	if (!is_wanted(name, full))
		return false;
	fflush(stdout);
	output = memfd_create("output", 0);
	child = output < 0 ? -1 : fork();
	if (child < 0)
		err(2, "cannot start a case");
	if (!child) {
		dup2(output, STDOUT_FILENO);
		dup2(output, STDERR_FILENO);
		atexit(show_log);
		reset_board();
		return true;
	}
	waitpid(child, &status, 0);
	report(name, status, output);
	close(output);
	return false;
}

void end_case(void)
{
	board_is_sound();
	exit(0);
}

int main(int argc, char **argv)
{
	char *self = realpath(argv[0], NULL);

	program = argv[0];
	chosen = argv[1];
	if (!self || argc > 2 || regcomp(&only, getenv("ONLY") ?: "", REG_EXTENDED | REG_NOSUB) ||
	    sscanf(getenv("SHARD") ?: "0/1", "%u/%u", &shard, &shards) != 2 || shard >= shards)
		errx(2,
		     "usage: [FULL=1] [ONLY=PATTERN] [SHARD=I/N] [WIRING=BOARD] [SEED=N] rig [NAME]");
	setenv("PATH", text("%s/../tests:%s", dirname(self), getenv("PATH")), true);
	free(self);

	setlinebuf(stdout);
	puts("TAP version 13");
	for (u32 i = 0; i < suite_count; i++)
		suites[i]();
	printf("1..%u\n", cases);
	return failures || !cases;
}
