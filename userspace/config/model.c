// SPDX-License-Identifier: GPL-2.0
/*
 * Drive models. A file has a [drive] section and then any of these, in which a
 * strap may be written !STRAP for "off":
 *
 *   [profile]              fields that always apply
 *   [when STRAP...]        fields that apply if all of these hold
 *   [refuse STRAP...]      a reason, given if all of these hold
 *   [at-most-one STRAP...] a reason, given if two or more do
 */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "config/model.h"

#define LOCAL_MODELS "/etc/shugart/models"
#define SEPARATORS " ,+/"
#define SUFFIX ".model"

struct loader {
	struct model *model;
	const char *straps; /* NULL for those that the drive is shipped with */
	enum { OTHER, DRIVE, FIELDS, RULE } section;
	bool applies;
	char refusal[2 * MODEL_TEXT];
};

/* Returns the length of the next word, having moved *@list to it. */
static size_t next_word(const char **list)
{
	*list += strspn(*list, SEPARATORS);
	return strcspn(*list, SEPARATORS);
}

static bool has_word(const char *list, const char *wanted, size_t size)
{
	for (size_t length; (length = next_word(&list)); list += length)
		if (length == size && !strncasecmp(list, wanted, size))
			return true;
	return false;
}

static const char *straps_on(const struct loader *loader)
{
	return loader->straps ?: loader->model->shipped;
}

/* Count the conditions in @list that hold, and those that do not. */
static int evaluate(const struct loader *loader, const char *list, u32 count[2])
{
	for (size_t length; (length = next_word(&list)); list += length) {
		bool off = *list == '!';

		if (!has_word(loader->model->straps, list + off, length - off))
			return fail("%.*s is not among the straps in [drive]", (int)length, list);
		count[has_word(straps_on(loader), list + off, length - off) != off]++;
	}
	return 0;
}

static int open_section(struct loader *loader, const char *name)
{
	size_t length = strcspn(name, " ");
	u32 count[2] = {};

	if (evaluate(loader, name + length, count))
		return -1;
	loader->applies = !count[false];
	if (!strcmp(name, "drive")) {
		loader->section = DRIVE;
	} else if (has_word("profile when", name, length)) {
		loader->section = FIELDS;
	} else if (has_word("refuse", name, length)) {
		loader->section = RULE;
	} else if (has_word("at-most-one", name, length)) {
		loader->section = RULE;
		loader->applies = count[true] > 1;
	} else {
		return fail("unknown section [%s]", name);
	}
	return 0;
}

static int take_setting(void *context, const struct setting *setting)
{
	struct loader *loader = context;
	struct model *model = loader->model;
	const struct shugart_profile_field *field;
	const char *key = setting->key;
	char *text = NULL;
	u32 value;

	if (!key)
		return open_section(loader, setting->section);

	field = loader->section == FIELDS ? profile_field(key) : NULL;
	if (field && profile_parse_value(field, setting->value, &value))
		return -1;
	if (field && loader->applies)
		shugart_profile_set(&model->profile, field, value);
	if (field)
		return 0;

	if (loader->section == RULE && !strcmp(key, "reason")) {
		if (loader->applies && !*loader->refusal)
			snprintf(loader->refusal, sizeof(loader->refusal), "%s", setting->value);
		return 0;
	}
	if (loader->section == DRIVE)
		text = !strcmp(key, "description") ? model->description :
		       !strcmp(key, "straps")	   ? model->straps :
		       !strcmp(key, "shipped")	   ? model->shipped :
						     NULL;
	if (!text)
		return fail("unknown setting \"%s\"", key);
	snprintf(text, MODEL_TEXT, "%s", setting->value);
	return 0;
}

/* Models lie beside the program's directory, installed or in the build tree. */
static void installed_models(char path[PATH_MAX])
{
	ssize_t length = readlink("/proc/self/exe", path, PATH_MAX - 64);

	while (length > 0 && path[length - 1] != '/')
		length--;
	snprintf(path + max_t(ssize_t, length, 0), 64, "../share/shugart/models");
}

static int find_file(const char *name, char *path, size_t size)
{
	char installed[PATH_MAX];
	const char *const directories[] = { LOCAL_MODELS, installed };

	installed_models(installed);
	for (u32 i = 0; i < ARRAY_SIZE(directories); i++) {
		snprintf(path, size, "%s/%s" SUFFIX, directories[i], name);
		if (!access(path, F_OK))
			return 0;
	}
	return -1;
}

static int check_straps(const struct loader *loader, const char *name)
{
	const char *list = straps_on(loader), *known = loader->model->straps;

	for (size_t length; (length = next_word(&list)); list += length)
		if (!has_word(known, list, length))
			return fail("%s has no strap \"%.*s\"; it has %s", name, (int)length, list,
				    *known ? known : "none");
	return *loader->refusal ? fail("%s", loader->refusal) : 0;
}

/* With no @straps, the drive is taken to be as shipped. */
enum model_result model_load(const char *name, const char *straps, struct model *model)
{
	struct loader loader = { .model = model, .straps = straps };
	struct shugart_profile *profile = &model->profile;
	char path[PATH_MAX + 64];
	const char *wrong;

	*model = (struct model){ .profile = shugart_generic_profile };
	memset(profile->name, 0, sizeof(profile->name));
	memcpy(profile->name, name, strnlen(name, sizeof(profile->name)));
	/* A valid name cannot lead out of the directory. */
	if (shugart_profile_check(profile) || find_file(name, path, sizeof(path))) {
		describe_failure("unknown model \"%s\"; \"shugartctl profiles\" lists them", name);
		return MODEL_BAD;
	}

	if (text_parse_file(path, take_setting, &loader))
		return MODEL_BAD;
	if (check_straps(&loader, name))
		return MODEL_BAD_STRAPS;
	wrong = shugart_profile_check(profile);
	if (wrong)
		describe_failure("%s: %s does not go with the other fields", path, wrong);
	return wrong ? MODEL_BAD : MODEL_OK;
}

static int by_name(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Sorted, each once, and ended by NULL. */
char **model_names(void)
{
	char pattern[PATH_MAX + 16], **names;
	size_t count = 0;
	glob_t found;

	installed_models(pattern);
	snprintf(pattern + strlen(pattern), 16, "/*" SUFFIX);
	glob(pattern, 0, NULL, &found);
	glob(LOCAL_MODELS "/*" SUFFIX, GLOB_APPEND, NULL, &found);

	names = must_calloc(found.gl_pathc + 1, sizeof(*names));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		char *name = strrchr(found.gl_pathv[i], '/') + 1;
		size_t known = 0;

		name[strlen(name) - strlen(SUFFIX)] = '\0';
		while (known < count && strcmp(names[known], name) != 0)
			known++;
		if (known == count)
			names[count++] = must_strdup(name);
	}
	globfree(&found);
	qsort(names, count, sizeof(*names), by_name);
	return names;
}

void model_names_free(char **names)
{
	for (char **name = names; *name; name++)
		free(*name);
	free(names);
}
