// SPDX-License-Identifier: GPL-2.0
/* The files that cover the whole collection. They are made anew from its folders each time. */
#include <json-c/json_object.h>
#include <json-c/json_util.h>

#include "shugartctl/archive/private.h"

/* Without this, Excel takes the file to be in the system's code page. */
#define BYTE_ORDER_MARK "\ufeff"

static const char *const columns[][2] = {
	{ "date", "date" },
	{ "format", "format" },
	{ "filesystem", "filesystem" },
	{ "label", "label" },
	{ "files", "files" },
	{ "damaged_files", "damaged_files" },
	{ "good_sectors", "good" },
	{ "bad_sectors", "bad" },
	{ "unknown_tracks", "unknown_tracks" },
	{ "image", "file" },
};

/* A spreadsheet takes a cell that begins like a formula for one, unless an apostrophe comes first. */
static void put_cell(FILE *table, const char *text)
{
	const char first = text[strspn(text, BLANKS)];

	fputs(first && strchr("=+-@", first) ? ",\"'" : ",\"", table);
	for (; *text; text++) {
		if (*text == '"')
			putc('"', table);
		putc(*text, table);
	}
	putc('"', table);
}

static void begin_table(FILE *table)
{
	fputs(BYTE_ORDER_MARK "disk,folder,health", table);
	for (u32 i = 0; i < ARRAY_SIZE(columns); i++)
		fprintf(table, ",%s", columns[i][0]);
	fputs("\r\n", table);
}

static void add_row(FILE *table, struct place place, struct json_object *record)
{
	fprintf(table, "%u", place.disk);
	put_cell(table, place_path(place, "").text);
	put_cell(table, record_health(record));
	for (u32 i = 0; i < ARRAY_SIZE(columns); i++)
		put_cell(table, record_text(record, columns[i][1]));
	fputs("\r\n", table);
}

static void add_disk(FILE *table, FILE *page, FILE *sums, struct place latest)
{
	const struct path path = place_path(latest, RECORD);
	struct json_object *record = json_object_from_file(path.text);

	if (!record)
		warning("%s cannot be read", path.text);
	add_row(table, latest, record);
	page_add(page, latest, record);
	json_object_put(record);
	for (u32 reading = 1; reading <= latest.reading; reading++)
		sums_gather(sums, (struct place){ latest.disk, reading });
}

int index_rebuild(void)
{
	struct place *latest __auto_free = NULL;

	LOCK_COLLECTION(lock);
	DEFINE_OUTPUT(table);
	DEFINE_OUTPUT(page);
	DEFINE_OUTPUT(sums);
	const int count = collection_list(&latest);

	if (count < 0 || output_open(&table, TABLE, true) || output_open(&page, PAGE, true) ||
	    output_open(&sums, SUMS, true))
		return -1;
	begin_table(table.file);
	page_begin(page.file);
	for (int i = 0; i < count; i++)
		add_disk(table.file, page.file, sums.file, latest[i]);
	return output_commit(&sums) ?: output_commit(&table) ?: output_commit(&page);
}
