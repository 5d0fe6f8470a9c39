// SPDX-License-Identifier: GPL-2.0
/* The description of the last failure, and warnings. */
#include <err.h>

#include "common/error.h"

#define MESSAGE_SIZE 4096
#define WARNINGS_KEPT 32

static char message[MESSAGE_SIZE];
static char warnings[WARNINGS_KEPT][MESSAGE_SIZE];
static u32 warning_count;

/*
 * The arguments may include @out itself. They may also come from a file or a disk, so every
 * character that a terminal would act on becomes a question mark.
 */
static __printf(2, 0) void print_safely(char out[MESSAGE_SIZE], const char *format, va_list args)
{
	char text[MESSAGE_SIZE];
	size_t i;

	vsnprintf(text, sizeof(text), format, args);
	for (i = 0; text[i]; i++) {
		u8 byte = text[i];
		bool c1 = i && (u8)text[i - 1] == 0xc2 && byte < 0xa0;

		out[i] = (char)(byte < ' ' || byte == 0x7f ? '?' : byte);
		if (c1)
			memset(&out[i - 1], '?', 2);
	}
	out[i] = '\0';
}

void describe_failure(const char *format, ...)
{
	int saved = errno;
	va_list args;

	va_start(args, format);
	print_safely(message, format, args);
	va_end(args);
	errno = saved;
}

const char *failure(void)
{
	return message;
}

void warning(const char *format, ...)
{
	char text[MESSAGE_SIZE];
	va_list args;

	va_start(args, format);
	print_safely(text, format, args);
	va_end(args);
	warnx("%s: %s", __func__, text);
	if (warning_count < WARNINGS_KEPT)
		memcpy(warnings[warning_count++], text, sizeof(text));
}

/* The text of an earlier warning, counted from 0. Returns NULL after the last. */
const char *warning_given(u32 number)
{
	return number < warning_count ? warnings[number] : NULL;
}

void warnings_forget(void)
{
	warning_count = 0;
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

void *must_reallocarray(void *old, size_t count, size_t size)
{
	return must(reallocarray(old, count ?: 1, size));
}

char *must_strdup(const char *text)
{
	return must(strdup(text));
}
