// SPDX-License-Identifier: GPL-2.0
/*
 * shugart-probe DEVICE: tells udev of an Amiga's or a Macintosh's filesystem, as blkid does of
 * others. blkid knows neither AmigaDOS nor MFS, and leaves an HFS name in Mac OS Roman.
 * Exits with 0 if it has found one, 1 if not, and 2 if it could not look.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shugart-probe/label.h"

#define BLOCK 512

/* AmigaDOS: the boot block's fourth byte names the variant, and the root block is mid-disk. */
#define AMIGA_LAST_VARIANT 7
#define AMIGA_BOOT_BLOCKS 2
#define ROOT_TYPE 0
#define ROOT_NAME 432
#define ROOT_SUBTYPE 508
#define ROOT_NAME_MAX 30
#define TYPE_HEADER 2
#define SUBTYPE_ROOT 1

/* The Macintosh's master directory block. MFS and HFS agree on all but the last field. */
#define MDB_BLOCK 2
#define MDB_SIGNATURE 0
#define MDB_ALLOCATION_SIZE 20
#define MDB_NAME 36
#define MDB_EMBEDDED_SIGNATURE 124
#define MDB_NAME_MAX 27
#define SIGNATURE_MFS 0xd2d7
#define SIGNATURE_HFS 0x4244
#define SIGNATURE_HFS_PLUS 0x482b

static u8 block[BLOCK] __attribute__((aligned(4096)));

static bool read_block(int fd, off_t number)
{
	return pread(fd, block, BLOCK, number * BLOCK) == BLOCK;
}

/* @name starts with its length. One that claims too much is cut to its field, as Linux does. */
static void report(const char *type, const u8 *name, u32 room, const char *charset)
{
	printf("ID_FS_TYPE=%s\nID_FS_USAGE=filesystem\n", type);
	label_print(name + 1, min_t(u32, *name, room), charset);
}

/* Many games have the boot block and no filesystem, so the root block decides. */
static bool probe_amiga(int fd)
{
	off_t blocks;
	u32 sum = 0;

	if (!read_block(fd, 0) || memcmp(block, "DOS", 3) != 0 || block[3] > AMIGA_LAST_VARIANT)
		return false;
	blocks = lseek(fd, 0, SEEK_END) / BLOCK;
	if (!read_block(fd, (AMIGA_BOOT_BLOCKS + blocks - 1) / 2))
		return false;
	for (u32 i = 0; i < BLOCK; i += sizeof(sum))
		sum += get_unaligned_be32(block + i);
	if (sum || get_unaligned_be32(block + ROOT_TYPE) != TYPE_HEADER ||
	    get_unaligned_be32(block + ROOT_SUBTYPE) != SUBTYPE_ROOT)
		return false;
	report("affs", block + ROOT_NAME, ROOT_NAME_MAX, "ISO-8859-1");
	return true;
}

static bool probe_mac(int fd)
{
	u32 signature, allocation_size;

	if (!read_block(fd, MDB_BLOCK))
		return false;
	signature = get_unaligned_be16(block + MDB_SIGNATURE);
	allocation_size = get_unaligned_be32(block + MDB_ALLOCATION_SIZE);
	if ((signature != SIGNATURE_MFS && signature != SIGNATURE_HFS) || !allocation_size ||
	    allocation_size % BLOCK)
		return false;
	/* Such an HFS is only a wrapper. */
	if (signature == SIGNATURE_HFS &&
	    get_unaligned_be16(block + MDB_EMBEDDED_SIGNATURE) == SIGNATURE_HFS_PLUS)
		return false;
	report(signature == SIGNATURE_HFS ? "hfs" : "mfs", block + MDB_NAME, MDB_NAME_MAX,
	       "MACINTOSH");
	return true;
}

int main(int argc, char **argv)
{
	struct stat status;
	int fd;

	if (argc != 2)
		errx(2, "usage: shugart-probe DEVICE");
	fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status))
		err(2, "%s", argv[1]);
	/* The page cache would read ahead for several tracks, and fail for a bad sector nearby. */
	if (S_ISBLK(status.st_mode) && fcntl(fd, F_SETFL, O_DIRECT))
		err(2, "%s", argv[1]);
	return !probe_amiga(fd) && !probe_mac(fd);
}
