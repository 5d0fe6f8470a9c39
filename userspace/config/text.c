// SPDX-License-Identifier: GPL-2.0
/*
 * Reads INI files with inih. It is given each line without its indentation, which it would take
 * for a continuation, and without its comment, which may be longer than inih's buffer.
 */
#include <assert.h>
#include <ctype.h>
#include <ini.h>
#include <stdio.h>

#include "common/utf8.h"
#include "config/text.h"

#define BYTE_ORDER_MARK "\ufeff"
#define LIST_MARKS " ,;#"
#define STRAP_LENGTH 3

static_assert(TEXT_LINE_MAX + 3 <= INI_MAX_LINE, "inih would split a line in two");

struct parser {
	char *rest;
	const char *comment; /* of the current line, from its # or ; on */
	u32 line;
	bool failed;
	setting_handler *handler;
	void *context;
	char section[TEXT_LINE_MAX + 1];
};

void text_lower(char *text)
{
	for (; *text; text++)
		*text = (char)tolower((u8)*text);
}

static char *trim(char *text, const char *characters)
{
	size_t length;

	text += strspn(text, characters);
	length = strlen(text);
	while (length && strchr(characters, text[length - 1]))
		length--;
	text[length] = '\0';
	return text;
}

/* "D1; LG" and "#1 #10" would otherwise lose their straps to a comment. */
static bool is_list_of_straps(const char *comment)
{
	if (!*comment)
		return false;
	if (*comment == '#' ? !isdigit((u8)comment[1]) :
			      comment[-1] == ' ' && !strchr(comment + 1, ';'))
		return false;
	comment += strspn(comment, LIST_MARKS);
	for (const char *word = comment; *word; word += strspn(word, LIST_MARKS)) {
		if (strcspn(word, LIST_MARKS) > STRAP_LENGTH)
			return false;
		word += strcspn(word, LIST_MARKS);
	}
	return *comment;
}

static int take_setting(void *user, const char *section, const char *name, const char *value)
{
	char *key __auto_free = must_strdup(name);
	char *text __auto_free = must_strdup(value);
	struct parser *parser = user;
	struct setting setting = { parser->line, parser->section, key, trim(text, "\"' ") };

	text_lower(key);
	for (char *gap = key; (gap = strpbrk(gap, "_ "));)
		*gap = '-';
	if (!strcmp(key, "straps") && is_list_of_straps(parser->comment))
		parser->failed =
			fail("%c starts a comment; put only spaces or commas between straps",
			     *parser->comment);
	else
		parser->failed = parser->handler(parser->context, &setting);
	return !parser->failed;
}

/* inih hides a section that has no settings, cuts its name to 49 bytes, and skips what follows. */
static int open_section(struct parser *parser, const char *line)
{
	char *name __auto_free = must_strdup(line);
	struct setting header = { parser->line, parser->section };

	if (line[strlen(line) - 1] != ']')
		return fail("a line that starts with [ must end with ]");
	snprintf(parser->section, sizeof(parser->section), "%s", trim(name, "[] "));
	text_lower(parser->section);
	return parser->handler(parser->context, &header);
}

/* Only a model's prose may go beyond ASCII. Elsewhere a lookalike would be hard to spot. */
static int check_line(const char *line)
{
	const bool is_prose = strcasestr(line, "description") == line ||
			      strcasestr(line, "reason") == line;
	const char *value = line + strcspn(line, "=:");

	for (const u8 *at = (const u8 *)line; *at; at++) {
		if (iscntrl(*at) || (*at == 0xc2 && at[1] < 0xa0))
			return fail("the byte 0x%02x can only be in a comment", *at);
		if (!isascii(*at) && !(is_prose && at > (const u8 *)value))
			return fail(
				"a character is not ASCII; retype any curly quote, long dash or special space");
	}
	if (strlen(line) > TEXT_LINE_MAX)
		return fail("the line is longer than %d bytes", TEXT_LINE_MAX);
	if (*line && *line != '[' && !*value)
		return fail("expected NAME = VALUE, not \"%s\"", line);
	return 0;
}

/* A line ends with LF, CR LF or CR; or with CR CR LF, which two conversions in a row leave. */
static char *take_line(struct parser *parser)
{
	char *line = parser->rest, *end = line + strcspn(line, "\r\n");
	const size_t returns = strspn(end, "\r");

	parser->rest = end + (end[returns] == '\n' ? returns + 1 : !!*end);
	parser->line++;
	*end = '\0';
	for (char *tab = line; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	parser->comment = line + strcspn(line, "#;");
	return line;
}

static char *feed_inih(char *buffer, int size, void *stream)
{
	char *copy __auto_free = NULL;
	struct parser *parser = stream;
	char *line;

	if (parser->failed || !*parser->rest)
		return NULL;
	line = take_line(parser);
	copy = must_strdup(line);
	copy[parser->comment - line] = '\0';
	line = trim(copy, " ");
	parser->failed = check_line(line) || (*line == '[' && open_section(parser, line));
	snprintf(buffer, size, "%s\n", line);
	return parser->failed ? NULL : buffer;
}

/* UTF-16 and UTF-32 are caught by their zero bytes, if not by their byte-order marks. */
static int check_encoding(const char *name, const char *text, size_t size)
{
	const size_t valid = utf8_span(text);
	u32 line = 1;

	if (valid == size)
		return 0;
	for (size_t i = 0; i < valid; i++)
		line += text[i] == '\n' || (text[i] == '\r' && !strchr("\r\n", text[i + 1]));
	return fail("%s:%u: the file is not UTF-8 text; save it as UTF-8, not as UTF-16 or Latin-1",
		    name, line);
}

int text_parse(const char *name, const void *bytes, size_t size, setting_handler *handler,
	       void *context)
{
	char *text __auto_free = NULL;
	struct parser parser = { .handler = handler, .context = context };
	int result;

	if (size > TEXT_SIZE_MAX)
		return fail("%s: larger than the limit of %d bytes", name, TEXT_SIZE_MAX);
	text = memcpy(must_calloc(size + 1, 1), bytes, size);
	if (check_encoding(name, text, size))
		return -1;
	parser.rest = text + (strstr(text, BYTE_ORDER_MARK) == text ? strlen(BYTE_ORDER_MARK) : 0);
	result = ini_parse_stream(feed_inih, &parser, take_setting, &parser);
	if (parser.failed)
		return fail("%s:%u: %s", name, parser.line, failure());
	return result ? fail("%s:%d: expected NAME = VALUE", name, result) : 0;
}

int text_parse_file(const char *path, setting_handler *handler, void *context)
{
	char *bytes __auto_free = must_calloc(TEXT_SIZE_MAX + 1, 1);
	FILE *file = fopen(path, "rbe");
	size_t size;
	int err;

	if (!file)
		return fail("%s: %m", path);
	size = fread(bytes, 1, TEXT_SIZE_MAX + 1, file);
	err = ferror(file) ? fail("%s: %m", path) : 0;
	fclose(file);
	return err ?: text_parse(path, bytes, size, handler, context);
}
