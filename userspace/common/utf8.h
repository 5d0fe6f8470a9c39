/* SPDX-License-Identifier: GPL-2.0 */
/* Telling UTF-8 from other bytes, and the code pages that can be turned into it. */
#ifndef SHUGART_UTF8_H
#define SHUGART_UTF8_H

#include <iconv.h>

#include "common/kernel.h"

#define UTF8_LETTER_SIZE 8 /* room for any one character, with a zero after it */

size_t utf8_span(const char *text);
iconv_t utf8_open_from(const char *charset);
bool utf8_take_letter(iconv_t converter, const u8 **in, const u8 *end,
		      char letter[UTF8_LETTER_SIZE]);
int parse_codepage(const char *text, u32 *codepage);

#endif
