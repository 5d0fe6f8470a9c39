// SPDX-License-Identifier: GPL-2.0
/* Prints a volume's name as udev properties, in UTF-8, and encoded as blkid encodes any other. */
#include <blkid/blkid.h>
#include <ctype.h>
#include <stdio.h>

#include "common/utf8.h"
#include "shugart-probe/label.h"

#define NO_BREAK_SPACE 0xa0
#define SOFT_HYPHEN 0xad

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
	char text[UTF8_LETTER_SIZE * U8_MAX] = "", safe[sizeof(text)], *end = text;
	iconv_t converter = utf8_open_from(charset);

	fputs("ID_FS_LABEL_ENC=", stdout);
	for (const u8 *in = name; in < name + length;) {
		char letter[UTF8_LETTER_SIZE] = "", code[4 * UTF8_LETTER_SIZE];
		const u8 first = *in;
		const bool visible = utf8_take_letter(converter, &in, name + length, letter) &&
				     is_visible(letter);

		if (visible && !blkid_encode_string(letter, code, sizeof(code)))
			fputs(code, stdout);
		else
			printf("\\x%02x", first);
		end = stpcpy(end, visible ? letter : "_");
	}
	iconv_close(converter);
	blkid_safe_string(text, safe, sizeof(safe));
	printf("\nID_FS_LABEL=%s\n", safe);
}
