// SPDX-License-Identifier: GPL-2.0
/*
 * Makes an AmigaDOS filesystem with one file in it, as Debian has no program that does.
 * The tests have both Linux's affs and unadf read the result.
 */
#include <ctype.h>
#include <err.h>
#include <stdio.h>

#include "common/kernel.h"

#define BLOCK 512
#define MAX_BLOCKS 3520
#define BOOT_BLOCKS 2
#define TABLE_SIZE 72
#define NAME_SIZE 30

/* Blocks are made of big-endian words. These are their numbers. */
enum {
	TYPE,
	OWN_BLOCK,
	COUNT, /* of a file's blocks; in a data block, its place among them */
	SIZE, /* of the root's table, or of a data block's data */
	NEXT_DATA,
	CHECKSUM,
	TABLE,
	BITMAP_VALID = TABLE + TABLE_SIZE,
	BITMAP_BLOCK,
	FILE_SIZE = 81,
	NAME = 108,
	PARENT = 125,
	SUBTYPE = 127,
	WORDS
};

enum { TYPE_HEADER = 2, TYPE_DATA = 8, SUBTYPE_ROOT = 1, SUBTYPE_FILE = -3 };

static u32 disk[MAX_BLOCKS][WORDS];

static void set(u32 block, u32 word, u32 value)
{
	disk[block][word] = htobe32(value);
}

/* Make the block's words add up to 0. */
static void seal(u32 block, u32 word)
{
	u32 sum = 0;

	for (u32 i = 0; i < WORDS; i++)
		sum += be32toh(disk[block][i]);
	set(block, word, -sum);
}

static void set_header(u32 block, u32 subtype, const char *name)
{
	u8 *field = (u8 *)&disk[block][NAME];

	if (strlen(name) > NAME_SIZE)
		errx(2, "%s: too long", name);
	set(block, TYPE, TYPE_HEADER);
	set(block, SUBTYPE, subtype);
	*field = strlen(name);
	memcpy(field + 1, name, *field);
}

static u32 hash(const char *name)
{
	u32 value = strlen(name);

	while (*name)
		value = (value * 13 + toupper(*name++)) & 0x7ff;
	return value % TABLE_SIZE;
}

/* The data follows the header. Returns the first block after it. */
static u32 add_file(u32 root, u32 header, const char *path, bool fast)
{
	const u32 skip = fast ? 0 : TABLE, room = BLOCK - 4 * skip;
	FILE *file = fopen(path, "r");
	u32 count = 0, total = 0, size;

	if (!file)
		err(2, "%s", path);
	while ((size = fread(&disk[header + count + 1][skip], 1, room, file))) {
		if (++count > TABLE_SIZE)
			errx(2, "%s: too large", path);
		set(header, TABLE + TABLE_SIZE - count, header + count);
		total += size;
	}
	fclose(file);
	for (u32 i = 1; i <= count && !fast; i++) {
		set(header + i, TYPE, TYPE_DATA);
		set(header + i, OWN_BLOCK, header);
		set(header + i, COUNT, i);
		set(header + i, SIZE, i < count ? room : total - (count - 1) * room);
		set(header + i, NEXT_DATA, i < count ? header + i + 1 : 0);
		seal(header + i, CHECKSUM);
	}
	set_header(header, SUBTYPE_FILE, basename(path));
	set(header, OWN_BLOCK, header);
	set(header, COUNT, count);
	set(header, NEXT_DATA, count ? header + 1 : 0);
	set(header, FILE_SIZE, total);
	set(header, PARENT, root);
	seal(header, CHECKSUM);
	set(root, TABLE + hash(basename(path)), header);
	return header + count + 1;
}

int main(int argc, char **argv)
{
	u32 blocks = argc == 5 ? 2 * strtoul(argv[2], NULL, 10) : 0;
	u32 root = blocks / 2, bitmap = root + 1, end;
	bool fast;

	if (blocks != MAX_BLOCKS && blocks != MAX_BLOCKS / 2)
		errx(2, "usage: mkaffs ofs|ffs 880|1760 LABEL FILE >IMAGE");
	fast = !strcmp(argv[1], "ffs");
	memcpy(*disk, fast ? "DOS\1" : "DOS\0", 4);
	end = add_file(root, bitmap + 1, argv[4], fast);

	set_header(root, SUBTYPE_ROOT, argv[3]);
	set(root, SIZE, TABLE_SIZE);
	set(root, BITMAP_VALID, U32_MAX);
	set(root, BITMAP_BLOCK, bitmap);
	seal(root, CHECKSUM);

	/* A bit for each free block, after the checksum. */
	for (u32 bit = 0; bit < blocks - BOOT_BLOCKS; bit++)
		if (bit + BOOT_BLOCKS < root || bit + BOOT_BLOCKS >= end)
			disk[bitmap][1 + bit / 32] |= htobe32(1U << bit % 32);
	seal(bitmap, 0);
	return fwrite(disk, BLOCK, blocks, stdout) != blocks || fclose(stdout);
}
