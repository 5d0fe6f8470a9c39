// SPDX-License-Identifier: GPL-2.0
/* Assertions, and the other means of a case. An assertion that fails ends the case. */
#include <err.h>
#include <regex.h>
#include <unistd.h>

#include "rig.h"

/* A case's driver is never unloaded, so all that it holds would count as leaked. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
	return "detect_leaks=0";
}

/* A number from the environment. */
u32 setting(const char *name, u32 otherwise)
{
	const char *value = getenv(name);

	return value && *value ? strtoul(value, NULL, 0) : otherwise;
}

/* The result is never freed. */
const char *text(const char *format, ...)
{
	va_list args;
	char *result;

	va_start(args, format);
	if (vasprintf(&result, format, args) < 0)
		err(2, "vasprintf");
	va_end(args);
	return result;
}

void skip(const char *why)
{
	dprintf(STDOUT_FILENO, "%s", why);
	_exit(SKIPPED);
}

void panic(const char *why)
{
	errx(1, "%s", why);
}

void require(bool holds, const char *file, int line, const char *what)
{
	if (!holds)
		errx(1, "%s:%d: %s does not hold", file, line, what);
}

void require_equal(s64 value, s64 expected, const char *file, int line, const char *what)
{
	if (value != expected)
		errx(1, "%s:%d: %s is %lld, not %lld", file, line, what, value, expected);
}

void require_same(const char *value, const char *expected, const char *file, int line,
		  const char *what)
{
	if (strcmp(value, expected) != 0)
		errx(1, "%s:%d: %s is \"%s\", not \"%s\"", file, line, what, value, expected);
}

/* The lines of the log that match an extended regular expression. */
u32 count_logged(const char *pattern)
{
	const char *rest = log_text();
	regmatch_t match;
	regex_t regex;
	u32 count = 0;

	holds(!regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE));
	for (; !regexec(&regex, rest, 1, &match, 0); count++)
		rest = strchrnul(rest + match.rm_eo, '\n');
	regfree(&regex);
	return count;
}
