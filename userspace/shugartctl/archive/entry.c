// SPDX-License-Identifier: GPL-2.0
/* Takes the disk that is in the drive into the collection. */
#include "shugartctl/archive/private.h"

/* A disk is not taken for another if one track in so many is of an unknown format. */
#define UNKNOWN_SHARE 16

/* The flux of this reading, and then of the disk's earlier ones. */
struct captures {
	struct source **sources;
	struct pooled_flux *flux;
	u32 count;
};

/* A disk of the collection that the new reading is of. */
struct match {
	struct place place; /* has no disk if there is none */
	u32 count, shared; /* of its good sectors: all, and those that the new reading has too */
};

static void keep_captures(struct captures *captures, u32 count)
{
	while (captures->count > count) {
		source_free(captures->sources[--captures->count]);
		free(captures->sources[captures->count]);
	}
}

static void captures_free(struct captures *captures)
{
	keep_captures(captures, 0);
	free(captures->sources);
	free(captures->flux);
}

static int add_capture(struct captures *captures, struct path path)
{
	struct source *source = must_calloc(1, sizeof(*source));
	const u32 at = captures->count++;

	captures->sources = must_reallocarray(captures->sources, at + 1, sizeof(struct source *));
	captures->flux = must_reallocarray(captures->flux, at + 1, sizeof(*captures->flux));
	captures->sources[at] = source;
	if (source_open(source, path.text, (struct input_options){}) || source_open_flux(source))
		return -1;
	if (source->image.flawed)
		return fail("%s is damaged", path.text);
	captures->flux[at] = (struct pooled_flux){ source->flux, 1 };
	return 0;
}

static int add_reading(struct captures *captures, struct path flux, struct path again)
{
	if (add_capture(captures, flux))
		return -1;
	return name_is_taken(again.text) ? add_capture(captures, again) : 0;
}

/* Returns false if some of the flux cannot be opened. The disk is then archived anew. */
static bool add_earlier_readings(struct captures *captures, struct place place)
{
	const u32 own = captures->count;

	for (; place.reading; place.reading--) {
		if (add_reading(captures, place_path(place, FLUX), place_path(place, FLUX_AGAIN))) {
			warning("this is disk %04u, but %s", place.disk, failure());
			keep_captures(captures, own);
			return false;
		}
	}
	return true;
}

/* Find the disk in the collection, and add its flux. The entry gets the place of a new disk. */
static int find_match(struct entry *entry, const struct fingerprint *fingerprint,
		      struct captures *captures, struct match *match)
{
	struct place *latest __auto_free = NULL;
	const struct image *image = entry_image(entry);
	const struct extent extent = image_extent(image);
	const int count = collection_list(&latest);

	if (count < 0)
		return -1;
	entry->place = (struct place){ count ? latest[count - 1].disk + 1 : 1, 1 };
	if (image_count_unknown(image) * UNKNOWN_SHARE >= extent.cylinders * extent.heads)
		return 0;
	for (int i = count - 1; i >= 0 && !match->place.disk; i--)
		if (fingerprint_matches(fingerprint, place_path(latest[i], FINGERPRINT).text,
					&match->count, &match->shared) &&
		    add_earlier_readings(captures, latest[i]))
			match->place = latest[i];
	return 0;
}

/*
 * Merge the earlier readings into the image, and decide the entry's fate. A reading with bad sectors
 * of its own, or with flux that cannot be compared, might be of another disk, and so is kept.
 */
static int weigh_reading(struct entry *entry, const struct captures *captures, u32 own,
			 const struct match *match)
{
	struct image *image = entry_image(entry);
	const bool is_in_doubt = image_count_unknown(image) || match->shared < match->count;
	DEFINE_FINGERPRINT(merged);

	entry->fate = FATE_REPEAT;
	entry->place = match->place;
	if (!is_in_doubt && match->shared == image_count(image))
		return 0;
	if (image_add_captures(image, captures->flux, own, captures->count))
		return -1;
	master_conclude(&entry->master);
	fingerprint_take(&merged, image);
	if (is_in_doubt || merged.count > match->count) {
		entry->fate = FATE_FURTHER;
		entry->place.reading++;
	}
	return 0;
}

static int write_folder(struct entry *entry)
{
	struct captures captures __attribute__((cleanup(captures_free))) = {};
	DEFINE_FINGERPRINT(fingerprint);
	struct match match = {};
	u32 own;

	if (add_reading(&captures, path_in(entry->folder, FLUX PARTIAL),
			path_in(entry->folder, FLUX_AGAIN PARTIAL)))
		return -1;
	own = captures.count;
	if (image_add_captures(entry_image(entry), captures.flux, 1, own))
		return -1;
	fingerprint_take(&fingerprint, entry_image(entry));
	if (find_match(entry, &fingerprint, &captures, &match))
		return -1;
	if (!match.place.disk)
		master_conclude(&entry->master);
	else if (weigh_reading(entry, &captures, own, &match))
		return -1;
	if (entry->fate == FATE_REPEAT)
		return 0;
	return choose_image(entry, captures.flux->source) ?: contents_write(entry);
}

/* The disk is no longer needed. */
static int file_away(struct entry *entry)
{
	LOCK_COLLECTION(lock);

	if (write_folder(entry))
		return -1;
	if (entry->fate != FATE_REPEAT)
		return unfinished_publish(entry);
	folder_remove(entry->folder);
	return 0;
}

struct entry *entry_create(struct device *device, struct fs_options fs)
{
	struct entry *entry = must_calloc(1, sizeof(*entry));

	entry->device = device;
	entry->fs = fs;
	entry->lock = -1;
	entry->volume.device.fd = -1;
	entry->analysis.image = entry_image(entry);
	return entry;
}

static int take(struct entry *entry)
{
	struct master *master = &entry->master;
	int blank;

	if (master_begin(master, entry->device, entry_image(entry)))
		return -1;
	master->reading.capture.view = analysis_view;
	master->reading.capture.context = &entry->analysis;
	blank = master_is_blank(master);
	if (blank) {
		entry->fate = FATE_BLANK;
		return min(blank, 0);
	}
	if (unfinished_find(entry))
		return -1;
	if (master_take(master, path_in(entry->folder, FLUX PARTIAL).text,
			path_in(entry->folder, FLUX_AGAIN PARTIAL).text)) {
		entry->is_fatal = master->file_failed;
		return -1;
	}
	entry->is_fatal = file_away(entry);
	return -entry->is_fatal;
}

/* Sets the entry's fate and place. After a failure, what has been read is kept. */
int entry_take(struct entry *entry)
{
	const int err = take(entry);
	char folder[PLACE_SIZE];

	memcpy(folder, entry->folder, sizeof(folder));
	unfinished_leave(entry);
	if (err && *folder && name_is_taken(folder))
		return fail("%s; what has been read is in %s, and putting the disk in again goes on from there",
			    failure(), folder);
	return err;
}

void entry_destroy(struct entry *entry)
{
	master_free(&entry->master);
	analysis_free(&entry->analysis);
	hurts_free(&entry->hurts);
	volume_close(&entry->volume);
	free(entry->problem);
	free(entry);
}
