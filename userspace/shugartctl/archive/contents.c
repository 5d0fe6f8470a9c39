// SPDX-License-Identifier: GPL-2.0
/* What a disk's folder has beside its flux and its image. */
#include "shugartctl/archive/private.h"

/* A line has the size, the date, the name under "files", and any damage, with tabs between. */
static void list_file(void *listing, const struct saved_file *saved)
{
	const struct fs_file *file = saved->file;
	char date[32] = "";
	struct tm parts;

	if (file->companion_of && !saved->damage)
		return;
	if (fs_wall_clock(file, &parts))
		strftime(date, sizeof(date), "%F %R", &parts);
	if (!file->is_directory)
		fprintf(listing, "%u", file->size);
	fprintf(listing, "\t%s\t%s%s\t%s\n", date, saved->saved_as, file->is_directory ? "/" : "",
		saved->damage ?: "");
}

static int write_files(struct entry *entry)
{
	const struct image *image = entry_image(entry);
	FILE *listing;

	if (!image->map.cylinders) {
		entry->problem = must_strdup("it is in an unknown format");
		return 0;
	}
	if (volume_open_image(&entry->volume, entry->fs)) {
		entry->problem = must_strdup(failure());
		return 0;
	}
	if (entry->volume.tree.root.flaw)
		warning("the root directory: %s", entry->volume.tree.root.flaw);
	image_find_hurts(image, entry->fs, &entry->hurts);
	listing = file_create(entry->folder, LISTING);
	if (!listing)
		return -1;
	entry->extraction = (struct extraction){ &entry->volume, false, list_file, listing };
	if (extraction_run(&entry->extraction, path_in(entry->folder, FILES).text)) {
		/* A name that the filesystem will not take must not cost the disk its place. */
		if (errno != EINVAL && errno != ENAMETOOLONG && errno != EEXIST &&
		    errno != EILSEQ) {
			fclose(listing);
			return -1;
		}
		entry->problem = must_strdup(failure());
		entry->extraction.files++;
	}
	return file_finish(listing, LISTING);
}

static int write_picture(struct entry *entry)
{
	FILE *file = file_create(entry->folder, PICTURE);
	char title[32];

	if (!file)
		return -1;
	snprintf(title, sizeof(title), "Disk %04u", entry->place.disk);
	analysis_conclude(&entry->analysis);
	svg_draw(file, &entry->analysis, title);
	return file_finish(file, PICTURE);
}

static int write_fingerprint(struct entry *entry)
{
	FILE *file = file_create(entry->folder, FINGERPRINT);
	DEFINE_FINGERPRINT(fingerprint);

	if (!file)
		return -1;
	fingerprint_take(&fingerprint, entry_image(entry));
	fingerprint_write(&fingerprint, file);
	return file_finish(file, FINGERPRINT);
}

int contents_write(struct entry *entry)
{
	FILE *file;

	if (write_files(entry) || write_picture(entry) || write_fingerprint(entry))
		return -1;
	file = file_create(entry->folder, RECORD);
	if (!file)
		return -1;
	record_write(entry, file);
	return file_finish(file, RECORD);
}
