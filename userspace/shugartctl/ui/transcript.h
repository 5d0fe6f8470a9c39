/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A folder in which commands are run, with a log of all that they and the user
 * say. In the end it is packed into one file.
 */
#ifndef SHUGARTCTL_TRANSCRIPT_H
#define SHUGARTCTL_TRANSCRIPT_H

#include "image/image.h"

#define ANSWER_SIZE 256

struct transcript {
	struct output output;
	char folder[PATH_MAX];
	int folder_fd;
	FILE *log;
};

int transcript_begin(struct transcript *transcript, const char *archive, bool may_replace);
__printf(2, 3) void transcript_say(struct transcript *transcript, const char *format, ...);
/* Returns false if the input has ended, or the user has interrupted. */
bool transcript_ask(struct transcript *transcript, const char *question, char answer[ANSWER_SIZE]);
/* Runs shugartctl, with @words ended by NULL. Returns its exit status. */
int transcript_run(struct transcript *transcript, const char *const *words);
/* Keeps what the shell script prints in @file, and not on the screen. */
void transcript_collect(struct transcript *transcript, const char *file, const char *script);
int transcript_pack(struct transcript *transcript);

#endif
