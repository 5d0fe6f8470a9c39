// SPDX-License-Identifier: GPL-2.0
/*
 * Serves the system calls that concern the rig. What a program gets for a device, or for a
 * setting that it is to write, is a pipe: that identifies the file, and shows when it is closed.
 */
#include <linux/major.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include "host/host.h"

#define SIM_FOLDER "/sys/kernel/config/shugart-sim/"
#define LOG_PATH "/dev/kmsg" /* reads as plain text; a write clears it, and begins a case */
#define PATH_SIZE 96
#define HANDLES 32

static struct handle {
	ino_t pipe; /* 0 if the handle is free */
	struct file *file; /* NULL for a setting */
	int our_end;
	u32 drive, offset, users;
	char path[PATH_SIZE];
} handles[HANDLES];

static void *pointer(u64 argument)
{
	return (void *)(uintptr_t)argument;
}

static int give_bytes(u64 address, const void *bytes, size_t size)
{
	return copy_to_user(pointer(address), bytes, size) ? -EFAULT : 0;
}

/* A longer path is cut short, as it cannot be one of ours. */
static void get_path(const struct seccomp_notif *call, char *path)
{
	const u64 address = call->data.args[1];
	const u32 in_page = min_t(u32, PATH_SIZE - 1, PAGE_SIZE - address % PAGE_SIZE);

	memset(path, 0, PATH_SIZE);
	if (!copy_from_user(path, pointer(address), in_page) && strlen(path) == in_page)
		copy_from_user(path + in_page, pointer(address + in_page), PATH_SIZE - 1 - in_page);
}

/* If @path has @prefix and then a digit, returns what follows and sets @number. */
static const char *after_number(const char *path, const char *prefix, u32 *number)
{
	const size_t length = str_has_prefix(path, prefix);

	*number = path[length] - '0';
	return length && *number <= 9 ? path + length + 1 : NULL;
}

static const char *in_sysfs(const char *path, u32 *drive)
{
	return after_number(path, "/sys/block/fd", drive) ?:
		       after_number(path, "/sys/dev/block/2:", drive);
}

static bool is_our_path(const char *path)
{
	u32 drive;

	return after_number(path, "/dev/fd", &drive) || in_sysfs(path, &drive) ||
	       str_has_prefix(path, SIM_FOLDER) || !strcmp(path, LOG_PATH) ||
	       !strcmp(path, "/proc/uptime");
}

/* The handle that the call's first argument is for, or NULL. */
static struct handle *find_handle(const struct seccomp_notif *call)
{
	struct stat status;
	char path[48];

	snprintf(path, sizeof(path), "/proc/%u/fd/%d", call->pid, (int)call->data.args[0]);
	if (stat(path, &status) || !S_ISFIFO(status.st_mode))
		return NULL;
	for (struct handle *handle = handles; handle < handles + HANDLES; handle++)
		if (handle->pipe == status.st_ino)
			return handle;
	return NULL;
}

bool concerns_the_rig(const struct seccomp_notif *call)
{
	char path[PATH_SIZE] = "";

	if (call->data.nr == SYS_clock_nanosleep)
		return !(call->data.args[1] & TIMER_ABSTIME);
	if (call->data.nr == SYS_openat || call->data.nr == SYS_newfstatat ||
	    call->data.nr == SYS_statx)
		get_path(call, path);
	return *path ? is_our_path(path) : !!find_handle(call);
}

/* Call before any other call is served, so that a close takes effect before what follows it. */
void close_abandoned_files(void)
{
	for (struct handle *handle = handles; handle < handles + HANDLES; handle++) {
		if (!handle->pipe || handle->users ||
		    poll(&(struct pollfd){ handle->our_end }, 1, 0) <= 0)
			continue;
		if (handle->file)
			file_close(handle->file);
		close(handle->our_end);
		handle->pipe = 0;
	}
}

static long give_handle(const struct seccomp_notif *call, struct handle new)
{
	struct handle *handle = handles;
	struct stat status = {};
	int ends[2];

	while (handle->pipe)
		holds(++handle < handles + HANDLES);
	holds(!pipe2(ends, O_CLOEXEC) && !fstat(*ends, &status));
	*handle = new;
	handle->pipe = status.st_ino;
	handle->our_end = ends[0];
	return give_file(call, ends[1], call->data.args[2]);
}

static long give_text(const struct seccomp_notif *call, const char *content)
{
	int fd;

	if (!content)
		return -ENOENT;
	fd = memfd_create("text", 0);
	holds(dprintf(fd, "%s", content) >= 0 && !lseek(fd, 0, SEEK_SET));
	return give_file(call, fd, call->data.args[2]);
}

static long open_path(const struct seccomp_notif *call)
{
	const int flags = call->data.args[2];
	struct handle new = {};
	const char *rest;
	char uptime[32];
	u32 disk;

	get_path(call, new.path);
	if (after_number(new.path, "/dev/fd", &new.drive))
		return file_open(new.drive, flags, &new.file) ?: give_handle(call, new);
	if (after_number(new.path, SIM_FOLDER "disk", &disk))
		return give_file(call, open(surface_path(disk), flags & O_ACCMODE), flags);
	if ((flags & O_ACCMODE) != O_RDONLY)
		return give_handle(call, new);

	rest = in_sysfs(new.path, &new.drive);
	if (rest)
		return give_text(call, sysfs_show(gendisk_of(new.drive), rest + 1));
	if (str_has_prefix(new.path, SIM_FOLDER))
		return give_text(call, configfs_show(new.path + strlen(SIM_FOLDER)));
	if (!strcmp(new.path, LOG_PATH))
		return give_text(call, log_text());
	snprintf(uptime, sizeof(uptime), "%.2f 0\n", (double)clock_ns / NSEC_PER_SEC);
	return give_text(call, uptime);
}

static long describe(u64 address, bool is_device, u32 drive)
{
	const struct stat status = {
		.st_mode = (is_device ? S_IFBLK : S_IFREG) | 0660,
		.st_rdev = is_device ? makedev(FLOPPY_MAJOR, drive) : 0,
		.st_blksize = PAGE_SIZE,
	};

	return give_bytes(address, &status, sizeof(status));
}

static long write_setting(const struct handle *handle, u64 address, u32 size)
{
	char value[SIM_TEXT] = "";

	if (size >= sizeof(value) || copy_from_user(value, pointer(address), size))
		return -EINVAL;
	if (str_has_prefix(handle->path, SIM_FOLDER))
		return configfs_store(handle->path + strlen(SIM_FOLDER), value);
	if (strcmp(handle->path, LOG_PATH) != 0)
		return -EACCES;
	log_clear();
	clock_limit_ns = clock_ns + CASE_LIMIT_NS;
	return size;
}

/* Returns how many bytes it has moved. */
static long transfer(const struct handle *handle, bool write, u64 address, u64 size, u64 offset)
{
	const u32 end = file_size(handle->file);
	u8 *data;
	int err;

	if (offset >= end)
		return write ? -ENOSPC : 0;
	size = min(size, end - offset);
	data = malloc(size);
	if (write)
		err = copy_from_user(data, pointer(address), size) ?
			      -EFAULT :
			      file_write(handle->file, data, offset, size);
	else
		err = file_read(handle->file, data, offset, size);
	if (!write && !err)
		err = give_bytes(address, data, size);
	free(data);
	return err ?: (long)size;
}

static long serve_device(const struct seccomp_data *call, struct handle *handle)
{
	const __u64 *args = call->args;
	long done;

	switch (call->nr) {
	case SYS_read:
	case SYS_write:
		done = transfer(handle, call->nr == SYS_write, args[1], args[2], handle->offset);
		handle->offset += max(done, 0L);
		return done;
	case SYS_pread64:
	case SYS_pwrite64:
		return transfer(handle, call->nr == SYS_pwrite64, args[1], args[2], args[3]);
	case SYS_lseek:
		if (args[2] != SEEK_CUR)
			handle->offset = args[2] == SEEK_END ? file_size(handle->file) : 0;
		return handle->offset += args[1];
	case SYS_ioctl:
		return file_ioctl(handle->file, args[1], pointer(args[2]));
	case SYS_fcntl:
		if (args[1] == F_SETFL)
			file_set_direct(handle->file, args[2] & O_DIRECT);
		return NOT_OURS;
	case SYS_fsync:
	case SYS_fdatasync:
		return file_sync(handle->file);
	default:
		return -EOPNOTSUPP;
	}
}

/* Returns the result of a call that concerns the rig. */
long serve(const struct seccomp_notif *call)
{
	const __u64 *args = call->data.args;
	struct timespec length;
	struct handle *handle;
	char path[PATH_SIZE];
	long result;
	u32 drive;

	switch (call->data.nr) {
	case SYS_clock_nanosleep:
		if (copy_from_user(&length, pointer(args[2]), sizeof(length)))
			return -EFAULT;
		sleep_until(clock_ns + length.tv_sec * NSEC_PER_SEC + length.tv_nsec);
		return 0;
	case SYS_openat:
		return open_path(call);
	case SYS_statx:
		return -EOPNOTSUPP;
	case SYS_newfstatat:
		get_path(call, path);
		if (after_number(path, "/dev/fd", &drive))
			return gendisk_of(drive) ? describe(args[2], true, drive) : -ENOENT;
		handle = find_handle(call);
		return describe(args[2], handle && handle->file, handle ? handle->drive : 0);
	}

	/* The caller may have been killed before this thread's turn came. */
	handle = find_handle(call);
	if (!handle)
		return -EBADF;
	if (call->data.nr == SYS_fstat)
		return describe(args[1], handle->file, handle->drive);
	if (!handle->file)
		return call->data.nr == SYS_write ? write_setting(handle, args[1], args[2]) :
						    NOT_OURS;
	handle->users++;
	result = serve_device(&call->data, handle);
	handle->users--;
	return result;
}
