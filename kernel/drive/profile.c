// SPDX-License-Identifier: GPL-2.0
/* Drive profiles: their fields, their default and their validation. */
#include "drive/profile.h"
#include "lib/units.h"

static const char *const densities[] = { "both", "double", "high" };
static const char *const pin2[] = { "low-is-double", "low-is-high", "none", "auto", "three-mode" };
static const char *const pin34[] = { "disk-change", "ready", "none", "auto" };
static const char *const head_load[] = { "none", "select", "motor", "select-and-pin4", "pin4" };
static const char *const yes_no[] = { "no", "yes" };

#define NUMBER(name, member, min, max)                                         \
	{                                                                      \
		name, offsetof(struct shugart_profile, member), min, max, NULL \
	}
#define CHOICE(name, member, words)                                \
	{                                                          \
		name, offsetof(struct shugart_profile, member), 0, \
			sizeof(words) / sizeof(char *) - 1, words  \
	}

const struct shugart_profile_field shugart_profile_fields[SHUGART_PROFILE_FIELDS] = {
	NUMBER("cylinders", cylinders, 35, SHUGART_MAX_CYLINDERS),
	NUMBER("heads", heads, 0, 2),
	NUMBER("tpi", tpi, 0, 135),
	CHOICE("densities", densities, densities),
	CHOICE("pin2", pin2, pin2),
	CHOICE("pin34", pin34, pin34),
	CHOICE("head-load", head_load, head_load),
	CHOICE("in-use", in_use, yes_no),
	CHOICE("quiet-step", quiet_step, yes_no),
	NUMBER("step-us", step_us, 3000, 40000),
	NUMBER("reverse-us", reverse_us, 3000, 100000),
	NUMBER("settle-us", settle_us, 10000, 100000),
	NUMBER("erase-us", erase_us, 500, 5000),
	NUMBER("spin-up-ms", spin_up_ms, 200, 3000),
	NUMBER("speed-change-ms", speed_change_ms, 0, 3000),
	NUMBER("head-load-ms", head_load_ms, 0, 200),
	NUMBER("motor-idle-ms", motor_idle_ms, 500, 600000),
	NUMBER("precomp-ns", precomp_ns, 0, 250),
	NUMBER("precomp-cylinder", precomp_cylinder, 0, SHUGART_MAX_CYLINDERS),
};

/* The slowest figure of any supported drive, and nothing that can be found out. */
const struct shugart_profile shugart_generic_profile = {
	.name = "generic",
	.cylinders = 82,
	.pin2 = SHUGART_PIN2_AUTO,
	.pin34 = SHUGART_PIN34_AUTO,
	.head_load = SHUGART_HEAD_LOAD_SELECT,
	.step_us = 6000,
	.reverse_us = 18000,
	.settle_us = 20000,
	.erase_us = 1200,
	.spin_up_ms = 500,
	.speed_change_ms = 400,
	.head_load_ms = 50,
	.motor_idle_ms = 3000,
	.precomp_ns = 125,
	.precomp_cylinder = 40,
};

/* The name reaches sysfs and logs, so it is kept to harmless characters. */
static bool name_is_valid(const char *name)
{
	size_t length = strnlen(name, SHUGART_NAME_SIZE);

	return length && length < SHUGART_NAME_SIZE &&
	       strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-") == length &&
	       !memchr_inv(name + length, 0, SHUGART_NAME_SIZE - length);
}

/* Returns NULL, or the name of a field whose value is wrong. */
const char *shugart_profile_check(const struct shugart_profile *profile)
{
	u32 i;

	if (!name_is_valid(profile->name))
		return "name";
	if (memchr_inv(profile->reserved, 0, sizeof(profile->reserved)))
		return "reserved";
	for (i = 0; i < SHUGART_PROFILE_FIELDS; i++) {
		const struct shugart_profile_field *field = &shugart_profile_fields[i];
		u32 value = shugart_profile_get(profile, field);

		if (value < field->min || value > field->max)
			return field->name;
	}

	if (profile->tpi && profile->tpi != 48 && profile->tpi != 96 && profile->tpi != 135)
		return "tpi";
	if (profile->tpi == 48 && profile->cylinders > SHUGART_WIDE_CYLINDERS)
		return "cylinders";
	if (profile->reverse_us < profile->step_us)
		return "reverse-us";
	if (profile->settle_us < profile->step_us)
		return "settle-us";
	if (profile->head_load && !profile->head_load_ms)
		return "head-load-ms";
	return NULL;
}
