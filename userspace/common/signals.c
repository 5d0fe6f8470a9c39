// SPDX-License-Identifier: GPL-2.0
/* The clock, signals that ask the program to stop, and unfinished files that must not outlast it. */
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

#include "common/process.h"

/* The first three are a user's requests to stop, which a command may catch. */
static const int fatal[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGXFSZ };
#define INTERRUPTS 3

static volatile sig_atomic_t interrupt;
static struct unfinished *unfinished_files;

static void remove_unfinished(void)
{
	for (const struct unfinished *file = unfinished_files; file; file = file->next)
		unlink(file->path);
}

/* The signal is blocked until this returns, and then has its default effect. */
static void die(int number)
{
	remove_unfinished();
	signal(number, SIG_DFL);
	raise(number);
}

static void note_interrupt(int number)
{
	interrupt = true;
}

static void note_first_interrupt(int number)
{
	if (interrupt)
		die(number);
	interrupt = true;
}

double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / NSEC_PER_SEC;
}

bool interrupted(void)
{
	return interrupt;
}

static void handle(int number, sighandler_t handler)
{
	struct sigaction action = { .sa_handler = handler, .sa_flags = SA_RESTART };

	sigfillset(&action.sa_mask);
	sigaction(number, &action, NULL);
}

/* Remove unfinished files however the program ends. An ignored signal, as with nohup, stays so. */
void clean_up_at_any_end(void)
{
	struct sigaction old;

	for (u32 i = 0; i < ARRAY_SIZE(fatal); i++)
		if (!sigaction(fatal[i], NULL, &old) && old.sa_handler == SIG_DFL)
			handle(fatal[i], die);
	atexit(remove_unfinished);
}

void catch_interrupts(void)
{
	for (u32 i = 0; i < INTERRUPTS; i++)
		handle(fatal[i], note_first_interrupt);
}

void catch_every_interrupt(void)
{
	for (u32 i = 0; i < INTERRUPTS; i++)
		handle(fatal[i], note_interrupt);
	handle(SIGPIPE, note_interrupt);
}

/* The path ends in XXXXXX, as for mkstemp(). Returns the open file, or -1. */
int unfinished_create(struct unfinished *file)
{
	HOLD_SIGNALS(held);
	int fd = mkostemp(file->path, O_CLOEXEC);

	if (fd >= 0) {
		file->next = unfinished_files;
		unfinished_files = file;
	}
	return fd;
}

/* If the file has been given its final name, there is nothing left to remove. */
void unfinished_remove(struct unfinished *file)
{
	HOLD_SIGNALS(held);
	struct unfinished **link = &unfinished_files;

	while (*link != file)
		link = &(*link)->next;
	*link = file->next;
	unlink(file->path);
}
