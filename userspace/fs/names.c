// SPDX-License-Identifier: GPL-2.0
/* Turns a disk's names, which may hold any byte, into text that is safe in a path and to print. */
#include "common/utf8.h"
#include "fs/private.h"

#define TEXT_ROOM (FS_NAME_MAX + 16)

/* Would a path or a terminal act on this character? Some marks reverse the text after them. */
static bool is_unsafe(const u8 *letter)
{
	if (letter[0] == 0xc2)
		return letter[1] < 0xa0;
	if (letter[0] == 0xe2)
		return (letter[1] == 0x80 && letter[2] >= 0xa8 && letter[2] <= 0xae) ||
		       (letter[1] == 0x81 && letter[2] >= 0xa6 && letter[2] <= 0xa9);
	return letter[0] < ' ' || letter[0] == 0x7f || letter[0] == '/';
}

/* A character that is unsafe, or that the charset lacks, is shown by its bytes, as in %1B. */
static const char *convert(struct fs_tree *tree, iconv_t converter, const u8 *in, u32 length)
{
	const u8 *end = in + length;
	char text[TEXT_ROOM] = "", *out = text;

	while (in < end) {
		char letter[16] = "";
		const u8 *from = in;

		if (!utf8_take_letter(converter, &in, end, letter) || is_unsafe((u8 *)letter))
			for (char *code = letter; from < in; code += 3)
				sprintf(code, "%%%02X", *from++);
		if (out + strlen(letter) > text + FS_NAME_MAX)
			break;
		out = stpcpy(out, letter);
	}
	return fs_print(tree, "%s", text);
}

/* @bytes are in the volume's charset. */
const char *fs_text(struct fs_tree *tree, const void *bytes, u32 length)
{
	tree->converter = tree->converter ?: utf8_open_from(tree->volume.charset);
	return convert(tree, tree->converter, bytes, length);
}

const char *fs_text_from(struct fs_tree *tree, const char *charset, const void *bytes, u32 length)
{
	iconv_t converter = utf8_open_from(charset);
	const char *text = convert(tree, converter, bytes, length);

	iconv_close(converter);
	return text;
}

/* The files may be copied to a filesystem that ignores case, and any dots at a name's end. */
static bool is_taken(const struct fs_file *directory, const char *name)
{
	const u32 stem = fs_trim((const u8 *)name, strlen(name), '.');

	for (const struct fs_file *file = directory->children; file; file = file->next)
		if (!strncasecmp(file->name, name, stem) &&
		    !file->name[stem + strspn(file->name + stem, ".")])
			return true;
	return false;
}

/* Returns @name, or if @directory has that already, one with a number after it. */
const char *fs_unused_name(struct fs_tree *tree, const struct fs_file *directory, const char *name)
{
	const char *unused = name;

	while (is_taken(directory, unused))
		unused = fs_print(tree, "%s~%u", name, ++tree->duplicates);
	return unused;
}

/* The name for a new entry of @directory. @text has come from fs_text(). */
const char *fs_safe_name(struct fs_tree *tree, const struct fs_file *directory, const char *text)
{
	if (!strcmp(text, ".") || !strcmp(text, ".."))
		text = text[1] ? "%2E%2E" : "%2E";
	return fs_unused_name(tree, directory, *text ? text : "unnamed");
}

/* The length of @field without the @padding at its end. */
u32 fs_trim(const u8 *field, u32 length, u8 padding)
{
	while (length && field[length - 1] == padding)
		length--;
	return length;
}

void fs_set_label(struct fs_volume *volume, const u8 *bytes, u32 length)
{
	volume->label_length = min_t(u32, length, FS_LABEL_MAX);
	memcpy(volume->label, bytes, volume->label_length);
}
