// SPDX-License-Identifier: GPL-2.0
/* Prints one JSON document. */
#include <stdio.h>

#include "shugartctl/ui/json.h"

static bool needs_comma;
static u32 depth;

/* The length of the well-formed UTF-8 sequence at @text, or 0. */
static u32 sequence_length(const u8 *text)
{
	static const u32 lowest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	u32 length = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;
	u32 point = *text & 0x7f >> length;

	if (*text < 0xc0 || *text > 0xf4)
		return 0;
	for (u32 i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		point = point << 6 | (text[i] & 0x3f);
	}
	if (point < lowest[length] || point > 0x10ffff || point >> 11 == 0x1b)
		return 0;
	return length;
}

/* File names need not be UTF-8, but JSON must. */
static void quote(const char *text)
{
	putchar('"');
	for (const u8 *at = (const u8 *)text; *at;) {
		u32 length = sequence_length(at);

		if (length)
			fwrite(at, 1, length, stdout);
		else if (*at < ' ' || *at >= 0x7f || *at == '"' || *at == '\\')
			printf("\\u%04x", *at > 0x7f ? 0xfffd : *at);
		else
			putchar(*at);
		at += length ?: 1;
	}
	putchar('"');
}

static void begin(const char *key)
{
	if (needs_comma)
		putchar(',');
	needs_comma = true;
	if (key) {
		quote(key);
		putchar(':');
	}
}

void json_open(const char *key, char bracket)
{
	begin(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = --depth;
	if (!depth)
		putchar('\n');
}

/* NULL is null. */
void json_string(const char *key, const char *text)
{
	begin(key);
	if (text)
		quote(text);
	else
		fputs("null", stdout);
}

void json_number(const char *key, double number)
{
	begin(key);
	printf("%.10g", number);
}

void json_bool(const char *key, bool value)
{
	begin(key);
	fputs(value ? "true" : "false", stdout);
}
