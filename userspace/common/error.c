// SPDX-License-Identifier: GPL-2.0
/* The description of the last failure. */
#include <err.h>
#include <stdarg.h>
#include <stdio.h>

#include "common/error.h"

static char message[1024];

/*
 * The arguments may include the last description. They may also come from a
 * file or a disk, so nothing is let through that a terminal would act on.
 */
void describe_failure(const char *format, ...)
{
	char text[sizeof(message)];
	int saved = errno;
	va_list args;
	size_t i;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	for (i = 0; text[i]; i++) {
		u8 byte = text[i];
		bool c1 = i && (u8)text[i - 1] == 0xc2 && byte < 0xa0;

		message[i] = (char)(byte < ' ' || byte == 0x7f ? '?' : byte);
		if (c1)
			memset(&message[i - 1], '?', 2);
	}
	message[i] = '\0';
	errno = saved;
}

const char *failure(void)
{
	return message;
}

static void *must(void *pointer)
{
	if (!pointer)
		errx(2, "out of memory");
	return pointer;
}

void *must_calloc(size_t count, size_t size)
{
	return must(calloc(count ?: 1, size));
}

char *must_strdup(const char *text)
{
	return must(strdup(text));
}
