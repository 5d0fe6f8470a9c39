// SPDX-License-Identifier: GPL-2.0
/* shugartctl status. */
#include "shugartctl/cmd/cmd.h"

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
	if (device_get_shape(&device))
		return -1;
	formatted = device_is_formatted(&device);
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
