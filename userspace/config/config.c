// SPDX-License-Identifier: GPL-2.0
/* /etc/shugart.conf: a section for each drive, with its settings in any order. */
#include <unistd.h>

#include "common/spec.h"
#include "common/utf8.h"
#include "config/config.h"

const char *const automount_names[] = { "no", "yes", "read-only" };

/* The profile's fields come first. */
enum { MODEL = SHUGART_PROFILE_FIELDS, STRAPS, POLL, AUTOMOUNT, CODEPAGE, KEYS };

static const struct shugart_profile_field own_fields[] = {
	{ "model" },
	{ "straps" },
	{ "poll", .max = 1, .words = automount_names },
	{ "automount", .max = 2, .words = automount_names },
	{ "codepage" },
};

struct section {
	bool present;
	u32 line[KEYS]; /* 0 if it is not set */
	u32 value[KEYS];
	char model[MODEL_TEXT], straps[MODEL_TEXT];
};

static const struct shugart_profile_field *field_of(u32 key)
{
	return key < MODEL ? &shugart_profile_fields[key] : &own_fields[key - MODEL];
}

static int take_setting(void *context, const struct setting *setting)
{
	int number = *setting->section ? drive_number(setting->section) : 0;
	struct section *section = context;
	u32 key = 0;

	if (number < 0)
		return fail("unknown section [%s]; the drives are [fd0] to [fd3]",
			    setting->section);
	section += number;
	section->present = true;
	if (!setting->key)
		return 0;

	while (strcmp(field_of(key)->name, setting->key) != 0)
		if (++key == KEYS)
			return fail("unknown setting \"%s\"", setting->key);
	if (section->line[key])
		return fail("%s is already set for fd%d, on line %u", setting->key, number,
			    section->line[key]);
	section->line[key] = setting->line;

	if (key == CODEPAGE)
		return parse_codepage(setting->value, &section->value[key]);
	if (key != MODEL && key != STRAPS)
		return profile_parse_value(field_of(key), setting->value, &section->value[key]);
	snprintf(key == MODEL ? section->model : section->straps, MODEL_TEXT, "%s", setting->value);
	text_lower(section->model);
	return 0;
}

static int derive(const char *name, const struct section *section, struct drive_config *drive)
{
	const u32 *line = section->line;
	u32 last = line[MODEL];
	enum model_result result;
	struct model model;
	const char *wrong;

	drive->present = section->present;
	if (line[POLL])
		drive->poll = section->value[POLL];
	drive->automount = section->value[AUTOMOUNT];
	drive->codepage = section->value[CODEPAGE];
	drive->has_profile = memchr_inv(line, 0, (STRAPS + 1) * sizeof(*line));
	if (!drive->has_profile)
		return 0;
	if (line[STRAPS] && !line[MODEL])
		return fail("%s:%u: straps need a model", name, line[STRAPS]);

	result = model_load(line[MODEL] ? section->model : "generic",
			    line[STRAPS] ? section->straps : NULL, &model);
	if (result)
		return fail("%s:%u: %s", name,
			    line[result == MODEL_BAD_STRAPS && line[STRAPS] ? STRAPS : MODEL],
			    failure());

	drive->profile = model.profile;
	for (u32 key = 0; key < MODEL; key++) {
		if (line[key])
			shugart_profile_set(&drive->profile, field_of(key), section->value[key]);
		last = max(last, line[key]);
	}
	wrong = shugart_profile_check(&drive->profile);
	if (!wrong)
		return 0;
	return fail("%s:%u: %s does not go with the other fields; see shugart.conf(5)", name,
		    line[profile_field(wrong) - shugart_profile_fields] ?: last, wrong);
}

void config_defaults(struct config *config)
{
	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		config->drive[i] = (struct drive_config){ .poll = true };
}

/* @config is left alone unless everything is in order. */
static int finish(const char *name, const struct section *sections, struct config *config)
{
	struct config new;

	config_defaults(&new);
	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		if (derive(name, &sections[i], &new.drive[i]))
			return -1;
	*config = new;
	return 0;
}

int config_parse(const char *name, const void *bytes, size_t size, struct config *config)
{
	struct section sections[SHUGART_MAX_DRIVES] = {};

	if (text_parse(name, bytes, size, take_setting, sections))
		return -1;
	return finish(name, sections, config);
}

int config_load(const char *path, struct config *config)
{
	struct section sections[SHUGART_MAX_DRIVES] = {};

	return text_parse_file(path, take_setting, sections) ?: finish(path, sections, config);
}

/* The code page that the system's file gives drive @number, or 0. A bad file only gets a warning. */
u32 config_codepage(int number)
{
	struct config config;

	if (number < 0 || number >= SHUGART_MAX_DRIVES || access(CONFIG_PATH, F_OK))
		return 0;
	if (!config_load(CONFIG_PATH, &config))
		return config.drive[number].codepage;
	warning("%s; so any code page there is not used", failure());
	return 0;
}
