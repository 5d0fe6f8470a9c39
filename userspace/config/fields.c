// SPDX-License-Identifier: GPL-2.0
/* A profile's fields as text. */
#include <stdio.h>

#include "common/spec.h"
#include "config/model.h"

const struct shugart_profile_field *profile_field(const char *name)
{
	for (u32 i = 0; i < SHUGART_PROFILE_FIELDS; i++)
		if (!strcmp(shugart_profile_fields[i].name, name))
			return &shugart_profile_fields[i];
	return NULL;
}

static const char *plain_yes_or_no(const char *text)
{
	if (!strcasecmp(text, "true") || !strcasecmp(text, "on") || !strcmp(text, "1"))
		return "yes";
	if (!strcasecmp(text, "false") || !strcasecmp(text, "off") || !strcmp(text, "0"))
		return "no";
	return text;
}

int profile_parse_value(const struct shugart_profile_field *field, const char *text, u32 *value)
{
	char choices[128] = "";
	int used = 0;

	if (!field->words) {
		if (parse_number(text, field->max, value) && *value >= field->min)
			return 0;
		return fail("%s must be a whole number from %u to %u, not \"%s\"", field->name,
			    field->min, field->max, text);
	}

	for (*value = 0; *value <= field->max; ++*value) {
		if (!strcasecmp(field->words[*value], plain_yes_or_no(text)))
			return 0;
		used += snprintf(choices + used, sizeof(choices) - used, "%s%s", used ? ", " : "",
				 field->words[*value]);
	}
	return fail("%s must be one of %s, not \"%s\"", field->name, choices, text);
}

const char *profile_print_value(const struct shugart_profile *profile,
				const struct shugart_profile_field *field, char buffer[16])
{
	u32 value = shugart_profile_get(profile, field);

	if (field->words && value <= field->max)
		return field->words[value];
	snprintf(buffer, 16, "%u", value);
	return buffer;
}
