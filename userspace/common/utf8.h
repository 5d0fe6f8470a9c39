/* SPDX-License-Identifier: GPL-2.0 */
/* Telling UTF-8 from other bytes. */
#ifndef SHUGART_UTF8_H
#define SHUGART_UTF8_H

#include <stddef.h>

size_t utf8_span(const char *text);

#endif
