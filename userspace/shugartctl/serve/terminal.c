// SPDX-License-Identifier: GPL-2.0
/* Makes the pseudo-terminal, with its permissions and its name, or opens a serial port. */
#include <fcntl.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/xattr.h>
#include <termios.h>
#include <unistd.h>

#include "shugartctl/serve/serve.h"

#define REOPEN_US 500000

/* Bytes pass as they are, with no flow control. The speed stays as it was. */
static int make_raw(int fd)
{
	struct termios settings;

	if (tcgetattr(fd, &settings))
		return -1;
	cfmakeraw(&settings);
	settings.c_iflag &= ~(IXOFF | IXANY);
	settings.c_cflag |= CLOCAL | CREAD;
	return tcsetattr(fd, TCSANOW, &settings);
}

/*
 * Let only those use @terminal who could use @device in the same way. Our own user has opened it.
 * If it has an ACL, its group's bits do not speak for the whole group, so copy nothing.
 */
static int copy_permissions(const char *terminal, int device, bool writable)
{
	const mode_t needed = writable ? 0006 : 0004;
	mode_t mode = 0600;
	struct stat status;

	if (fstat(device, &status) || chmod(terminal, mode))
		return -1;
	if (fgetxattr(device, "system.posix_acl_access", NULL, 0) > 0 ||
	    chown(terminal, -1, status.st_gid))
		return 0;
	if ((status.st_mode >> 3 & needed) == needed)
		mode |= 0060;
	if ((status.st_mode & needed) == needed)
		mode |= 0006;
	return chmod(terminal, mode);
}

/* The lock shows whether a link that is there already is a live server's. */
static int give_name(struct link *link, const char *terminal, const char *name)
{
	char lock[PATH_MAX], old[sizeof("/dev/pts/")] = {};
	struct stat status;

	if (snprintf(lock, sizeof(lock), "%s.lock", name) >= sizeof(lock))
		return fail("%s: the name is too long", name);
	if (!lstat(name, &status) &&
	    (readlink(name, old, sizeof(old) - 1) < 0 || strcmp(old, "/dev/pts/") != 0))
		return fail("%s exists, and is not a link to a pseudo-terminal", name);
	link->lock = open(lock, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
	if (link->lock < 0 && errno == ENOENT)
		link->lock = open(lock, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
	if (link->lock >= 0 && flock(link->lock, LOCK_EX | LOCK_NB))
		return fail("%s: another server has that name", name);
	if (link->lock < 0 || (unlink(name) && errno != ENOENT) || symlink(terminal, name))
		return fail("cannot make %s: %m; --link gives it another name", name);
	snprintf(link->name, sizeof(link->name), "%s", name);
	return 0;
}

/* Make a pseudo-terminal that is known as @name, for clients of the open block device @device. */
int link_open_pty(struct link *link, const char *name, int device, bool writable)
{
	const int flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, on = 1;
	char terminal[PATH_MAX];

	link->fd = posix_openpt(flags);
	if (link->fd < 0 || ptsname_r(link->fd, terminal, sizeof(terminal)) ||
	    copy_permissions(terminal, device, writable) || unlockpt(link->fd))
		return fail("cannot make a pseudo-terminal: %m");
	link->peer = open(terminal, flags);
	link->watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (link->peer < 0 || make_raw(link->peer) || ioctl(link->fd, TIOCPKT, &on) ||
	    link->watch < 0 || inotify_add_watch(link->watch, terminal, IN_OPEN | IN_CLOSE) < 0)
		return fail("%s: %m", terminal);
	return give_name(link, terminal, name);
}

/* Undo what a client may have left: an unread reply, exclusive mode, and stopped output. */
void link_restore_pty(struct link *link)
{
	tcflush(link->peer, TCIFLUSH);
	tcflow(link->peer, TCOON);
	ioctl(link->peer, TIOCNXCL);
}

int link_open_port(struct link *link, const char *path)
{
	link->path = path;
	link->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (link->fd < 0)
		return fail("%s: %m", path);
	if (!isatty(link->fd))
		return fail("%s: not a serial port", path);
	if (flock(link->fd, LOCK_EX | LOCK_NB))
		return fail("%s: another program is using it", path);
	if (ioctl(link->fd, TIOCEXCL) || make_raw(link->fd) || tcflush(link->fd, TCIOFLUSH))
		return fail("%s: %m", path);
	return 0;
}

/* A USB gadget's port hangs up when its cable is pulled. It fails if the port has gone. */
int link_reopen_port(struct link *link)
{
	close(link->fd);
	link->taken = link->filled;
	usleep(REOPEN_US);
	return link_open_port(link, link->path);
}

void link_close(struct link *link)
{
	const int fds[] = { link->fd, link->peer, link->watch, link->lock };

	if (*link->name)
		unlink(link->name);
	if (link->path && link->fd >= 0)
		ioctl(link->fd, TIOCNXCL);
	for (u32 i = 0; i < ARRAY_SIZE(fds); i++)
		if (fds[i] >= 0)
			close(fds[i]);
}
