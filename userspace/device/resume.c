// SPDX-License-Identifier: GPL-2.0
/* What makes it safe to go on from an earlier run: the disk is the same, and no file is lost. */
#include "device/private.h"

/* Every sector is a whole number of these. */
#define PIECE 128

static int compare_pieces(const void *a, const void *b)
{
	return memcmp(a, b, PIECE);
}

/* All of the image's data, in sorted pieces. */
static u8 *sort_pieces(const struct image *image, size_t *size)
{
	u8 *pieces, *end;

	*size = 0;
	image_for_each_track(image, track)
		*size += track->bytes;
	pieces = must_calloc(*size, 1);
	end = pieces;
	image_for_each_track(image, track)
		track_for_each(track, sector)
			end = mempcpy(end, sector->data, sector_bytes(sector));
	qsort(pieces, *size / PIECE, PIECE, compare_pieces);
	return pieces;
}

/*
 * Has @checkpoint all the data of a raw image? That records no format, so order is ignored. Each
 * piece must be the zeros of a bad sector, or be in the checkpoint at least as often.
 */
static bool covers_raw(const struct image *checkpoint, struct input *input)
{
	u8 *known __auto_free = NULL;
	u8 *pieces __auto_free = NULL;
	size_t size, at = 0;

	if (input->size % PIECE || input->size > IMAGE_BYTES)
		return false;
	pieces = must_calloc(input->size, 1);
	if (input_take(input, pieces, input->size))
		return false;
	qsort(pieces, input->size / PIECE, PIECE, compare_pieces);
	known = sort_pieces(checkpoint, &size);
	for (const u8 *piece = pieces; piece < pieces + input->size; piece += PIECE) {
		if (!memchr_inv(piece, 0, PIECE))
			continue;
		while (at < size && compare_pieces(known + at, piece) < 0)
			at += PIECE;
		if (at == size || compare_pieces(known + at, piece) != 0)
			return false;
		at += PIECE;
	}
	return true;
}

/* A file with no IDs (@by_map) cannot mark a bad sector: it has zeros, or the best reading. */
static bool covers_sector(struct track *track, const struct sector *sector, bool by_map)
{
	const struct sector *known = track_find(track, sector->id);

	if (!sector_is_good(sector) || track_has_equal(track, sector))
		return true;
	return by_map && known &&
	       (!memchr_inv(sector->data, 0, sector_bytes(sector)) ||
		!memcmp(sector->data, known->data, sector_bytes(sector)));
}

/* Does the file at @path hold nothing that @checkpoint lacks, like the output of its own run? */
bool checkpoint_covers(const struct image *checkpoint, const char *path, const struct kind *kind)
{
	DEFINE_SOURCE(old);

	if (kind->by_map && !kind->recognise) {
		old.input.file = open_regular(path);
		return old.input.file && !input_begin(&old.input, old.input.file, path) &&
		       covers_raw(checkpoint, &old.input);
	}
	if (source_load(&old, path, (struct input_options){}) || old.kind == &scp_kind ||
	    !old.kind->recognise || old.image.comment)
		return false;
	image_for_each_at(&old.image, cylinder, head, track) {
		if (track->unknown_format)
			return false;
		track_for_each(track, sector)
			if (!covers_sector(checkpoint->track[cylinder][head], sector, kind->by_map))
				return false;
	}
	return true;
}

struct comparison {
	struct disk_reading reading; /* of the disk that is in the drive now */
	const struct disk_reading *earlier;
	struct likeness known, found;
};

static int compare_track(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	struct comparison *comparison = container_of(reading, struct comparison, reading);
	const struct track *known =
		comparison->earlier->image->track[visit->cylinder][visit->plan.head];

	if (!track_count_good(known))
		return 0;
	if (reading_track(reading, number, visit))
		return -1;
	track_likeness(known, known, &comparison->known);
	track_likeness(known, reading->image->track[visit->cylinder][visit->plan.head],
		       &comparison->found);
	if (comparison->found.different)
		return fail("%s is from another disk: cylinder %u head %u differs",
			    comparison->earlier->checkpoint, visit->cylinder, visit->plan.head);
	return 0;
}

/*
 * Two disks must not end up in one image. They may share their filler, their boot blocks and
 * their system, or differ in one sector alone, so all that the checkpoint has is read again.
 */
int resume_check_disk(struct disk_reading *reading)
{
	DEFINE_IMAGE(fresh);
	struct comparison comparison = { *reading, reading };

	if (!image_count_good(reading->image))
		return 0;
	comparison.reading.image = &fresh;
	comparison.reading.checkpoint = NULL;
	if (reading_visit(&comparison.reading, "Comparing", compare_track))
		return -1;
	if (!likeness_convinces(comparison.known, comparison.found))
		return fail("%s may be from another disk: too little of it can be read from this one",
			    reading->checkpoint);
	if (image_merge(reading->image, &fresh))
		return -1;
	/* Close the votes, so that a sector that is good stays so if its track is read again. */
	image_for_each_track(reading->image, track)
		track_for_each(track, sector)
			ballot_close(sector);
	return 0;
}
