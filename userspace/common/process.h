/* SPDX-License-Identifier: GPL-2.0 */
/* The program's exit status, its clock, its signals, and the files that it writes. */
#ifndef SHUGART_COMMON_PROCESS_H
#define SHUGART_COMMON_PROCESS_H

#include <limits.h>
#include <signal.h>

#include "common/error.h"

/* A command returns one of these, or fails, which exits with STATUS_FAILED. */
enum { STATUS_OK, STATUS_FLAWED, STATUS_FAILED };

/* A temporary file, which is removed even if a signal ends the program. */
struct unfinished {
	char path[PATH_MAX];
	struct unfinished *next;
};

/* A file that appears whole or not at all. */
struct output {
	FILE *file;
	const char *path; /* as the user knows it */
	char target[PATH_MAX]; /* where any symbolic links lead from there */
	bool may_replace;
	struct unfinished temporary;
	int stream; /* the descriptor that it is for, if that was standard output; or else 0 */
};

/* signals.c */
double seconds(void);
bool interrupted(void);
/* For a command that is to finish its track: only a second SIGINT, SIGTERM or SIGHUP kills it. */
void catch_interrupts(void);
/* For a command that must get to its end: neither a second signal nor a closed pipe kills it. */
void catch_every_interrupt(void);
void clean_up_at_any_end(void);
int unfinished_create(struct unfinished *file);
void unfinished_remove(struct unfinished *file);

/* output.c */
bool name_is_taken(const char *path);
int output_open(struct output *output, const char *path, bool may_replace);
int output_commit(struct output *output);
void output_close(struct output *output);

#define DEFINE_OUTPUT(name) struct output name __attribute__((cleanup(output_close))) = {}

/* folder.c */
int folder_make(const char *path);
void folder_remove(const char *path);

static inline sigset_t signals_hold(void)
{
	sigset_t all, old;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	return old;
}

static inline void signals_release(const sigset_t *old)
{
	sigprocmask(SIG_SETMASK, old, NULL);
}

/* Signals wait until the end of the block. @name is the mask from before. */
#define HOLD_SIGNALS(name) \
	sigset_t name __attribute__((cleanup(signals_release), unused)) = signals_hold()

#endif
