/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of an INI file in UTF-8. */
#ifndef SHUGART_TEXT_H
#define SHUGART_TEXT_H

#include "common/error.h"

#define TEXT_SIZE_MAX 65536
#define TEXT_LINE_MAX 180 /* without its comment */

struct setting {
	u32 line;
	const char *section; /* empty before the first */
	const char *key; /* lower case, with "-" between words; NULL for a header */
	const char *value; /* in the case in which it was written */
};

/* Returns 0, or fails; the file and the line are added to the message. */
typedef int setting_handler(void *context, const struct setting *setting);

int text_parse(const char *name, const void *bytes, size_t size, setting_handler *handler,
	       void *context);
int text_parse_file(const char *path, setting_handler *handler, void *context);
void text_lower(char *text);

#endif
