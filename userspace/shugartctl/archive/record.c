// SPDX-License-Identifier: GPL-2.0
/* A reading's record.json. */
#include <json-c/json_object.h>

#include "shugartctl/archive/private.h"

#define RECORD_VERSION 1

static void add_drive(struct device *device)
{
	char engine[32];

	json_open("drive", '{');
	json_string("device", device->path);
	json_string("profile", device->profile.name);
	json_string("engine", device_attribute(device, "engine", engine));
	json_number("period_ns", device->status.period_ns);
	json_close();
}

void record_write(struct entry *entry, FILE *file)
{
	const struct outcome outcome = entry_outcome(entry);
	const struct fs_tree *tree = &entry->volume.tree;
	const time_t now = time(NULL);
	char date[32];

	strftime(date, sizeof(date), "%FT%TZ", gmtime(&now));
	json_open(NULL, '{');
	json_number("record_version", RECORD_VERSION);
	json_number("disk", entry->place.disk);
	json_number("reading", entry->place.reading);
	json_string("date", date);
	json_string("version", VERSION);
	add_drive(entry->device);
	json_boolean("write_protected", entry->device->status.flags & SHUGART_STATUS_PROTECTED);
	json_string("filesystem", tree->fs ? tree->title : NULL);
	json_string("label", tree->label);
	json_string("problem", entry->problem);
	json_number("files", entry->extraction.files);
	json_number("damaged_files", entry->extraction.files - entry->extraction.whole);
	json_number("unknown_tracks", image_count_unknown(outcome.image));
	report_fields(&outcome);
	json_close_to(file);
}

/* Empty if the record has no such member. */
const char *record_text(struct json_object *record, const char *key)
{
	return json_object_get_string(json_object_object_get(record, key)) ?: "";
}

u32 record_number(struct json_object *record, const char *key)
{
	return json_object_get_int(json_object_object_get(record, key));
}

/* One word. @record is NULL if it cannot be read. */
const char *record_health(struct json_object *record)
{
	if (!record)
		return "unrecorded";
	if (record_number(record, "bad") || record_number(record, "missing") ||
	    record_number(record, "damaged_files"))
		return "damaged";
	return record_number(record, "unknown_tracks") || !record_number(record, "good") ?
		       "unchecked" :
		       "good";
}
