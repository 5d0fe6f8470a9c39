// SPDX-License-Identifier: GPL-2.0
/* Builds one JSON document with json-c, and prints it when its outermost object is closed. */
#include <assert.h>
#include <json-c/json_object.h>

#include "common/error.h"
#include "common/utf8.h"
#include "shugartctl/ui/ui.h"

#define DEPTH_MAX 8
#define REPLACEMENT "\ufffd"

static struct json_object *open_values[DEPTH_MAX];
static u32 depth;

static void add(const char *key, struct json_object *value)
{
	if (key)
		json_object_object_add(open_values[depth - 1], key, value);
	else
		json_object_array_add(open_values[depth - 1], value);
}

void json_open(const char *key, char bracket)
{
	struct json_object *value = bracket == '[' ? json_object_new_array() :
						     json_object_new_object();

	assert(depth < DEPTH_MAX);
	if (depth)
		add(key, value);
	open_values[depth++] = value;
}

void json_close(void)
{
	if (--depth)
		return;
	puts(json_object_to_json_string_ext(open_values[0], JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(open_values[0]);
}

/* Close the outermost object, and put the document in a file for people to read too. */
void json_close_to(FILE *file)
{
	const int flags = JSON_C_TO_STRING_NOSLASHESCAPE | JSON_C_TO_STRING_PRETTY |
			  JSON_C_TO_STRING_SPACED;

	fprintf(file, "%s\n", json_object_to_json_string_ext(open_values[0], flags));
	json_abandon();
}

/* Throw away a document that has been begun. */
void json_abandon(void)
{
	if (depth)
		json_object_put(open_values[0]);
	depth = 0;
}

/* JSON must be UTF-8. A file's name need not be, and json-c would print it as it is. */
static struct json_object *new_text(const char *text)
{
	char *valid __auto_free = must_calloc(strlen(text) + 1, strlen(REPLACEMENT));

	for (char *out = valid; *text;) {
		const size_t length = utf8_span(text);

		out = length ? mempcpy(out, text, length) : stpcpy(out, REPLACEMENT);
		text += length ?: 1;
	}
	return json_object_new_string(valid);
}

/* A @text of NULL gives null. */
void json_string(const char *key, const char *text)
{
	add(key, text ? new_text(text) : NULL);
}

/* Left to itself, json-c would print 300 as 300.0, and 299.9 as 299.89999999999998. */
void json_number(const char *key, double number)
{
	char text[32];

	snprintf(text, sizeof(text), "%.10g", number);
	add(key, json_object_new_double_s(number, text));
}

void json_boolean(const char *key, bool value)
{
	add(key, json_object_new_boolean(value));
}
