// SPDX-License-Identifier: GPL-2.0
/* Serves a volume's files through FUSE, for reading. What is damaged gives an error. */
#define FUSE_USE_VERSION 31

#include <fuse3/fuse.h>

#include "mount/mount.h"

struct server {
	struct volume *volume;
	struct ownership ownership;
};

static struct server *this_server(void)
{
	return fuse_get_context()->private_data;
}

static struct fs_tree *this_tree(void)
{
	return &this_server()->volume->tree;
}

static int get_attributes(const char *path, struct stat *status, struct fuse_file_info *info)
{
	const struct server *server = this_server();
	struct fs_file *file = fs_find(this_tree(), path);
	time_t time;

	if (!file)
		return server->volume->error ? -EIO : -ENOENT;
	if (file->size_is_rough)
		fs_locate(this_tree(), file);
	time = fs_time(file);
	*status = (struct stat){
		.st_mode = (file->is_directory ? S_IFDIR | 0555 : S_IFREG | 0444) &
			   ~server->ownership.mask,
		.st_nlink = 1,
		.st_uid = server->ownership.user,
		.st_gid = server->ownership.group,
		.st_size = file->size,
		.st_blocks = DIV_ROUND_UP((u64)file->size, FS_BLOCK),
		.st_atime = time,
		.st_mtime = time,
		.st_ctime = time,
	};
	return 0;
}

/* A directory that has lost entries gives the others, and then an error. */
static int read_directory(const char *path, void *buffer, fuse_fill_dir_t fill, off_t offset,
			  struct fuse_file_info *info, enum fuse_readdir_flags flags)
{
	struct fs_file *directory = fs_find(this_tree(), path);
	off_t next = 0;

	if (!directory)
		return -ENOENT;
	while (next < 2)
		if (++next > offset && fill(buffer, next == 1 ? "." : "..", NULL, next, 0))
			return 0;
	for (const struct fs_file *file = fs_list(this_tree(), directory); file; file = file->next)
		if (++next > offset && fill(buffer, file->name, NULL, next, 0))
			return 0;
	return next <= offset && directory->flaw ? -EIO : 0;
}

/* None of a file's bytes can be trusted if it has a flaw. */
static int open_file(const char *path, struct fuse_file_info *info)
{
	struct fs_file *file = fs_find(this_tree(), path);

	if (!file)
		return -ENOENT;
	fs_locate(this_tree(), file);
	return file->flaw ? -EIO : 0;
}

static int read_file(const char *path, char *buffer, size_t size, off_t offset,
		     struct fuse_file_info *info)
{
	struct fs_file *file = fs_find(this_tree(), path);
	const u32 length = offset < file->size ? min_t(u64, size, file->size - offset) : 0;

	return fs_read(this_tree(), file, offset, buffer, length) ? (int)length : -EIO;
}

static int describe_volume(const char *path, struct statvfs *status)
{
	*status = (struct statvfs){ .f_bsize = FS_BLOCK,
				    .f_frsize = FS_BLOCK,
				    .f_blocks = this_tree()->disk->size / FS_BLOCK,
				    .f_namemax = NAME_MAX };
	return 0;
}

/* umount waits for this, so the drive is free by the time that it returns. */
static void let_go(void *server)
{
	device_close(&((struct server *)server)->volume->device);
}

/* @fd is the /dev/fuse of a mount. This goes into the background, and ends with the mount. */
int fuse_serve(struct volume *volume, int fd, struct ownership ownership)
{
	static const struct fuse_operations operations = {
		.getattr = get_attributes,
		.readdir = read_directory,
		.open = open_file,
		.read = read_file,
		.statfs = describe_volume,
		.destroy = let_go,
	};
	struct server server = { volume, ownership };
	char path[32];
	char *words[4] = { "mount.shugart", "-s", path };

	snprintf(path, sizeof(path), "/dev/fd/%d", fd);
	if (fuse_main(ARRAY_SIZE(words) - 1, words, &operations, &server))
		return fail("libfuse cannot serve it");
	return 0;
}
