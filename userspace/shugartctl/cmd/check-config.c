// SPDX-License-Identifier: GPL-2.0
/* shugartctl check-config. */
#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

/* In a form that is a configuration itself. */
static void print_drive(const char *name, const struct drive_config *drive)
{
	char value[16];

	printf("[%s]\n", name);
	if (drive->has_profile)
		printf("# profile %s\n", drive->profile.name);
	else
		puts("# no model: the device tree's profile, or else the generic one");
	for (u32 i = 0; i < SHUGART_PROFILE_FIELDS && drive->has_profile; i++)
		printf("%s = %s\n", shugart_profile_fields[i].name,
		       profile_print_value(&drive->profile, &shugart_profile_fields[i], value));
	printf("poll = %s\nautomount = %s\n", automount_names[drive->poll],
	       automount_names[drive->automount]);
	if (drive->codepage)
		printf("codepage = %u\n", drive->codepage);
}

static void drive_as_json(const char *name, const struct drive_config *drive)
{
	json_open(name, '{');
	json_string("model", drive->has_profile ? drive->profile.name : NULL);
	for (u32 i = 0; i < SHUGART_PROFILE_FIELDS && drive->has_profile; i++) {
		const struct shugart_profile_field *field = &shugart_profile_fields[i];
		u32 value = shugart_profile_get(&drive->profile, field);

		if (field->words)
			json_string(field->name, field->words[value]);
		else
			json_number(field->name, value);
	}
	json_boolean("poll", drive->poll);
	json_string("automount", automount_names[drive->automount]);
	if (drive->codepage)
		json_number("codepage", drive->codepage);
	json_close();
}

int run_check_config(const struct options *options)
{
	struct config config;
	u32 shown = 0;

	if (config_load(options->count ? options->args[0] : CONFIG_PATH, &config))
		return -1;
	if (options->json)
		json_open(NULL, '{');
	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++) {
		char name[] = { 'f', 'd', (char)('0' + i), '\0' };

		if (!config.drive[i].present)
			continue;
		if (shown++ && !options->json)
			putchar('\n');
		(options->json ? drive_as_json : print_drive)(name, &config.drive[i]);
	}
	if (options->json)
		json_close();
	else if (!shown)
		puts("# no drives are configured");
	return STATUS_OK;
}
