// SPDX-License-Identifier: GPL-2.0
/* shugartctl profiles. */
#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

static void show_model(const char *name, const struct model *model, bool json)
{
	if (!json) {
		printf("  %-14s%s\n", name, model->description);
		if (*model->straps)
			printf("%16sstraps: %s\n", "", model->straps);
		if (*model->shipped)
			printf("%16sif none are given: %s\n", "", model->shipped);
		return;
	}
	json_open(NULL, '{');
	json_string("name", name);
	json_string("description", model->description);
	json_string("straps", model->straps);
	json_string("shipped", model->shipped);
	json_close();
}

static void show_format(const struct shugart_named_format *format, bool json)
{
	struct shugart_disk_map map;

	spec_parse(format->name, &map);
	if (!json && format->flags & SHUGART_NAMED_ZONED) {
		const struct shugart_track_layout *inner =
			shugart_map_layout(&map, format->cylinders - 1, 0);

		printf("  %-14s%2u x %u x 5 zones   = %7u bytes, %s GCR, %u to %u sectors of %u\n",
		       format->name, format->cylinders, format->heads, shugart_map_bytes(&map),
		       encoding_name(format->mode), format->sectors, inner->sectors,
		       shugart_sector_bytes(format->size_code));
		return;
	}
	if (!json) {
		printf("  %-14s%2u x %u x %2u x %4u = %7u bytes, %s %u kbit/s\n", format->name,
		       format->cylinders, format->heads, format->sectors,
		       shugart_sector_bytes(format->size_code), shugart_map_bytes(&map),
		       encoding_name(format->mode), format->mode.kbps);
		return;
	}
	json_open(NULL, '{');
	json_string("name", format->name);
	json_number("bytes", shugart_map_bytes(&map));
	json_close();
}

int run_profiles(const struct options *options)
{
	static const struct shugart_named_format xdf = {
		XDF_NAME,	 .mode = { 500, SHUGART_MFM },
		.cylinders = 80, .heads = 2,
		.sectors = 23,	 .size_code = 2,
	};
	char **names = model_names();
	bool json = options->json;
	int status = STATUS_OK;
	struct model model;

	if (json) {
		json_open(NULL, '{');
		json_open("models", '[');
	} else {
		puts("Drive models, for shugart.conf:");
	}
	for (char **name = names; *name; name++) {
		if (!model_load(*name, NULL, &model)) {
			show_model(*name, &model, json);
			continue;
		}
		fprintf(stderr, "shugartctl: %s\n", failure());
		status = STATUS_FLAWED;
	}
	model_names_free(names);

	if (json) {
		json_close();
		json_open("formats", '[');
	} else {
		puts("\nDisk formats, for --format:");
	}
	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++)
		show_format(format, json);
	show_format(&xdf, json);
	if (json) {
		json_close();
		json_close();
	}
	return status;
}
