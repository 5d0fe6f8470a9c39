// SPDX-License-Identifier: GPL-2.0
/* Prints a volume's name as udev properties, in UTF-8, and encoded as blkid encodes any other. */
#include <blkid/blkid.h>
#include <ctype.h>
#include <err.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>

#include "shugart-probe/label.h"

#define LETTER_SIZE 4 /* in UTF-8, with a zero after it */
#define NO_BREAK_SPACE 0xa0
#define SOFT_HYPHEN 0xad

/* Returns how many bytes the first character has, or 0 if there is none. Shift JIS may need two. */
static u32 convert(iconv_t converter, const u8 *bytes, u32 count, char letter[LETTER_SIZE])
{
	for (u32 length = 1; length <= min(count, 2U); length++) {
		char *in = (char *)bytes, *out = letter;
		size_t left = length, room = LETTER_SIZE - 1;

		if (iconv(converter, &in, &left, &out, &room) != (size_t)-1)
			return length;
	}
	return 0;
}

/* libblkid lets some control characters and invisible ones through. */
static bool is_visible(const char *letter)
{
	if ((u8)letter[0] == 0xc2)
		return (u8)letter[1] > NO_BREAK_SPACE && (u8)letter[1] != SOFT_HYPHEN;
	return !iscntrl((u8)letter[0]);
}

/* The name comes from the disk, and may hold any byte. @charset is a name that iconv knows. */
void label_print(const u8 *name, u8 length, const char *charset)
{
	char text[LETTER_SIZE * U8_MAX] = "", safe[sizeof(text)], *end = text;
	iconv_t converter = iconv_open("UTF-8", charset);

	if ((intptr_t)converter == -1)
		err(2, "cannot convert a label from %s", charset);
	fputs("ID_FS_LABEL_ENC=", stdout);
	for (u32 i = 0, taken; i < length; i += taken ?: 1) {
		char letter[LETTER_SIZE] = "", code[4 * LETTER_SIZE];
		bool visible;

		taken = convert(converter, name + i, length - i, letter);
		visible = taken && is_visible(letter);
		if (visible && !blkid_encode_string(letter, code, sizeof(code)))
			fputs(code, stdout);
		else
			printf("\\x%02x", name[i]);
		end = stpcpy(end, visible ? letter : "_");
	}
	iconv_close(converter);
	blkid_safe_string(text, safe, sizeof(safe));
	printf("\nID_FS_LABEL=%s\n", safe);
}
