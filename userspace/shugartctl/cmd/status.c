// SPDX-License-Identifier: GPL-2.0
/* shugartctl status, rpm, recalibrate, seek and clean. */
#include <math.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "shugartctl/cmd/cmd.h"

#define RPM_TOLERANCE 1.5 /* percent, in every datasheet */
#define RPM_TURNS 5
#define CLEAN_STRIDE 8
#define CLEAN_DWELL_US 200000

static const char *const counters[] = {
	"revolutions", "retries",     "recoveries",   "rewrites",
	"stalls",      "read_errors", "write_errors", "seek_errors"
};

static void status_as_json(struct device *device, const char *format)
{
	const struct shugart_status *status = &device->status;
	char value[32];

	json_open(NULL, '{');
	json_string("device", device->path);
	json_string("profile", device->profile.name);
	json_string("engine", device_attribute(device, "engine", value));
	json_string("disk", device_attribute(device, "media", value));
	json_string("format", format);
	json_boolean("protected", status->flags & SHUGART_STATUS_PROTECTED);
	json_boolean("stale", status->flags & SHUGART_STATUS_STALE);
	json_boolean("unsure", status->flags & SHUGART_STATUS_UNSURE);
	json_string("note", *device->shape.note ? device->shape.note : NULL);
	json_boolean("motor", status->flags & SHUGART_STATUS_MOTOR);
	json_number("cylinder", status->position);
	json_number("rescued", device_number(device, "rescued"));
	json_number("margin", device_number(device, "margin"));
	for (u32 i = 0; i < ARRAY_SIZE(counters); i++)
		json_number(counters[i], device_number(device, counters[i]));
	json_close();
}

static bool file_mentions(const char *path, const char *text)
{
	char *line __auto_free = NULL;
	FILE *file = fopen(path, "re");
	bool found = false;
	size_t size = 0;

	while (file && !found && getline(&line, &size, file) > 0)
		found = strstr(line, text);
	if (file)
		fclose(file);
	return found;
}

/* Built in, loaded, or there to be loaded. */
static bool kernel_has_affs(void)
{
	struct utsname system = {};
	char path[PATH_MAX];

	uname(&system);
	snprintf(path, sizeof(path), "/lib/modules/%s/modules.dep", system.release);
	return file_mentions("/proc/filesystems", "\taffs\n") || file_mentions(path, "/affs.ko");
}

int run_status(const struct options *options)
{
	DEFINE_DEVICE(device);
	const struct shugart_status *status = &device.status;
	char value[32], format[SHUGART_SPEC_SIZE];
	bool formatted;

	if (device_open(&device, options->device, O_RDONLY | O_NONBLOCK))
		return -1;
	/* A disk that cannot be identified still has a status. */
	if (status->media == SHUGART_MEDIA_PRESENT &&
	    device_call(&device, SHUGART_IDENTIFY, &device.status) &&
	    device_call(&device, SHUGART_GET_STATUS, &device.status))
		return -1;
	formatted = status->media == SHUGART_MEDIA_FORMATTED;
	if (device_get_shape(&device))
		return -1;
	if (formatted)
		spec_print(&device.shape.map, format);
	if (options->json) {
		status_as_json(&device, formatted ? format : NULL);
		return STATUS_OK;
	}

	printf("%-13s%s, profile %s, engine %s\n", "drive", device.path, device.profile.name,
	       device_attribute(&device, "engine", value));
	printf("%-13s%s%s%s%s%s%s\n", "disk",
	       formatted ? format : device_attribute(&device, "media", value),
	       status->flags & SHUGART_STATUS_STATED ? ", as stated" : "",
	       status->flags & SHUGART_STATUS_HARD_SECTORED ? ", hard-sectored" : "",
	       status->flags & SHUGART_STATUS_PROTECTED ? ", write-protected" : "",
	       status->flags & SHUGART_STATUS_UNSURE ? ", read-only until a format is stated" : "",
	       status->flags & SHUGART_STATUS_STALE ? ", but still in use: unmount it" : "");
	if (*device.shape.note)
		printf("%-13s%s\n", "note", device.shape.note);
	if (formatted && shugart_map_mode(&device.shape.map).encoding == SHUGART_AMIGA &&
	    !kernel_has_affs())
		printf("%-13s%s\n%-13s%s\n", "mounting",
		       "this kernel lacks affs, as Raspberry Pi's do; \"shugartctl read disk.adf\",",
		       "",
		       "and then \"unadf -lr disk.adf\" lists the files and \"unadf disk.adf\" copies them");
	printf("%-13s%s\n", "motor", status->flags & SHUGART_STATUS_MOTOR ? "on" : "off");
	if (status->position >= 0)
		printf("%-13s%d\n", "cylinder", status->position);
	for (u32 i = 0; i < ARRAY_SIZE(counters); i++)
		printf("%-13s%u\n", counters[i], device_number(&device, counters[i]));
	if (device_number(&device, "rescued"))
		printf("%-13s%u, only in memory: run \"shugartctl rescue\"\n", "rescued",
		       device_number(&device, "rescued"));
	return STATUS_OK;
}

int run_rpm(const struct options *options)
{
	double rpm, nominal, error, total = 0;
	DEFINE_DEVICE(device);

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	for (u32 i = 0; i < RPM_TURNS; i++) {
		if (device_call(&device, SHUGART_MEASURE, &device.status))
			return -1;
		total += device.status.period_ns;
	}
	rpm = 60e9 * RPM_TURNS / total;
	nominal = shugart_period_is_360(device.status.period_ns) ? 360 : 300;
	error = (double)lround(1000 * (rpm / nominal - 1)) / 10;

	if (options->json) {
		json_open(NULL, '{');
		json_number("rpm", round(rpm * 10) / 10);
		json_number("nominal", nominal);
		json_close();
	} else {
		printf("%.1f rpm, %+.1f%% from %.0f%s\n", rpm, error, nominal,
		       fabs(error) > RPM_TOLERANCE ? ": out of tolerance" : "");
	}
	return fabs(error) > RPM_TOLERANCE ? STATUS_FLAWED : STATUS_OK;
}

int run_recalibrate(const struct options *options)
{
	DEFINE_DEVICE(device);

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	return device_call(&device, SHUGART_RECALIBRATE, NULL);
}

int run_seek(const struct options *options)
{
	DEFINE_DEVICE(device);
	u32 position;

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	if (!parse_number(options->args[0], device.profile.cylinders - 1, &position))
		return fail("this drive has cylinders 0 to %u, not \"%s\"",
			    device.profile.cylinders - 1, options->args[0]);
	return device_call(&device, SHUGART_SEEK, &position);
}

int run_clean(const struct options *options)
{
	DEFINE_DEVICE(device);
	u32 cylinders;

	if (device_open(&device, options->device, IOCTL_ONLY | O_EXCL))
		return -1;
	/* A drive of unknown make may end at cylinder 39. */
	cylinders = min(device.profile.cylinders, device.profile.tpi ? 80U : 40U);
	for (u32 pass = 1; pass <= options->passes; pass++) {
		if (options->show_progress)
			fprintf(stderr, "pass %u of %u\n", pass, options->passes);
		for (u32 position = 0; position < cylinders; position += CLEAN_STRIDE) {
			if (device_call(&device, SHUGART_SEEK, &position))
				return -1;
			usleep(CLEAN_DWELL_US);
		}
	}
	return device_call(&device, SHUGART_RECALIBRATE, NULL);
}
