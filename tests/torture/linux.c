// SPDX-License-Identifier: GPL-2.0
/* The torture test as a program for the VM. It finds each disk's data in N.img. */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/device-file.h"
#include "torture/torture.h"

#define SIM "/sys/kernel/config/shugart-sim/"
#define DRIVER "/sys/bus/platform/drivers/shugart/"

struct file {
	int fd;
};

static const char *disk_format;
static pid_t daemon_pid, striker;
static int kernel_log;

int file_open(u32 drive, int flags, struct file **file)
{
	int fd = open("/dev/fd0", flags);

	if (fd < 0)
		return -errno;
	*file = malloc(sizeof(**file));
	(*file)->fd = fd;
	return 0;
}

void file_close(struct file *file)
{
	close(file->fd);
	free(file);
}

int file_read(struct file *file, void *buffer, u32 offset, u32 size)
{
	return pread(file->fd, buffer, size, offset) == size ? 0 : -EIO;
}

int file_write(struct file *file, const void *buffer, u32 offset, u32 size)
{
	return pwrite(file->fd, buffer, size, offset) == size ? 0 : -EIO;
}

int file_ioctl(struct file *file, unsigned int cmd, void *arg)
{
	return ioctl(file->fd, cmd, arg) ? -errno : 0;
}

static void put(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	if (!file || fputs(text, file) < 0 || fclose(file))
		err(2, "%s", path);
}

static u32 get(u32 number, const char *suffix, void *data, size_t size)
{
	char path[32];
	FILE *file;

	snprintf(path, sizeof(path), "%u.%s", number, suffix);
	file = fopen(path, "r");
	if (!file)
		err(2, "%s", path);
	size = fread(data, 1, size, file);
	fclose(file);
	return size;
}

void write_sim(const char *path, const char *format, ...)
{
	char whole_path[128], text[64];
	va_list args;

	snprintf(whole_path, sizeof(whole_path), SIM "%s", path);
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	put(whole_path, text);
}

void pause_us(u32 us)
{
	usleep(us);
}

void mark_log(void)
{
	if (lseek(kernel_log, 0, SEEK_END) < 0)
		err(2, "/dev/kmsg");
}

bool logged_since_mark(const char *text)
{
	static char record[8192];
	ssize_t size;

	while ((size = read(kernel_log, record, sizeof(record))) > 0)
		if (memmem(record, size, text, strlen(text)))
			return true;
	return false;
}

static void start_daemon(void)
{
	daemon_pid = fork();
	if (daemon_pid)
		return;
	close(STDERR_FILENO);
	execlp("shugartd", "shugartd", "--config", "torture.conf", NULL);
	_exit(127);
}

void strike_later(enum fault fault, u32 delay_us)
{
	striker = fork();
	if (striker)
		return;
	usleep(delay_us);
	if (fault == UNBIND)
		put(DRIVER "unbind", "shugart");
	else
		kill(daemon_pid, SIGKILL);
	_exit(0);
}

void undo_strike(enum fault fault)
{
	waitpid(striker, NULL, 0);
	if (fault == UNBIND) {
		put(DRIVER "bind", "shugart");
		return;
	}
	waitpid(daemon_pid, NULL, 0);
	start_daemon();
}

void load_image(u32 number, void *image)
{
	get(number, "img", image, TORTURE_DISK_BYTES);
}

u32 decode_surface(u32 number, void *image, const char **bad)
{
	static char list[32768];
	char command[256];

	snprintf(command, sizeof(command),
		 "simdisk read %s " SIM "disk%u/surface %u.now >%u.bad || [ $? = 1 ]", disk_format,
		 number, number, number);
	if (system(command))
		errx(2, "%s failed", command);
	list[get(number, "bad", list, sizeof(list) - 1)] = '\0';
	*bad = list;
	return get(number, "now", image, TORTURE_DISK_BYTES);
}

int main(int argc, char **argv)
{
	if (argc != 7)
		errx(2, "usage: torture FORMAT FAULTS SEED TRACK_BLOCKS SPI NO_PIN34");
	disk_format = argv[1];
	kernel_log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	put("torture.conf", "[fd0]\n");
	start_daemon();
	sleep(2);
	torture(&(struct torture_plan){ atoi(argv[2]), atoi(argv[3]), atoi(argv[4]), atoi(argv[5]),
					atoi(argv[6]) });
	kill(daemon_pid, SIGTERM);
	waitpid(daemon_pid, NULL, 0);
	return 0;
}
