// SPDX-License-Identifier: GPL-2.0
/*
 * shugart-usb DRIVE DIRECTORY [--write]: shows a drive to a PC, through the FunctionFS that is
 * mounted on that directory. shugart-usb@.service runs it. docs/usb.md has what the PC sees.
 */
#include <err.h>
#include <systemd/sd-daemon.h>

#include "shugart-usb/usb.h"

int main(int argc, char **argv)
{
	static struct target target = { .medium.hold = { .drive.fd = -1, .disk.fd = -1 } };
	static u8 data[DATA_MAX];
	static struct port port;

	target.medium.may_write = argc == 4 && !strcmp(argv[3], "--write");
	if (argc != 3 + target.medium.may_write)
		errx(STATUS_FAILED, "usage: shugart-usb DRIVE DIRECTORY [--write]");
	if (hold_take(&target.medium.hold, argv[1]) || port_open(&port, argv[2]))
		errx(STATUS_FAILED, "%s", failure());
	sd_notify(false, "READY=1");
	for (;;)
		transport_serve(&port, &target, data);
}
