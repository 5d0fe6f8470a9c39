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

#include "fs/fs.h"
#include "shugart-probe/label.h"

/* Each read costs a seek, so the filesystems that blkid knows well are left to it. */
static const struct filesystem *const probed[] = { &amiga_fs, &mac_fs, NULL };

static bool read_block(const void *fd, u64 number, u8 block[FS_BLOCK])
{
	static u8 aligned[FS_BLOCK] __attribute__((aligned(4096)));

	if (pread(*(const int *)fd, aligned, FS_BLOCK, (off_t)number * FS_BLOCK) != FS_BLOCK)
		return false;
	memcpy(block, aligned, FS_BLOCK);
	return true;
}

static bool probe(int fd)
{
	const struct fs_disk disk = { read_block, &fd, lseek(fd, 0, SEEK_END) / FS_BLOCK };
	struct fs_volume volume;

	for (u32 i = 0; probed[i]; i++) {
		if (!fs_recognise(probed[i], &disk, &volume) || !volume.sound)
			continue;
		printf("ID_FS_TYPE=%s\nID_FS_USAGE=filesystem\n", volume.type);
		label_print(volume.label, volume.label_length, volume.charset);
		return true;
	}
	return false;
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
	return !probe(fd);
}
