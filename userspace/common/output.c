// SPDX-License-Identifier: GPL-2.0
/* Output that appears whole or not at all, and replaces a file only if the user has allowed it. */
#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "common/process.h"

#define LINKS_MAX 40

/* A symbolic link takes up its name even if it leads nowhere. */
bool name_is_taken(const char *path)
{
	struct stat status;

	return !lstat(path, &status);
}

static int refuse_to_replace(const char *path)
{
	return fail("%s exists; --force replaces it", path);
}

/* Unlike realpath(), this also follows a link to a file that is yet to be made. */
static int follow_links(char path[PATH_MAX])
{
	for (u32 links = 0; links < LINKS_MAX; links++) {
		char target[PATH_MAX] = {}, *slash = strrchr(path, '/'), *name;

		if (readlink(path, target, sizeof(target) - 1) < 0)
			return 0;
		name = slash && *target != '/' ? slash + 1 : path;
		if (!memccpy(name, target, '\0', path + PATH_MAX - name))
			break;
	}
	return -1;
}

/* Writers seek, so the file is sent only when it is whole. All that is printed goes to standard error. */
static int open_standard_output(struct output *output)
{
	if (isatty(STDOUT_FILENO))
		return fail("standard output is a terminal");
	output->path = "standard output";
	output->stream = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	output->file = output->stream < 0 ? NULL : tmpfile();
	if (!output->file || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
		return fail("%s: %m", output->path);
	return 0;
}

static int send_to_stream(const struct output *output)
{
	u8 buffer[65536];
	ssize_t size;

	for (off_t done = 0; (size = pread(fileno(output->file), buffer, sizeof(buffer), done)) > 0;
	     done += size) {
		size = write(output->stream, buffer, size);
		if (size < 0)
			break;
	}
	return size ? -1 : close(output->stream);
}

/* Fails at once if it is already clear that the file could not be committed. */
int output_open(struct output *output, const char *path, bool may_replace)
{
	struct stat status;
	const bool exists = !stat(path, &status);
	int fd;

	if (!strcmp(path, STANDARD_STREAM))
		return open_standard_output(output);
	if (exists && !S_ISREG(status.st_mode))
		return fail("%s: not a regular file", path);
	if (exists ? may_replace && access(path, W_OK) : errno != ENOENT)
		return fail("%s: %m", path);
	if (!may_replace && name_is_taken(path))
		return refuse_to_replace(path);

	output->path = path;
	output->may_replace = may_replace;
	if (!memccpy(output->target, path, '\0', PATH_MAX) || follow_links(output->target) ||
	    snprintf(output->temporary.path, PATH_MAX, "%s.unfinished-XXXXXX", output->target) >=
		    PATH_MAX)
		return fail("the output's name is too long");
	fd = unfinished_create(&output->temporary);
	if (fd < 0)
		return fail("%s: %m", path);
	output->file = fdopen(fd, "w+b");
	if (output->file)
		return 0;
	close(fd);
	unfinished_remove(&output->temporary);
	return fail("out of memory");
}

/* Fails with EEXIST if a file has taken the name since output_open(). */
static int create(const struct output *output)
{
	const char *from = output->temporary.path, *to = output->target;
	const mode_t mask = umask(0);
	int fd;

	umask(mask);
	fchmod(fileno(output->file), 0666 & ~mask);
	if (!renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE))
		return 0;

	/* NFS and many FUSE filesystems lack that flag, so claim the name with an empty file. */
	fd = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return -1;
	close(fd);
	if (!rename(from, to))
		return 0;
	unlink(to);
	return -1;
}

/* The room is reserved first, so that a full disk leaves the old contents as they were. */
static int copy_into_target(const struct output *output, off_t old_size)
{
	const int from = fileno(output->file), to = open(output->target, O_RDWR | O_CLOEXEC);
	const off_t size = lseek(from, 0, SEEK_END);
	off_t done = 0;
	int err;

	if (to < 0)
		return -1;
	err = size ? posix_fallocate(to, 0, size) : 0;
	if (err) {
		errno = ftruncate(to, old_size) ? errno : err;
		close(to);
		return -1;
	}
	while (done < size && !err)
		err = sendfile(to, from, &done, min_t(off_t, size - done, INT_MAX)) <= 0;
	err = err || ftruncate(to, size) || fsync(to);
	return close(to) || err ? -1 : 0;
}

/*
 * Rename the new file over the old, in one step. If that would lose the old one's hard links, ACL
 * or owner, copy the new contents into the old file instead.
 */
static int replace(const struct output *output, const struct stat *old)
{
	const int fd = fileno(output->file);

	if (old->st_nlink > 1 || getxattr(output->target, "system.posix_acl_access", NULL, 0) > 0 ||
	    fchown(fd, old->st_uid, old->st_gid))
		return copy_into_target(output, old->st_size);
	fchmod(fd, old->st_mode & ALLPERMS);
	return rename(output->temporary.path, output->target);
}

static int put_in_place(const struct output *output)
{
	HOLD_SIGNALS(held);
	struct stat old;

	if (output->may_replace && !lstat(output->target, &old) && S_ISREG(old.st_mode))
		return replace(output, &old);
	return create(output);
}

int output_commit(struct output *output)
{
	FILE *file = output->file;

	if (fflush(file) || ferror(file) || fsync(fileno(file)))
		return fail("%s: %m", output->path);
	if (output->stream ? send_to_stream(output) : put_in_place(output))
		return errno == EEXIST ? refuse_to_replace(output->path) :
					 fail("%s: %m", output->path);
	output_close(output);
	return 0;
}

/* What has not been committed is thrown away. */
void output_close(struct output *output)
{
	if (!output->file)
		return;
	fclose(output->file);
	if (!output->stream)
		unfinished_remove(&output->temporary);
	output->file = NULL;
}
