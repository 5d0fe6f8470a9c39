// SPDX-License-Identifier: GPL-2.0
/* Looks after one drive. */
#include <fcntl.h>
#include <limits.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "device/device.h"
#include "shugartd/daemon.h"

#define RETRY_US (2 * 1000 * 1000ULL)

/* DISK CHANGE latches, so it can wait. Without it, a jacket must be seen passing the sensor. */
#define POLL_LATCH_MS "250"
#define POLL_SENSOR_MS "100"

static const char *name_of(const struct drive *drive)
{
	const char *name = "?";

	sd_device_get_sysname(drive->device, &name);
	return name;
}

/* The block layer runs the timer, so that polling costs this process nothing. */
static void set_polling(struct drive *drive, const char *ms)
{
	int err = sd_device_set_sysattr_value(drive->device, "events_poll_msecs", ms);

	if (err < 0 && err != -ENOENT && err != -ENODEV)
		say(LOG_WARNING, "%s: cannot set polling: %s", name_of(drive), strerror(-err));
}

/* Tell the udev rules whether, and how, to mount the drive's disks. */
static void publish_automount(const struct drive *drive, u32 automount)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), RUN_DIRECTORY "/%s", name_of(drive));
	if (!automount) {
		unlink(path);
		return;
	}
	mkdir(RUN_DIRECTORY, 0755);
	file = fopen(path, "we");
	if (file)
		fprintf(file, "SHUGART_MOUNT=%s\n", automount == AUTOMOUNT_YES ? "rw" : "ro");
	if (!file || fclose(file))
		say(LOG_WARNING, "%s: %m", path);
}

/* A profile from the device tree stands unless the configuration has one. */
static struct shugart_profile choose_profile(const struct drive *drive)
{
	struct model model;

	if (drive->config.has_profile)
		return drive->config.profile;
	if (strcmp(drive->original.name, "device-tree") != 0 &&
	    !model_load("generic", NULL, &model))
		return model.profile;
	return drive->original;
}

static int configure(struct drive *drive, int fd)
{
	struct shugart_profile old, new;
	const char *probed;

	if (ioctl(fd, SHUGART_GET_PROFILE, &old))
		return -1;
	if (!*drive->original.name)
		drive->original = old;
	new = choose_profile(drive);
	publish_automount(drive, drive->config.automount);
	/* The driver leaves out what the board has no line for. */
	if (ioctl(fd, SHUGART_SET_PROFILE, &new) || ioctl(fd, SHUGART_GET_PROFILE, &new))
		return -1;

	say(LOG_INFO, "%s: profile %s", name_of(drive), new.name);
	set_polling(drive, !drive->config.poll			  ? "0" :
			   new.pin34 == SHUGART_PIN34_DISK_CHANGE ? POLL_LATCH_MS :
								    POLL_SENSOR_MS);
	/* A new profile has the disk found anew, which makes its own event. */
	if (memcmp(&old, &new, sizeof(old)) != 0)
		drive->recalibrate = true;
	else if (sd_device_get_property_value(drive->device, "SHUGART_PROBED", &probed) < 0)
		sd_device_trigger(drive->device, SD_DEVICE_CHANGE);
	return 0;
}

/* Recalibrating waits until the disk is idle, as it would only be in the way. */
static int recalibrate(struct drive *drive, int fd)
{
	struct shugart_status status;

	if (ioctl(fd, SHUGART_GET_STATUS, &status))
		return -1;
	if (status.flags & SHUGART_STATUS_MOTOR) {
		errno = EBUSY;
		return -1;
	}
	if (ioctl(fd, SHUGART_RECALIBRATE))
		return -1;
	say(LOG_INFO, "%s: recalibrated", name_of(drive));
	return 0;
}

/* Returns true if it is to be tried again. */
static bool attempt(struct drive *drive, int fd, const char *what,
		    int (*action)(struct drive *drive, int fd))
{
	if (fd >= 0 && !action(drive, fd))
		return false;
	if (errno == EBUSY)
		return true;
	say(LOG_ERR, "%s: cannot %s: %m", name_of(drive), what);
	return false;
}

static void work(struct drive *drive)
{
	const char *path;
	int fd;

	if (!drive->device || sd_device_get_devname(drive->device, &path) < 0)
		return;
	fd = open(path, IOCTL_ONLY | O_NONBLOCK | O_CLOEXEC);
	if (drive->configure)
		drive->configure = attempt(drive, fd, "set the profile", configure);
	if (drive->recalibrate && !drive->configure)
		drive->recalibrate = attempt(drive, fd, "recalibrate", recalibrate);
	if (fd >= 0)
		close(fd);

	if (drive->configure || drive->recalibrate) {
		sd_event_source_set_time_relative(drive->retry, RETRY_US);
		sd_event_source_set_enabled(drive->retry, SD_EVENT_ONESHOT);
	}
}

static int on_retry(sd_event_source *source, uint64_t now, void *drive)
{
	work(drive);
	return 0;
}

void drive_configure(struct drive *drive, const struct drive_config *config)
{
	drive->config = *config;
	drive->configure = true;
	work(drive);
}

void drive_recalibrate(struct drive *drive)
{
	drive->recalibrate = true;
	work(drive);
}

/* Reading a sysfs file arms it for the next change. */
static bool rearm(int fd)
{
	char value[16];

	return pread(fd, value, sizeof(value), 0) > 0;
}

static int on_counter(sd_event_source *source, int fd, uint32_t events, void *drive)
{
	if (!rearm(fd))
		return sd_event_source_set_enabled(source, SD_EVENT_OFF);
	drive_recalibrate(drive);
	return 0;
}

static int watch_counter(struct drive *drive, sd_event *event, u32 which)
{
	static const char *const names[] = { "seek_errors", "resumes" };
	const char *directory = "";
	char path[PATH_MAX];
	int fd, err;

	sd_device_get_syspath(drive->device, &directory);
	snprintf(path, sizeof(path), "%s/shugart/%s", directory, names[which]);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	rearm(fd);
	err = sd_event_add_io(event, &drive->counter[which], fd, EPOLLPRI, on_counter, drive);
	if (err < 0) {
		close(fd);
		return err;
	}
	return sd_event_source_set_io_fd_own(drive->counter[which], true);
}

/* Returns a negative errno on failure. drive_configure() then starts the work. */
int drive_attach(struct drive *drive, sd_event *event, sd_device *device)
{
	int err;

	drive_detach(drive);
	drive->device = sd_device_ref(device);
	drive->recalibrate = true;
	err = sd_event_add_time(event, &drive->retry, CLOCK_MONOTONIC, UINT64_MAX, 0, on_retry,
				drive);
	for (u32 i = 0; i < COUNTERS && err >= 0; i++)
		err = watch_counter(drive, event, i);
	if (err < 0)
		drive_detach(drive);
	return err;
}

void drive_detach(struct drive *drive)
{
	if (drive->device) {
		set_polling(drive, "-1");
		publish_automount(drive, AUTOMOUNT_NO);
	}
	for (u32 i = 0; i < COUNTERS; i++)
		sd_event_source_disable_unref(drive->counter[i]);
	sd_event_source_disable_unref(drive->retry);
	sd_device_unref(drive->device);
	*drive = (struct drive){};
}
