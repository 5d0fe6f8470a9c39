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

/* Returns false for a control character or an invisible one, some of which libblkid lets through. */
static bool convert(iconv_t converter, char byte, char letter[LETTER_SIZE])
{
	char *in = &byte, *out = letter;
	size_t left = 1, room = LETTER_SIZE - 1;

	if (iscntrl((u8)byte) || iconv(converter, &in, &left, &out, &room) == (size_t)-1)
		return false;
	return (u8)letter[0] != 0xc2 ||
	       ((u8)letter[1] > NO_BREAK_SPACE && (u8)letter[1] != SOFT_HYPHEN);
}

/* The name comes from the disk, and may hold any byte. @charset is a name that iconv knows. */
void label_print(const u8 *name, u8 length, const char *charset)
{
	char text[LETTER_SIZE * U8_MAX] = "", safe[sizeof(text)], *end = text;
	iconv_t converter = iconv_open("UTF-8", charset);

	if ((intptr_t)converter == -1)
		err(2, "cannot convert a label from %s", charset);
	fputs("ID_FS_LABEL_ENC=", stdout);
	for (u32 i = 0; i < length; i++) {
		char letter[LETTER_SIZE] = "", code[4 * LETTER_SIZE];
		const bool visible = convert(converter, (char)name[i], letter);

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
