/* SPDX-License-Identifier: GPL-2.0 */
/* Prints one JSON document. @key is NULL at the top and inside arrays. */
#ifndef SHUGARTCTL_JSON_H
#define SHUGARTCTL_JSON_H

#include "common/kernel.h"

void json_open(const char *key, char bracket);
void json_close(void);
void json_string(const char *key, const char *text);
void json_number(const char *key, double number);
void json_boolean(const char *key, bool value);

#endif
