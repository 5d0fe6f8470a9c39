// SPDX-License-Identifier: GPL-2.0
/*
 * Makes single calls on /dev/fdN as any program might, and prints the result or
 * the errno's name. It is built for 32 bits as well, so it uses only the UAPI.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/fd.h>
#include <linux/hdreg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "uapi/shugart.h"

static int fd;
static char **args;

static int fail(void)
{
	puts(strerrorname_np(errno));
	exit(1);
}

static unsigned int number(void)
{
	return *args ? strtoul(*args++, NULL, 0) : 0;
}

static void call(unsigned long request, void *arg)
{
	if (ioctl(fd, request, arg) < 0)
		fail();
}

static void getprm(void)
{
	struct floppy_struct p;

	call(FDGETPRM, &p);
	printf("%u %u %u %u %#x %#x\n", p.size, p.sect, p.head, p.track, p.stretch, p.rate);
}

static void put_parameters(unsigned long request)
{
	struct floppy_struct p = {};

	p.size = number();
	p.sect = number();
	p.head = number();
	p.track = number();
	p.stretch = number();
	p.rate = number();
	call(request, &p);
}

static void setprm(void)
{
	put_parameters(FDSETPRM);
}

static void defprm(void)
{
	put_parameters(FDDEFPRM);
}

static void clrprm(void)
{
	call(FDCLRPRM, NULL);
}

/* As fdformat does it, over the cylinders given. */
static void format(void)
{
	struct format_descr which = { .track = number() };
	unsigned int last = number();
	struct floppy_struct p;

	call(FDGETPRM, &p);
	call(FDFMTBEG, NULL);
	for (; which.track <= last; which.track++)
		for (which.head = 0; which.head < p.head; which.head++)
			call(FDFMTTRK, &which);
	call(FDFMTEND, NULL);
}

/* One sector of zeros on track 0. */
static void format_track(void)
{
	static char data[512];
	struct shugart_format_track request = {
		.data = (unsigned long)data,
		.track = { .mode = { 500 }, .sectors = 1, .size_code = 2, .id = { { 0, 0, 1, 2 } } },
	};

	call(SHUGART_FORMAT_TRACK, &request);
}

static void describe(void)
{
	struct floppy_drive_params params;
	struct floppy_drive_struct state;
	struct floppy_fdc_state controller;
	floppy_drive_name name;
	struct hd_geometry geo;

	call(FDGETDRVTYP, name);
	call(FDGETDRVPRM, &params);
	call(FDGETDRVSTAT, &state);
	call(FDPOLLDRVSTAT, &state);
	call(FDGETFDCSTAT, &controller);
	call(HDIO_GETGEO, &geo);
	printf("%s cmos=%d tracks=%u writable=%d ref=%d version=%#x %u/%u/%u\n", name, params.cmos,
	       params.tracks, !!(state.flags & FD_DISK_WRITABLE), state.fd_ref,
	       controller.driver_version, geo.cylinders, geo.heads, geo.sectors);
}

static void flush(void)
{
	call(FDFLUSH, NULL);
}

static void reset(void)
{
	call(FDRESET, (void *)FD_RESET_ALWAYS);
}

static void rawcmd(void)
{
	struct floppy_raw_cmd command = {};

	call(FDRAWCMD, &command);
}

static void set_step(void)
{
	struct shugart_profile profile;

	call(SHUGART_GET_PROFILE, &profile);
	profile.step_us = number();
	call(SHUGART_SET_PROFILE, &profile);
}

/* POSITION: one turn from the index. */
static void flux(void)
{
	static __u16 intervals[SHUGART_MAX_FLUX];
	struct shugart_capture_flux request = {
		.intervals = (unsigned long)intervals,
		.track.position = number(),
		.flags = SHUGART_CAPTURE_ONE_TURN,
	};

	call(SHUGART_CAPTURE_FLUX, &request);
	printf("%u ms\n", (request.edge_ns[1] - request.edge_ns[0] + 500000) / 1000000);
}

/* LENGTH_MS FLAGS DENSITY */
static void capture(void)
{
	static __u16 intervals[SHUGART_MAX_FLUX];
	struct shugart_capture_flux request = { .intervals = (unsigned long)intervals };

	request.length_ns = number() * 1000000;
	request.flags = number();
	request.track.density = number();
	call(SHUGART_CAPTURE_FLUX, &request);
	printf("%u ms\n", (request.period_ns + 500000) / 1000000);
}

/* POSITION COUNT INTERVAL_NS FLAGS START_NS PERIOD_NS: a steady tone. */
static void write_flux(void)
{
	static __u16 intervals[SHUGART_MAX_WRITE_FLUX];
	struct shugart_write_flux request = { .intervals = (unsigned long)intervals };
	unsigned int interval;

	request.track.position = number();
	request.count = number();
	interval = number();
	request.flags = number();
	request.start_ns = number();
	request.period_ns = number();
	for (size_t i = 0; i < SHUGART_MAX_WRITE_FLUX; i++)
		intervals[i] = interval;
	call(SHUGART_WRITE_FLUX, &request);
}

static void erase(void)
{
	struct shugart_erase_track request = { .track.position = number() };

	call(SHUGART_ERASE_TRACK, &request);
}

/* ACTIONS POSITION */
static void operate(void)
{
	struct shugart_operate request = { .actions = number() };

	request.position = number();
	call(SHUGART_OPERATE, &request);
}

static void rewind_file(void)
{
	if (lseek(fd, 0, SEEK_SET))
		fail();
}

static unsigned long turns_so_far(void)
{
	FILE *file = fopen("/sys/block/fd0/shugart/revolutions", "r");
	char text[16] = "";

	if (!file || !fgets(text, sizeof(text), file))
		fail();
	fclose(file);
	return strtoul(text, NULL, 10);
}

/* Read one block again and again, as "ddrescue -d -r" does, with the turns that each took. */
static void retry(void)
{
	static char block[512] __attribute__((aligned(4096)));
	off_t offset = (off_t)number() * (off_t)sizeof(block);

	if (fcntl(fd, F_SETFL, O_DIRECT))
		fail();
	for (unsigned int times = number(); times--;) {
		unsigned long before = turns_so_far();
		ssize_t done = pread(fd, block, sizeof(block), offset);

		printf("%s %lu\n", done < 0 ? strerrorname_np(errno) : "ok",
		       turns_so_far() - before);
	}
}

/* BYTES, and then as setprm: the new geometry comes while they are being read ahead. */
static void setprm_and_read(void)
{
	static char data[1 << 18];
	size_t size = number();

	errno = posix_fadvise(fd, 0, (off_t)size, POSIX_FADV_WILLNEED);
	if (errno || size > sizeof(data))
		fail();
	setprm();
	if (read(fd, data, size) != size)
		fail();
	fwrite(data, 1, size, stdout);
}

static const struct {
	const char *name;
	void (*run)(void);
} commands[] = {
	{ "getprm", getprm },
	{ "setprm", setprm },
	{ "setprm-and-read", setprm_and_read },
	{ "defprm", defprm },
	{ "clrprm", clrprm },
	{ "format", format },
	{ "describe", describe },
	{ "flush", flush },
	{ "reset", reset },
	{ "rawcmd", rawcmd },
	{ "set-step", set_step },
	{ "flux", flux },
	{ "capture", capture },
	{ "write-flux", write_flux },
	{ "erase", erase },
	{ "operate", operate },
	{ "rewind", rewind_file },
	{ "retry", retry },
	{ "format-track", format_track },
};

int main(int argc, char **argv)
{
	int flags;

	if (argc < 3) {
		fputs("usage: fdtool DEVICE|- r|w|3[n] [COMMAND NUMBER...]\n", stderr);
		return 2;
	}
	flags = argv[2][0] == 'r' ? O_RDONLY : argv[2][0] == 'w' ? O_RDWR : 3;
	if (argv[2][1] == 'n')
		flags |= O_NDELAY;
	fd = strcmp(argv[1], "-") ? open(argv[1], flags) : STDIN_FILENO;
	if (fd < 0)
		return fail();
	if (argc == 3)
		return 0;

	args = argv + 4;
	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++) {
		if (!strcmp(argv[3], commands[i].name)) {
			commands[i].run();
			return 0;
		}
	}
	return 2;
}
