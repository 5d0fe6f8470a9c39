// SPDX-License-Identifier: GPL-2.0
/* Makes one image of several captures of a disk. */
#include "image/image.h"

#define UNPAIRED (-1)

/* Are they one sector? Only densities count, as drives of 300 and 360 rpm give other rates. */
static bool same_place(const struct sector *a, const struct sector *b)
{
	return shugart_id_equal(a->id, b->id) && a->mode.encoding == b->mode.encoding &&
	       shugart_mode_is_high(a->mode) == shugart_mode_is_high(b->mode);
}

static bool was_read(const struct sector *sector)
{
	return sector_is_good(sector) && !(sector->flags & SECTOR_NOT_STORED);
}

static bool agree(const struct sector *a, const struct sector *b)
{
	/* A file that cannot hold labels has zeros for them, which contradict nothing. */
	return was_read(a) && was_read(b) && sectors_are_equal(a, b) &&
	       !(sector_has_label(a) && sector_has_label(b) && labels_differ(a, b));
}

/* For each sector of @from, find its slot in @into. Duplicates pair up by data, then by order. */
static void pair_up(const struct track *into, const struct track *from, int slots[IMAGE_SECTORS])
{
	bool taken[IMAGE_SECTORS] = {};

	for (u32 i = 0; i < from->count; i++)
		slots[i] = UNPAIRED;
	for (u32 pass = 0; pass < 2; pass++) {
		for (u32 i = 0; i < from->count; i++) {
			for (u32 j = 0; j < into->count && slots[i] == UNPAIRED; j++) {
				if (taken[j] || !same_place(&into->sector[j], &from->sector[i]) ||
				    (!pass && !agree(&into->sector[j], &from->sector[i])))
					continue;
				taken[j] = true;
				slots[i] = (int)j;
			}
		}
	}
}

static void compare(const struct track *a, const struct track *b, struct likeness *likeness)
{
	int slots[IMAGE_SECTORS];

	pair_up(a, b, slots);
	for (u32 i = 0; i < b->count; i++) {
		const struct sector *sector = &b->sector[i];

		if (slots[i] == UNPAIRED || !was_read(sector) || !was_read(&a->sector[slots[i]]))
			continue;
		if (!agree(sector, &a->sector[slots[i]]))
			likeness->different++;
		else if (memchr_inv(sector->data, *sector->data, sector_bytes(sector)))
			likeness->same++;
		else
			likeness->same_filler++;
	}
}

static bool share_an_id(const struct track *a, const struct track *b)
{
	for (u32 i = 0; i < a->count; i++)
		for (u32 j = 0; j < b->count; j++)
			if (same_place(&a->sector[i], &b->sector[j]))
				return true;
	return false;
}

/* Add to @likeness what two readings of a track have in common. Either may be NULL. */
void track_likeness(const struct track *a, const struct track *b, struct likeness *likeness)
{
	if (!a || !b)
		return;
	compare(a, b, likeness);
	/* Tracks of two formats differ in every sector. */
	if (track_count_good(a) > 2 && track_count_good(b) > 2 &&
	    (a->mode.encoding != b->mode.encoding || a->sector->size_code != b->sector->size_code ||
	     shugart_mode_is_high(a->mode) != shugart_mode_is_high(b->mode)) &&
	    !share_an_id(a, b))
		likeness->different += track_count_good(b);
}

/*
 * Have most of the @known sectors been @found again? The first is a reading's likeness to itself.
 * Filler counts only if there is nothing else.
 */
bool likeness_convinces(struct likeness known, struct likeness found)
{
	return known.same ? 2 * found.same > known.same : found.same_filler;
}

static struct likeness image_likeness(const struct image *a, const struct image *b)
{
	struct likeness likeness = {};

	image_for_each(a, cylinder, head)
		track_likeness(a->track[cylinder][head], b->track[cylinder][head], &likeness);
	return likeness;
}

static void replace(struct sector *sector, const struct sector *by)
{
	memcpy(sector->data, by->data, sector_bytes(sector));
	sector->label = by->label;
	sector->flags = by->flags;
	sector->weak_start = by->weak_start;
	sector->weak_end = by->weak_end;
	sector->margin = by->margin;
	sector->recovered = by->recovered;
}

/* How much a reading is worth. Zeros for an unused sector beat only a failed one. */
static u32 worth(const struct sector *sector)
{
	if (was_read(sector))
		return sector->recovered ? 3 : 4;
	return sector_is_good(sector) ? 2 : !(sector->flags & SHUGART_SECTOR_NO_DATA);
}

/*
 * Good sectors of two files differ. With a weak checksum one may be a misreading, if it was seen
 * only once or is wrong in only a few bits. Otherwise the disk was written in between.
 */
static bool was_rewritten(const struct sector *a, const struct sector *b)
{
	if (!was_read(a) || !was_read(b) || agree(a, b))
		return false;
	return !checksum_is_weak(a->mode) || (ballot_votes(a) != 1 && ballot_votes(b) != 1 &&
					      !could_be_misread(a->data, b->data));
}

/* Take what is better in @other. A rewritten sector is bad, as either data may be the wanted. */
static void improve(struct sector *sector, const struct sector *other)
{
	if (sector->flags & SECTOR_DISPUTED && !sector->ballot)
		return;
	if (was_rewritten(sector, other)) {
		ballot_void(sector);
	} else if (checksum_is_weak(sector->mode) &&
		   (sector->ballot || other->ballot || was_read(other))) {
		ballot_merge(sector, other);
	} else if (worth(other) > worth(sector)) {
		replace(sector, other);
	}
}

/* A sector that only @from has is inserted after the one that it follows there. */
static int merge_track(struct track *into, const struct track *from)
{
	int slots[IMAGE_SECTORS];
	u32 next = 0;

	into->unknown_format = (into->unknown_format || from->unknown_format) && !into->count &&
			       !from->count;
	if (!into->count)
		into->mode = from->mode;
	pair_up(into, from, slots);
	for (u32 i = 0; i < from->count; i++) {
		const struct sector *other = &from->sector[i];
		struct sector *sector, added;

		if (slots[i] != UNPAIRED) {
			improve(&into->sector[slots[i]], other);
			next = slots[i] + 1;
			continue;
		}
		sector = track_add(into, other->id, other->size_code);
		if (!sector)
			return fail(
				"together they have more sectors on a track than fit in memory");
		sector->mode = other->mode;
		if (other->ballot)
			ballot_merge(sector, other);
		else
			replace(sector, other);
		added = *sector;
		memmove(into->sector + next + 1, into->sector + next,
			(into->count - 1 - next) * sizeof(added));
		into->sector[next] = added;
		for (u32 j = i + 1; j < from->count; j++)
			slots[j] += slots[j] >= (int)next;
		next++;
	}
	return 0;
}

/* The period of the drive that the image's double-density tracks came from; 0 if it has none. */
static u32 double_density_period(const struct image *image)
{
	image_for_each_track(image, track)
		if (track->count && !shugart_mode_is_high(track->mode))
			return shugart_mode_period(track->mode);
	return 0;
}

/* Add the sectors of @from to @into. Both must have the same stepping. */
int image_merge(struct image *into, const struct image *from)
{
	const u32 period_ns = double_density_period(into);

	if (from->comment && (!into->comment || !strstr(into->comment, from->comment)))
		image_add_comment(into, from->comment, strlen(from->comment));
	if (!into->created.tm_mday)
		into->created = from->created;
	image_for_each(from, cylinder, head) {
		struct track *track = image_track(into, cylinder, head);

		if (merge_track(track, from->track[cylinder][head]))
			return -1;
		track->mode = shugart_mode_at(track->mode, period_ns);
		track_for_each(track, sector)
			sector->mode = shugart_mode_at(sector->mode, period_ns);
	}
	return 0;
}

static int pool_track(struct flux_decoder *decoder, struct track *track, u32 position, u32 head,
		      const struct pooled_flux *captures, u32 count)
{
	struct track *pooled = must_calloc(1, sizeof(*pooled));
	const int result = flux_decode_pooled(decoder, captures, count, position, head, pooled);
	int slots[IMAGE_SECTORS];

	pair_up(track, pooled, slots);
	for (u32 i = 0; i < pooled->count; i++)
		if (slots[i] != UNPAIRED && !sector_is_good(&track->sector[slots[i]]))
			improve(&track->sector[slots[i]], &pooled->sector[i]);
	track_free(pooled);
	return result;
}

/* Where no capture has an IBM-style sector by itself, a vote of all their revolutions may give it. */
static int image_pool_votes(struct image *image, const struct pooled_flux *captures, u32 count)
{
	struct flux_decoder *decoder __auto_free = flux_decoder_create();
	int err = 0;

	image_for_each_at(image, position, head, track) {
		if (!err && count > 1 && !checksum_is_weak(track->mode) &&
		    track_count_good(track) < track->count)
			err = pool_track(decoder, track, position, head, captures, count);
	}
	return err;
}

/* @image has the sectors of the @captures before the @first. Add the rest, which step alike. */
int image_add_captures(struct image *image, const struct pooled_flux *captures, u32 first,
		       u32 count)
{
	for (u32 i = first; i < count; i++) {
		DEFINE_IMAGE(more);

		if (flux_to_image(captures[i].source, &more, NULL, NULL) ||
		    image_merge(image, &more))
			return -1;
	}
	return image_pool_votes(image, captures, count);
}

/* Number the tracks by cylinder, as drives step differently. Returns the capture's stride. */
static u32 go_by_cylinder(struct source *source)
{
	u32 stride, removed;

	source_detect(source);
	stride = shugart_map_stride(&source->image.map);
	removed = image_close_up(&source->image);
	if (removed)
		warning("%s has %u sectors between its double steps, which are left out",
			source->path, removed);
	source->image.map = (struct shugart_disk_map){};
	*source->note = '\0';
	return stride;
}

/* Refuse files of two different disks, which must not end up in one image. */
static int check_same_disk(const struct source *first, const struct source *other)
{
	struct likeness likeness = image_likeness(&first->image, &other->image);

	if (likeness.different > likeness.same)
		return fail("%s is not of the same disk as %s: %u sectors differ, and %u that hold anything agree",
			    other->path, first->path, likeness.different, likeness.same);
	if (likeness.different)
		warning("%u sectors differ between %s and the files before it, as if the disk was written in between; %s",
			likeness.different, other->path,
			image_is_all_ibm(&other->image) ?
				"they count as bad, and have the first file's data" :
				"they count as bad, unless a misreading is outvoted");
	else if (!likeness.same && !likeness.same_filler)
		warning("%s has no good sector in common with the files before it, so nothing shows that it is of the same disk",
			other->path);
	return 0;
}

/* Read several open files of one disk into the first one's image. */
int sources_merge(struct source *sources, u32 count)
{
	struct pooled_flux *captures __auto_free = must_calloc(count, sizeof(*captures));
	u32 with_flux = 0;

	for (struct source *source = sources; source < sources + count; source++) {
		u32 stride;

		if (source_read(source))
			return -1;
		source->image.flawed &= !source->image.is_a_part;
		stride = go_by_cylinder(source);
		if (source->flux)
			captures[with_flux++] = (struct pooled_flux){ source->flux, stride };
		if (source == sources)
			continue;
		if (check_same_disk(sources, source) ||
		    image_merge(&sources->image, &source->image))
			return -1;
		sources->image.flawed |= source->image.flawed;
		image_free(&source->image);
	}
	return image_pool_votes(&sources->image, captures, with_flux);
}
