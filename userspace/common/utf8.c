// SPDX-License-Identifier: GPL-2.0
/* Telling UTF-8 from other bytes, and the code pages that can be turned into it. */
#include <err.h>
#include <stdint.h>

#include "common/error.h"
#include "common/spec.h"
#include "common/utf8.h"

/* How many bytes at the start of @text are well-formed UTF-8. */
size_t utf8_span(const char *text)
{
	char *wide __auto_free = must_calloc(strlen(text), 2);
	size_t left = strlen(text), room = 2 * left;
	char *in = (char *)text, *out = wide;
	/* UTF-16 has no room for what is beyond Unicode, so iconv stops at that too. */
	iconv_t converter = iconv_open("UTF-16LE", "UTF-8");

	if ((intptr_t)converter == -1)
		err(2, "iconv cannot check UTF-8");
	iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	return in - text;
}

/* Ends the program if iconv does not know @charset. */
iconv_t utf8_open_from(const char *charset)
{
	iconv_t converter = iconv_open("UTF-8", charset);

	if ((intptr_t)converter == -1)
		err(2, "cannot convert names from %s", charset);
	return converter;
}

/* Convert the character at *@in, and move past it. If there is none, skip a byte and say false. */
bool utf8_take_letter(iconv_t converter, const u8 **in, const u8 *end,
		      char letter[UTF8_LETTER_SIZE])
{
	for (size_t length = 1; length <= 4 && *in + length <= end; length++) {
		char *from = (char *)*in, *out = letter;
		size_t left = length, room = UTF8_LETTER_SIZE - 1;

		if (iconv(converter, &from, &left, &out, &room) != (size_t)-1) {
			*out = '\0';
			*in += length;
			return true;
		}
	}
	++*in;
	return false;
}

/* People write "850" and "cp850" alike. */
int parse_codepage(const char *text, u32 *codepage)
{
	char charset[16];
	iconv_t converter;

	if (!parse_number(text + (strncasecmp(text, "cp", 2) ? 0 : 2), U16_MAX, codepage))
		return fail("a code page is a number, such as 437, 850 or 932");
	snprintf(charset, sizeof(charset), "CP%u", *codepage);
	converter = iconv_open("UTF-8", charset);
	if ((intptr_t)converter == -1)
		return fail("iconv has no code page %u", *codepage);
	iconv_close(converter);
	return 0;
}
