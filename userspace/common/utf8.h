/* SPDX-License-Identifier: GPL-2.0 */
/* Telling UTF-8 from other bytes, and the code pages that can be turned into it. */
#ifndef SHUGART_UTF8_H
#define SHUGART_UTF8_H

#include "common/kernel.h"

size_t utf8_span(const char *text);
int parse_codepage(const char *text, u32 *codepage);

#endif
