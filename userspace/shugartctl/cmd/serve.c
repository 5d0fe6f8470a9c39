// SPDX-License-Identifier: GPL-2.0
/* shugartctl serve. */
#include <signal.h>
#include <unistd.h>

#include "shugartctl/cmd/cmd.h"
#include "shugartctl/serve/serve.h"

/*
 * udev trusts the files in RUN_DIRECTORY, so only root may write there. Its links lead into
 * this folder, which is the group floppy's.
 */
#define PORTS "ports"

/* Make the folders and the link @shown, unless systemd-tmpfiles has. That leads to @name. */
static void prepare_usual_name(u32 number, char shown[PATH_MAX], char name[PATH_MAX])
{
	const mode_t mask = umask(0022);

	mkdir(RUN_DIRECTORY, 0755);
	mkdir(RUN_DIRECTORY "/" PORTS, 0755);
	umask(mask);
	snprintf(shown, PATH_MAX, RUN_DIRECTORY "/gw%u", number);
	snprintf(name, PATH_MAX, RUN_DIRECTORY "/" PORTS "/gw%u", number);
	if (symlink(name + sizeof(RUN_DIRECTORY), shown) && errno != EEXIST)
		snprintf(shown, PATH_MAX, "%s", name);
}

static int open_link(struct link *link, const struct served_drive *drive,
		     const struct options *options)
{
	const char *given = options->port ?: options->link;
	char shown[PATH_MAX], name[PATH_MAX];

	if (!given)
		prepare_usual_name(drive->number, shown, name);
	if (options->port ?
		    link_open_port(link, options->port) :
		    link_open_pty(link, options->link ?: name, drive->device.fd, drive->writable))
		return -1;
	printf("serving %s on %s, %s\n", drive->device.path, given ?: shown,
	       drive->writable ? "for reading and writing" : "read-only");
	fflush(stdout);
	return 0;
}

int run_serve(const struct options *options)
{
	struct served_drive drive = { options->device, .writable = options->write,
				      .device.fd = -1 };
	DEFINE_LINK(link);
	struct server server = { &link, &drive };
	int err;

	if (options->port && options->link)
		return fail("--link names a pseudo-terminal, so it does not go with --port");
	if (served_open(&drive))
		return -1;
	drive.number = device_drive_number(&drive.device);
	link.tick = served_tick;
	link.context = &drive;
	catch_interrupts();
	signal(SIGPIPE, SIG_IGN);
	err = open_link(&link, &drive, options);
	served_reset(&drive);
	if (err)
		return -1;

	while (server_answer(&server) != LINK_ENDED)
		continue;
	return interrupted() ? STATUS_OK : -1;
}
