// SPDX-License-Identifier: GPL-2.0
/*
 * Lets the group floppy unmount. umount(8) runs this as the user, and it asks through a socket that
 * only that group may open. There systemd runs it again, as root and with --serve.
 *
 * The request is a line with the mount's ID. The reply is "ok", or a message.
 */
#include <err.h>
#include <libmount/libmount.h>
#include <linux/major.h>
#include <sys/socket.h>
#include <sys/sysmacros.h>
#include <sys/un.h>
#include <unistd.h>

#include "mount/mount.h"

#define SOCKET RUN_DIRECTORY "/umount"
#define DONE "ok"
#define REPLY_SIZE 256

/* Was it mounted by mount.shugart, from a drive? */
static bool is_ours(struct libmnt_fs *fs)
{
	return fs && major(mnt_fs_get_devno(fs)) == FLOPPY_MAJOR &&
	       mnt_fs_match_options(fs, "uhelper=" UMOUNT_HELPER);
}

static struct libmnt_table *read_mounts(void)
{
	struct libmnt_table *table = mnt_new_table();

	if (!table || mnt_table_parse_mtab(table, NULL))
		errx(MNT_EX_SYSERR, "cannot read the table of mounts");
	return table;
}

/* It is never lazy: the user is about to take the disk out, so all must have been written. */
static void unmount(const char *target, char reply[REPLY_SIZE])
{
	struct libmnt_context *context = mnt_new_context();

	if (!context || mnt_context_disable_helpers(context, true) ||
	    mnt_context_disable_canonicalize(context, true) ||
	    mnt_context_set_target(context, target))
		snprintf(reply, REPLY_SIZE, "out of memory");
	else if (!mnt_context_get_excode(context, mnt_context_umount(context), reply, REPLY_SIZE))
		snprintf(reply, REPLY_SIZE, DONE);
	mnt_free_context(context);
}

static int serve(void)
{
	char reply[REPLY_SIZE] = "the drive is not mounted, or not by mount.shugart";
	char request[16] = "";
	const long id = fgets(request, sizeof(request), stdin) ? strtol(request, NULL, 10) : -1;
	struct libmnt_table *table = read_mounts();
	struct libmnt_iter *each = mnt_new_iter(MNT_ITER_FORWARD);
	struct libmnt_fs *fs = NULL;

	while (!mnt_table_next_fs(table, each, &fs) && mnt_fs_get_id(fs) != id)
		fs = NULL;
	mnt_free_iter(each);
	/* Another filesystem may have been mounted on top of it. */
	if (is_ours(fs) &&
	    mnt_table_find_target(table, mnt_fs_get_target(fs), MNT_ITER_BACKWARD) == fs)
		unmount(mnt_fs_get_target(fs), reply);
	mnt_unref_table(table);
	return fputs(reply, stdout) < 0;
}

static int ask(const char *target)
{
	const struct sockaddr_un address = { AF_UNIX, SOCKET };
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct libmnt_table *table = read_mounts();
	struct libmnt_fs *fs = mnt_table_find_target(table, target, MNT_ITER_BACKWARD);
	char reply[REPLY_SIZE] = "";
	int id;

	if (!is_ours(fs))
		errx(MNT_EX_USAGE, "%s: no floppy is mounted there", target);
	id = mnt_fs_get_id(fs);
	mnt_unref_table(table);
	if (connect(fd, (const struct sockaddr *)&address, sizeof(address))) {
		if (errno == EACCES)
			errx(MNT_EX_USAGE, "%s: only root and the group floppy may unmount it",
			     target);
		err(MNT_EX_SYSERR, "shugart-umount.socket does not answer");
	}
	if (dprintf(fd, "%d\n", id) < 0 || recv(fd, reply, sizeof(reply) - 1, MSG_WAITALL) <= 0)
		errx(MNT_EX_SYSERR, "shugart-umount.socket does not answer");
	if (strcmp(reply, DONE) != 0)
		errx(MNT_EX_FAIL, "%s: %s", target, reply);
	return MNT_EX_SUCCESS;
}

/* umount(8) gives the directory first, and then options that make no difference here. */
int main(int argc, char **argv)
{
	if (argc < 2)
		errx(MNT_EX_USAGE, "usage: umount DIRECTORY");
	return strcmp(argv[1], "--serve") ? ask(argv[1]) : serve();
}
