// SPDX-License-Identifier: GPL-2.0
/* Has Linux hand some of a command's system calls to this process, through seccomp. */
#include <dirent.h>
#include <err.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/host.h"

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define RETURN(action) BPF_STMT(BPF_RET | BPF_K, action)
#define IF(value) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1)
#define TRAP RETURN(SECCOMP_RET_USER_NOTIF)
#define FORBID RETURN(SECCOMP_RET_KILL_PROCESS)

/* What is forbidden would reach the host's own /dev/fd0 or /mnt. */
/* clang-format off */
static struct sock_filter filter[] = {
	LOAD(arch),
	IF(AUDIT_ARCH_I386), FORBID,
	LOAD(nr),
	IF(SYS_open), TRAP,
	IF(SYS_openat), TRAP,
	IF(SYS_newfstatat), TRAP,
	IF(SYS_fstat), TRAP,
	IF(SYS_read), TRAP,
	IF(SYS_write), TRAP,
	IF(SYS_pread64), TRAP,
	IF(SYS_pwrite64), TRAP,
	IF(SYS_lseek), TRAP,
	IF(SYS_ioctl), TRAP,
	IF(SYS_fcntl), TRAP,
	IF(SYS_fsync), TRAP,
	IF(SYS_fdatasync), TRAP,
	IF(SYS_statx), TRAP,
	IF(SYS_readv), TRAP,
	IF(SYS_writev), TRAP,
	IF(SYS_sendfile), TRAP,
	IF(SYS_splice), TRAP,
	IF(SYS_clock_nanosleep), TRAP,
	IF(SYS_mount), FORBID,
	IF(SYS_fsopen), FORBID,
	IF(SYS_umount2), FORBID,
	RETURN(SECCOMP_RET_ALLOW),
};

/* clang-format on */

static int listener;
static sem_t listening;
static pid_t session; /* of the command's processes */

/* The filter holds for this thread and what it starts. The rig ends when the command does. */
static void *run_command(void *arg)
{
	const struct sock_fprog program = { ARRAY_SIZE(filter), filter };
	char **command = arg;
	posix_spawnattr_t attributes;
	int status;

	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	/* Only a fatal signal ends a wait for an answer, as it is with a wait for the driver. */
	listener =
		syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
			SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV,
			&program);
	if (listener < 0)
		err(2, "cannot trap system calls, which takes Linux 5.19 or later");
	sem_post(&listening);

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
	errno = posix_spawnp(&session, *command, NULL, &attributes, command, environ);
	if (errno || waitpid(session, &status, 0) < 0)
		err(2, "%s", *command);
	kill(-session, SIGKILL);
	_exit(WIFEXITED(status) ? WEXITSTATUS(status) : 2);
}

void start_command(char **command)
{
	pthread_t thread;

	sem_init(&listening, 0, 0);
	holds(!pthread_create(&thread, NULL, run_command, command));
	sem_wait(&listening);
}

/* Waits for a call for up to @wait_ms of the host's time, or without limit for -1. */
bool next_call(struct seccomp_notif *call, int wait_ms)
{
	*call = (struct seccomp_notif){};
	if (poll(&(struct pollfd){ listener, POLLIN }, 1, wait_ms) <= 0 ||
	    ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, call))
		return false;
	if (call->data.nr == SYS_open)
		call->data = (struct seccomp_data){
			SYS_openat, .args = { AT_FDCWD, call->data.args[0], call->data.args[1] }
		};
	return true;
}

/* The caller may have been killed meanwhile, which is no error. */
void answer(const struct seccomp_notif *call, long result)
{
	struct seccomp_notif_resp response = { call->id };

	if (result == NOT_OURS)
		response.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
	else if (result < 0)
		response.error = result;
	else
		response.val = result;
	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

/* Moves @fd to the caller, as open() with @flags would. Returns its number there. */
long give_file(const struct seccomp_notif *call, int fd, int flags)
{
	struct seccomp_notif_addfd gift = { call->id, .srcfd = fd,
					    .newfd_flags = flags & O_CLOEXEC };
	int number = ioctl(listener, SECCOMP_IOCTL_NOTIF_ADDFD, &gift);

	close(fd);
	return number < 0 ? -EBADF : number;
}

/* @text is left as it is if the process has gone. */
static void read_proc(pid_t pid, const char *name, char *text, size_t size)
{
	char path[32];
	ssize_t length;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/%s", pid, name);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return;
	length = read(fd, text, size - 1);
	close(fd);
	if (length > 0)
		text[length] = '\0';
}

/*
 * How often it has gone to sleep; 0 if it is running, or waits for the host's own disk. Its state
 * alone does not tell: a shell's is "sleeping" all the while that it reaps a child.
 */
static u64 sleeps_of(pid_t pid)
{
	static const char field[] = "\nvoluntary_ctxt_switches:";
	char status[4096] = "", call[16] = "";
	const char *count;

	read_proc(pid, "status", status, sizeof(status));
	count = strstr(status, field);
	if (!count || strstr(status, "State:\tR") || strstr(status, "State:\tD"))
		return 0;
	read_proc(pid, "syscall", call, sizeof(call));
	return str_has_prefix(call, "running") ? 0 : 1 + strtoull(count + strlen(field), NULL, 10);
}

/* 0 if a process is computing. Otherwise a number that differs once any process has run again. */
static u64 sleep_signature(bool (*is_being_served)(pid_t pid))
{
	DIR *processes = opendir("/proc");
	const struct dirent *entry;
	u64 state = 1;

	if (!processes)
		err(2, "/proc");
	while (state && (entry = readdir(processes))) {
		const pid_t pid = strtol(entry->d_name, NULL, 10);
		u64 sleeps;

		if (!pid || getsid(pid) != session || is_being_served(pid))
			continue;
		sleeps = sleeps_of(pid);
		state = sleeps ? state + sleeps + ((u64)pid << 32) : 0;
	}
	closedir(processes);
	return state;
}

/*
 * False once every process waits, and none has a new call. A scan takes time, in which the work
 * can pass to a process that has been scanned already. So two scans must agree.
 */
bool command_is_computing(bool (*is_being_served)(pid_t pid))
{
	const u64 state = sleep_signature(is_being_served);

	return !state || state != sleep_signature(is_being_served) ||
	       poll(&(struct pollfd){ listener, POLLIN }, 1, 0);
}
