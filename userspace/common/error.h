/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A function that fails describes why with fail(), and returns -1. Whoever
 * deals with the failure gets the text from failure().
 */
#ifndef SHUGART_ERROR_H
#define SHUGART_ERROR_H

#include "common/kernel.h"

__printf(1, 2) void describe_failure(const char *format, ...);
const char *failure(void);

#define STANDARD_STREAM "-" /* as a file's name: standard input, or standard output */

#define fail(...) (describe_failure(__VA_ARGS__), -1)
#define fail_null(...) (describe_failure(__VA_ARGS__), NULL)

/* Tell the user, and go on. The first few are kept, for a result in JSON. */
__printf(1, 2) void warning(const char *format, ...);
const char *warning_given(u32 number);
void warnings_forget(void);

/* These end the program if there is no memory. */
void *must_calloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *must_reallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *must_strdup(const char *text) __attribute__((returns_nonnull));

static inline void free_pointer(void *pointer)
{
	free(*(void **)pointer);
}

#define __auto_free __attribute__((cleanup(free_pointer)))

#endif
