// SPDX-License-Identifier: GPL-2.0
/* shugartctl doctor: what the driver has found out about the drive, and the lines that state it. */
#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

/* What one value of a profile's field means, and its line in shugart.conf. */
struct meaning {
	const char *text, *line;
};

static const struct meaning pin34_meanings[] = {
	[SHUGART_PIN34_DISK_CHANGE] = { "DISK CHANGE", "pin34 = disk-change" },
	[SHUGART_PIN34_READY] = { "READY", "pin34 = ready" },
	[SHUGART_PIN34_NONE] = { "nothing" },
	[SHUGART_PIN34_AUTO] = { "it has not come on so far, so swaps are noticed without it" },
};

static const struct meaning pin2_meanings[] = {
	[SHUGART_PIN2_LOW_IS_DOUBLE] = { "low selects double density", "pin2 = low-is-double" },
	[SHUGART_PIN2_LOW_IS_HIGH] = { "low selects high density", "pin2 = low-is-high" },
	[SHUGART_PIN2_NONE] = { "not used" },
	[SHUGART_PIN2_AUTO] = { "no disk has depended on it so far" },
	[SHUGART_PIN2_THREE_MODE] = { "low gives 360 rpm", "pin2 = three-mode" },
};

static const struct meaning heads_meanings[] = {
	{ "no disk has shown that so far" },
	{ "one, unless the disk had the same on both sides", "heads = 1" },
	{ "two", "heads = 2" },
};

static const struct meaning long_travel = { "80 or more", "cylinders = 80" };
static const struct meaning pin4_loads = { "needs pin 4", "head-load = select-and-pin4" };

static void tell(struct findings *findings, FILE *lines, const char *subject,
		 struct meaning meaning)
{
	finding(findings, meaning.line ? FINE : NOTE, subject, "%s%s",
		meaning.line ? "found out: " : "", meaning.text);
	if (meaning.line)
		fprintf(lines, "%s\n", meaning.line);
}

static void tell_of_pin2(struct findings *findings, FILE *lines,
			 const struct shugart_status *status)
{
	if (status->pin2 == SHUGART_PIN2_AUTO && status->flags & SHUGART_STATUS_96_TPI)
		finding(findings, NOTE, "pin 2",
			"taken to be as in a PC; if the drive is strapped the other way, read a 1.2M disk before you write to any, or add \"pin2 = low-is-high\"");
	else
		tell(findings, lines, "pin 2", pin2_meanings[status->pin2]);
}

/* A drive with DISK CHANGE, or one that turns at 360 rpm, needs no line to go all the way. */
static void tell_of_travel(struct findings *findings, FILE *lines, const struct device *device)
{
	const struct shugart_status *status = &device->status;

	if (device->profile.tpi || device->profile.cylinders != shugart_generic_profile.cylinders ||
	    status->pin34 == SHUGART_PIN34_DISK_CHANGE || status->flags & SHUGART_STATUS_96_TPI)
		return;
	tell(findings, lines, "cylinders",
	     status->flags & SHUGART_STATUS_80_CYLINDERS ?
		     long_travel :
		     (struct meaning){ "no disk has shown more than 40 so far" });
}

static void tell_all(struct findings *findings, FILE *lines, const struct device *device)
{
	const struct shugart_profile *stated = &device->profile;
	const struct shugart_status *status = &device->status;

	if (stated->pin34 == SHUGART_PIN34_AUTO)
		tell(findings, lines, "pin 34", pin34_meanings[status->pin34]);
	if (stated->pin2 == SHUGART_PIN2_AUTO)
		tell_of_pin2(findings, lines, status);
	if (!stated->heads)
		tell(findings, lines, "heads", heads_meanings[status->heads]);
	tell_of_travel(findings, lines, device);
	if (status->head_load != stated->head_load)
		tell(findings, lines, "head load", pin4_loads);
	if (status->flags & SHUGART_STATUS_STEPS_NEED_MOTOR)
		finding(findings, FINE, "stepping", "found out: only with the motor on");
	if (status->flags & SHUGART_STATUS_PAUSES)
		finding(findings, FINE, "rotation",
			"found out: it stops after a write, as a Gotek's does");
}

/* Returns a section for shugart.conf, which the caller frees, or NULL if there is none to add. */
char *doctor_check_drive(struct findings *findings, const struct device *device)
{
	char *lines __auto_free = NULL, *section;
	size_t size;
	FILE *out = open_memstream(&lines, &size);

	if (!out)
		return NULL;
	tell_all(findings, out, device);
	if (fclose(out) || !*lines ||
	    asprintf(&section, "# To fix that in place, add this to " CONFIG_PATH ":\n[fd%d]\n%s",
		     device_drive_number(device), lines) < 0)
		return NULL;
	return section;
}
