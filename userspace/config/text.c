// SPDX-License-Identifier: GPL-2.0
/* INI files as people save them, reduced to plain ASCII for inih. */
#include <ctype.h>
#include <iconv.h>
#include <ini.h>
#include <stdint.h>
#include <stdio.h>

#include "config/text.h"

#define LIST_MARKS " \t,;#"
#define STRAP_LENGTH 3

struct parser {
	char *rest;
	u32 line;
	bool failed;
	setting_handler *handler;
	void *context;
	char section[TEXT_LINE_MAX + 1];
};

/* What word processors and web pages put for plain characters. */
static const struct {
	const char *utf8;
	char ascii;
} lookalikes[] = {
	{ "\u00a0", ' ' }, { "\u202f", ' ' }, { "\u3000", ' ' }, { "\ufeff", ' ' },
	{ "\u200b", ' ' }, { "\u2010", '-' }, { "\u2011", '-' }, { "\u2013", '-' },
	{ "\u2018", '"' }, { "\u2019", '"' }, { "\u201c", '"' }, { "\u201d", '"' },
	{ "'", '"' },	   { "\t", ' ' },     { "\x1a", ' ' },
};

/* Without a byte-order mark, the zeros beside the first ASCII letter tell. */
static const char *find_encoding(const u8 *bytes, size_t size)
{
	if (size >= 4 && !memcmp(bytes, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (size >= 4 && !memcmp(bytes, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (size < 2)
		return NULL;
	if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1]))
		return "UTF-16LE";
	if (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1]))
		return "UTF-16BE";
	return NULL;
}

/* @text has room for twice @size. Returns the length, or -1. */
static ssize_t to_utf8(const void *bytes, size_t size, char *text)
{
	const char *encoding = find_encoding(bytes, size);
	char *in = (char *)bytes, *out = text;
	size_t room = 2 * size, result;
	iconv_t converter;

	if (!encoding)
		return (char *)mempcpy(text, bytes, size) - text;
	converter = iconv_open("UTF-8", encoding);
	if ((intptr_t)converter == -1)
		return fail("cannot convert from %s: %m", encoding);
	result = iconv(converter, &in, &size, &out, &room);
	iconv_close(converter);
	return result == (size_t)-1 ? fail("it is not valid %s", encoding) : out - text;
}

static char *trim(char *text, const char *characters)
{
	size_t length;

	text += strspn(text, characters);
	for (length = strlen(text); length; length--)
		if (!strchr(characters, text[length - 1]))
			break;
	text[length] = '\0';
	return text;
}

void text_lower(char *text)
{
	for (; *text; text++)
		*text = (char)tolower((u8)*text);
}

/* "D1; LG" and "#1 #10" would otherwise lose their straps without a word. */
static bool is_list_of_straps(const char *line, const char *comment)
{
	const char *key = strcasestr(line, "straps");

	if (!*comment || !key || key > comment)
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

/* Cut the comment off, and leave printable ASCII or fail. */
static int simplify(char *line)
{
	char *out = line, *comment = line + strcspn(line, "#;");

	if (is_list_of_straps(line, comment))
		return fail("%c starts a comment; put only spaces or commas between straps",
			    *comment);
	*comment = '\0';
	while (*line) {
		size_t i = 0, length = 1;

		for (*out = *line; i < ARRAY_SIZE(lookalikes); i++) {
			length = strlen(lookalikes[i].utf8);
			if (!strncmp(line, lookalikes[i].utf8, length))
				break;
		}
		if (i < ARRAY_SIZE(lookalikes))
			*out = lookalikes[i].ascii;
		else if (*line < ' ' || *line > '~')
			return fail("the byte 0x%02x can only be in a comment", (u8)*line);
		line += i < ARRAY_SIZE(lookalikes) ? length : 1;
		out++;
	}
	*out = '\0';
	return 0;
}

static char *take_line(struct parser *parser)
{
	char *line = parser->rest, *end = line + strcspn(line, "\r\n");
	/* CR CR LF is what two conversions in a row leave. */
	size_t returns = strspn(end, "\r");

	parser->rest = end + (end[returns] == '\n' ? returns + 1 : !!*end);
	*end = '\0';
	parser->line++;
	return line;
}

/* inih does not report a section that has no settings, and shortens names. */
static int open_section(struct parser *parser, char *line)
{
	struct setting header = { parser->line, parser->section };

	if (line[strlen(line) - 1] != ']')
		return fail("a line that starts with [ must end with ]");
	snprintf(parser->section, sizeof(parser->section), "%s", trim(line, "[] "));
	text_lower(parser->section);
	return parser->handler(parser->context, &header);
}

static char *feed_inih(char *buffer, int size, void *stream)
{
	struct parser *parser = stream;
	char *line;

	if (parser->failed || !*parser->rest)
		return NULL;
	line = take_line(parser);
	parser->failed = simplify(line);
	line = trim(line, " ");
	if (!parser->failed && strlen(line) > TEXT_LINE_MAX)
		parser->failed = fail("the line is longer than %d characters", TEXT_LINE_MAX);
	if (!parser->failed && *line == '[') {
		parser->failed = open_section(parser, line);
		*line = '\0';
	}
	if (!parser->failed && *line && !strpbrk(line, "=:"))
		parser->failed = fail("expected NAME = VALUE, not \"%s\"", line);
	snprintf(buffer, size, "%s\n", line);
	return parser->failed ? NULL : buffer;
}

static int take_setting(void *user, const char *section, const char *name, const char *value)
{
	char *key __auto_free = must_strdup(name);
	char *text __auto_free = must_strdup(value);
	struct parser *parser = user;
	struct setting setting = { parser->line, parser->section, key, trim(text, "\" ") };

	text_lower(key);
	for (char *gap = key; (gap = strpbrk(gap, "_ "));)
		*gap = '-';
	parser->failed = parser->handler(parser->context, &setting);
	return !parser->failed;
}

int text_parse(const char *name, const void *bytes, size_t size, setting_handler *handler,
	       void *context)
{
	char *text __auto_free = NULL;
	struct parser parser = { .handler = handler, .context = context };
	ssize_t length;
	int result;

	if (size > TEXT_SIZE_MAX)
		return fail("%s: larger than the limit of %d bytes", name, TEXT_SIZE_MAX);
	text = must_calloc(2 * size + 1, 1);
	length = to_utf8(bytes, size, text);
	if (length < 0)
		return fail("%s: %s", name, failure());
	if (strlen(text) != length)
		return fail("%s: not a text file: it has a zero byte", name);

	parser.rest = text;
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
