// SPDX-License-Identifier: GPL-2.0
/* Asks the user before a disk is overwritten. */
#include <termios.h>
#include <unistd.h>

#include "shugartctl/ui/ui.h"

bool can_ask(void)
{
	return isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
}

/* Anything but a yes is a no. Keys that were pressed before the question do not count. */
bool ask_yes(const char *question)
{
	char answer[16] = "";

	tcflush(STDIN_FILENO, TCIFLUSH);
	fprintf(stderr, "%s [y/N] ", question);
	fflush(stderr);
	return fgets(answer, sizeof(answer), stdin) &&
	       (!strcasecmp(answer, "y\n") || !strcasecmp(answer, "yes\n"));
}
