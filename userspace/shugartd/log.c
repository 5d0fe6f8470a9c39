// SPDX-License-Identifier: GPL-2.0
/* The log: standard error, with priorities if that is the journal. */
#include "shugartd/daemon.h"

void say(int priority, const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (getenv("JOURNAL_STREAM"))
		fprintf(stderr, "<%d>%s\n", priority, text);
	else
		fprintf(stderr, "shugartd: %s\n", text);
}
