// SPDX-License-Identifier: GPL-2.0
/* Assertions. One that fails ends its case, which then shows the driver's log. */
#include <err.h>
#include <regex.h>

#include "rig.h"

void panic(const char *why)
{
	errx(1, "panic: %s", why);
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
