// SPDX-License-Identifier: GPL-2.0
/* shugartd's event loop: drives that come and go, and signals. */
#include <getopt.h>
#include <signal.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "common/spec.h"
#include "shugartd/daemon.h"

static const char usage[] =
	"Usage: shugartd [--config FILE]\n"
	"Gives each floppy drive its profile, has it polled for disks, and\n"
	"recalibrates it. Runs in the foreground.\n"
	"\n"
	"  -c, --config FILE  instead of " CONFIG_PATH "\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"SIGHUP reloads the configuration, and SIGUSR1 recalibrates every drive.\n";

struct daemon {
	const char *path;
	bool path_given;
	struct config config;
	sd_event *event;
	struct drive drive[SHUGART_MAX_DRIVES];
};

static int load(struct daemon *daemon)
{
	if (daemon->path_given || !access(daemon->path, F_OK) || errno != ENOENT)
		return config_load(daemon->path, &daemon->config);
	config_defaults(&daemon->config);
	return 0;
}

static int on_reload(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	struct daemon *daemon = context;

	if (load(daemon)) {
		say(LOG_ERR, "%s; keeping the old settings", failure());
		return 0;
	}
	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		drive_configure(&daemon->drive[i], &daemon->config.drive[i]);
	return 0;
}

static int on_recalibrate(sd_event_source *source, const struct signalfd_siginfo *info,
			  void *context)
{
	struct daemon *daemon = context;

	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		drive_recalibrate(&daemon->drive[i]);
	return 0;
}

static struct drive *find_drive(struct daemon *daemon, sd_device *device)
{
	const char *name;

	if (sd_device_get_sysname(device, &name) < 0 || drive_number(name) < 0)
		return NULL;
	return &daemon->drive[drive_number(name)];
}

static void add_drive(struct daemon *daemon, sd_device *device)
{
	struct drive *drive = find_drive(daemon, device);
	const char *engine;
	int err;

	if (!drive || drive->device ||
	    sd_device_get_sysattr_value(device, "shugart/engine", &engine) < 0)
		return;
	err = drive_attach(drive, daemon->event, device);
	if (err < 0)
		say(LOG_ERR, "cannot watch a drive: %s", strerror(-err));
	else
		drive_configure(drive, &daemon->config.drive[drive - daemon->drive]);
}

static int on_device(sd_device_monitor *monitor, sd_device *device, void *context)
{
	struct drive *drive = find_drive(context, device);
	sd_device_action_t action;

	if (!drive || sd_device_get_action(device, &action) < 0)
		return 0;
	if (action == SD_DEVICE_REMOVE) {
		drive_detach(drive);
	} else if (drive->device) {
		sd_device_unref(drive->device);
		drive->device = sd_device_ref(device);
	} else {
		add_drive(context, device);
	}
	return 0;
}

static int watch_signals(struct daemon *daemon)
{
	const struct {
		int number;
		sd_event_signal_handler_t handler; /* NULL ends the loop */
	} signals[] = {
		{ SIGHUP, on_reload }, { SIGUSR1, on_recalibrate }, { SIGTERM }, { SIGINT }
	};
	sigset_t set;
	int err = 0;

	sigemptyset(&set);
	for (u32 i = 0; i < ARRAY_SIZE(signals) && err >= 0; i++) {
		sigaddset(&set, signals[i].number);
		sigprocmask(SIG_BLOCK, &set, NULL);
		err = sd_event_add_signal(daemon->event, NULL, signals[i].number,
					  signals[i].handler, signals[i].handler ? daemon : NULL);
	}
	return err;
}

static int watch_drives(struct daemon *daemon, sd_device_monitor **monitor)
{
	int err = sd_device_monitor_new(monitor);

	if (err >= 0)
		err = sd_device_monitor_filter_add_match_subsystem_devtype(*monitor, "block",
									   "disk");
	if (err >= 0)
		err = sd_device_monitor_attach_event(*monitor, daemon->event);
	if (err >= 0)
		err = sd_device_monitor_start(*monitor, on_device, daemon);

	for (u32 i = 0; i < SHUGART_MAX_DRIVES && err >= 0; i++) {
		char name[] = { 'f', 'd', (char)('0' + i), '\0' };
		sd_device *device;

		if (sd_device_new_from_subsystem_sysname(&device, "block", name) < 0)
			continue;
		add_drive(daemon, device);
		sd_device_unref(device);
	}
	return err;
}

static int run(struct daemon *daemon)
{
	sd_device_monitor *monitor = NULL;
	int err = sd_event_default(&daemon->event);

	if (err >= 0)
		err = watch_signals(daemon);
	if (err >= 0)
		err = watch_drives(daemon, &monitor);
	if (err >= 0) {
		sd_notify(false, "READY=1");
		err = sd_event_loop(daemon->event);
	}

	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		drive_detach(&daemon->drive[i]);
	sd_device_monitor_unref(monitor);
	sd_event_unref(daemon->event);
	if (err < 0)
		say(LOG_ERR, "%s", strerror(-err));
	return err < 0;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{},
	};
	static struct daemon daemon = { .path = CONFIG_PATH };
	int option;

	while ((option = getopt_long(argc, argv, "c:hV", options, NULL)) == 'c') {
		daemon.path = optarg;
		daemon.path_given = true;
	}
	if (option == 'h' || option == 'V') {
		fputs(option == 'h' ? usage : "shugartd " VERSION "\n", stdout);
		return 0;
	}
	if (option != -1 || optind < argc) {
		fputs(usage, stderr);
		return 2;
	}

	/* Better no profile than one that was not meant for this drive. */
	if (load(&daemon)) {
		say(LOG_ERR, "%s", failure());
		return 2;
	}
	return run(&daemon);
}
