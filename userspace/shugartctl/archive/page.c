// SPDX-License-Identifier: GPL-2.0
/* The page on which the collection is browsed: page.html, and then an element for each disk. */
#include <json-c/json_object.h>

#include "shugartctl/archive/private.h"

/* The record has them all. */
#define HURTS_SHOWN 40

#define TOP_SOURCE "userspace/shugartctl/archive/page.html"
asm(".pushsection .rodata; page_top: .incbin \"" TOP_SOURCE "\"; .byte 0; .popsection");

/* For an element's contents or a quoted attribute. */
static void put_text(FILE *page, const char *text)
{
	for (;;) {
		const size_t plain = strcspn(text, "<>&\"");

		fwrite(text, 1, plain, page);
		if (!text[plain])
			return;
		fprintf(page, "&#%u;", text[plain]);
		text += plain + 1;
	}
}

static void put_element(FILE *page, const char *tag, const char *text)
{
	fprintf(page, "<%s>", tag);
	put_text(page, text);
	fprintf(page, "</%s>", tag);
}

static void put_count(FILE *page, u32 count, const char *what)
{
	fprintf(page, "%u %s%s", count, what, count == 1 ? "" : "s");
}

static void put_summary(FILE *page, struct place place, struct json_object *record)
{
	const u32 bad = record_number(record, "bad") + record_number(record, "missing");
	const u32 damaged = record_number(record, "damaged_files");
	char day[sizeof("2000-01-01")];

	snprintf(day, sizeof(day), "%s", record_text(record, "date"));
	fprintf(page, "<summary><b>%04u</b>", place.disk);
	put_element(page, "bdi", record_text(record, "label"));
	put_element(page, "span", record_text(record, "format"));
	put_element(page, "span", record_text(record, "filesystem"));
	put_element(page, "span",
		    *record_text(record, "filesystem") ? record_text(record, "files") : "");
	fputs("<span class=health>", page);
	if (bad)
		put_count(page, bad, "bad sector");
	if (damaged) {
		fputs(bad ? ", " : "", page);
		put_count(page, damaged, "hurt file");
	}
	fprintf(page, "%s</span>", bad || damaged ? "" : record_health(record));
	put_element(page, "span", day);
	fputs("</summary>\n", page);
}

static void put_link(FILE *page, struct place place, const char *name, const char *text)
{
	fputs("<a href=\"", page);
	put_text(page, place_path(place, name).text);
	fputs("\">", page);
	put_text(page, text);
	fputs("</a> ", page);
}

static void put_links(FILE *page, struct place place, struct json_object *record)
{
	const char *image = record_text(record, "file");

	fputs("<p>", page);
	if (*record_text(record, "filesystem"))
		put_link(page, place, FILES "/", "files");
	if (*image)
		put_link(page, place, image, image);
	put_link(page, place, FLUX, FLUX);
	put_link(page, place, RECORD, RECORD);
	if (place.reading > 1)
		fprintf(page, "Merged from %u readings.", place.reading);
	fputs("</p>\n", page);
}

static size_t length_of(struct json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

static void put_hurt(FILE *page, struct json_object *hurt)
{
	fprintf(page, "<li>Cylinder %u head %u sector %u: ", record_number(hurt, "cylinder"),
		record_number(hurt, "head"), record_number(hurt, "sector"));
	put_text(page, record_text(hurt, "what"));
	putc(' ', page);
	put_element(page, "bdi", record_text(hurt, "path"));
}

static void put_findings(FILE *page, struct json_object *record)
{
	struct json_object *hurts = json_object_object_get(record, "hurt");
	struct json_object *warnings = json_object_object_get(record, "warnings");
	const u32 unknown = record_number(record, "unknown_tracks");

	fputs("<ul>", page);
	if (*record_text(record, "problem")) {
		fputs("<li>Files cannot be extracted, as ", page);
		put_text(page, record_text(record, "problem"));
	}
	if (unknown) {
		fputs("<li>Nothing can check ", page);
		put_count(page, unknown, "track");
		fputs(" of an unknown format", page);
	}
	for (size_t i = 0; i < length_of(warnings); i++)
		put_element(page, "li",
			    json_object_get_string(json_object_array_get_idx(warnings, i)) ?: "");
	for (size_t i = 0; i < min_t(size_t, length_of(hurts), HURTS_SHOWN); i++)
		put_hurt(page, json_object_array_get_idx(hurts, i));
	if (length_of(hurts) > HURTS_SHOWN)
		fprintf(page, "<li>and %zu more, in the record", length_of(hurts) - HURTS_SHOWN);
	fputs("</ul>\n", page);
}

/* As plain text, which a browser loads quickly. The page's script makes a table of it on demand. */
static void put_listing(FILE *page, struct place place)
{
	FILE *listing = fopen(place_path(place, LISTING).text, "re");
	char text[BUFSIZ + 1];
	size_t size;

	if (!listing)
		return;
	fprintf(page, "<pre data-folder=\"%s\">", place_path(place, FILES "/").text);
	while ((size = fread(text, 1, BUFSIZ, listing))) {
		text[size] = '\0';
		put_text(page, text);
	}
	fputs("</pre>\n", page);
	fclose(listing);
}

void page_begin(FILE *page)
{
	fputs(page_top, page);
}

/* @record is NULL if it cannot be read. */
void page_add(FILE *page, struct place place, struct json_object *record)
{
	fprintf(page, "<details id=\"%04u\" class=%s>", place.disk, record_health(record));
	put_summary(page, place, record);
	put_links(page, place, record);
	put_findings(page, record);
	put_listing(page, place);
	fprintf(page, "<img loading=lazy alt=\"The health of each sector\" src=\"%s\"></details>\n",
		place_path(place, PICTURE).text);
}
