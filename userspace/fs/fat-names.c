// SPDX-License-Identifier: GPL-2.0
/* The names of a FAT directory's entries: eight and three characters, or Windows' long ones. */
#include <ctype.h>

#include "fs/private.h"

#define BASE 8
#define SUFFIX 3
#define STANDS_FOR_E5 0x05 /* as a first byte, since E5 marks an entry as unused */
#define CASE_FLAGS 12
#define LOWER_BASE 0x08
#define LOWER_SUFFIX 0x10

#define LAST_PART 0x40
#define PART_CHECKSUM 13

/* The parts come in falling order, each with 13 characters of UTF-16 in three fields. */
void fat_take_long_part(struct fat_long_name *name, const u8 *entry)
{
	const u32 number = entry[0] & ~LAST_PART;
	u8 *text;

	if (entry[0] & LAST_PART)
		*name = (struct fat_long_name){ .parts = number,
						.missing = number,
						.checksum = entry[PART_CHECKSUM] };
	if (!number || number > FAT_LONG_PARTS || number != name->missing ||
	    entry[PART_CHECKSUM] != name->checksum) {
		name->parts = 0;
		return;
	}
	name->missing--;
	text = name->text + (size_t)name->missing * FAT_PART_BYTES;
	text = mempcpy(text, entry + 1, 10);
	text = mempcpy(text, entry + 14, 12);
	memcpy(text, entry + 28, 4);
}

/* A system that knows no long names leaves them behind when it renames or replaces a file. */
static bool belongs_to(const struct fat_long_name *name, const u8 *entry)
{
	u8 sum = 0;

	for (u32 i = 0; i < BASE + SUFFIX; i++)
		sum = (sum << 7 | sum >> 1) + entry[i];
	return name->parts && !name->missing && name->checksum == sum;
}

static u8 *put_field(u8 *out, const u8 *field, u32 room, bool lower)
{
	const u32 length = fs_trim(field, fs_trim(field, room, 0), ' ');

	for (u32 i = 0; i < length; i++)
		*out++ = lower ? tolower(field[i]) : field[i];
	return out;
}

const char *fat_name(struct fs_tree *tree, const struct fat_long_name *name, const u8 *entry)
{
	u8 text[BASE + 1 + SUFFIX] = {}, *dot, *end;
	u32 length = 0;

	if (belongs_to(name, entry)) {
		while (length < name->parts * FAT_PART_BYTES &&
		       get_unaligned_le16(name->text + length))
			length += 2;
		return fs_text_from(tree, "UTF-16LE", name->text, length);
	}
	dot = put_field(text, entry, BASE, entry[CASE_FLAGS] & LOWER_BASE);
	*dot = '.';
	end = put_field(dot + 1, entry + BASE, SUFFIX, entry[CASE_FLAGS] & LOWER_SUFFIX);
	if (text[0] == STANDS_FOR_E5)
		text[0] = 0xe5;
	return fs_text(tree, text, (end == dot + 1 ? dot : end) - text);
}
