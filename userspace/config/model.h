/* SPDX-License-Identifier: GPL-2.0 */
/* Drive models: data files that turn a list of straps into a profile. */
#ifndef SHUGART_MODEL_H
#define SHUGART_MODEL_H

#include "config/text.h"
#include "drive/profile.h"

#define MODEL_TEXT (TEXT_LINE_MAX + 1)

struct model {
	char description[MODEL_TEXT];
	char straps[MODEL_TEXT]; /* all that it has */
	char shipped[MODEL_TEXT];
	struct shugart_profile profile;
};

enum model_result {
	MODEL_OK,
	MODEL_BAD, /* no such model, or its file is at fault */
	MODEL_BAD_STRAPS,
};

enum model_result model_load(const char *name, const char *straps, struct model *model);
char **model_names(void);
void model_names_free(char **names);

const struct shugart_profile_field *profile_field(const char *name);
int profile_parse_value(const struct shugart_profile_field *field, const char *text, u32 *value);
const char *profile_print_value(const struct shugart_profile *profile,
				const struct shugart_profile_field *field, char buffer[16]);

#endif
