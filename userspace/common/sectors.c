// SPDX-License-Identifier: GPL-2.0
/* A disk's sectors in memory. */
#include "common/sectors.h"

#define FLAWS_SHOWN 8
#define FLAWS_MAX (2 * IMAGE_CYLINDERS)

const char *encoding_name(struct shugart_mode mode)
{
	static const char *const names[] = {
		[SHUGART_MFM] = "MFM",
		[SHUGART_FM] = "FM",
		[SHUGART_AMIGA] = "Amiga",
		[SHUGART_MAC] = "Macintosh",
	};

	return names[mode.encoding];
}

/* The size of an Amiga's label, or of a Macintosh's tags without the format byte after them. */
static u32 label_size(const struct sector *sector)
{
	return mode_is_ibm(sector->mode) ? 0 : shugart_format_for(sector->mode)->label_size;
}

/* Is there anything but zeros in its label or tags? */
bool sector_has_label(const struct sector *sector)
{
	return memchr_inv(&sector->label, 0, label_size(sector));
}

/* Widen the sector's weak stretch to take in these bytes. */
void sector_mark_weak(struct sector *sector, u32 start, u32 end)
{
	end = min(end, sector_bytes(sector));
	if (start >= end)
		return;
	sector->weak_start = sector->weak_end ? min_t(u32, sector->weak_start, start) : start;
	sector->weak_end = max_t(u32, sector->weak_end, end);
}

/* @data is another reading of a bad sector. Where it differs, the sector is weak. */
void sector_compare_reading(struct sector *sector, const u8 *data)
{
	for (u32 i = 0; i < sector_bytes(sector); i++)
		if (data[i] != sector->data[i])
			sector_mark_weak(sector, i, i + 1);
}

bool track_has_weak(const struct track *track)
{
	track_for_each(track, sector)
		if (sector_is_weak(sector))
			return true;
	return false;
}

bool labels_differ(const struct sector *a, const struct sector *b)
{
	return memcmp(&a->label, &b->label, label_size(a)) != 0;
}

/* The track, which is made if there is none yet. */
struct track *image_track(struct image *image, u32 cylinder, u32 head)
{
	struct track **track = &image->track[cylinder][head];

	if (!*track)
		*track = must_calloc(1, sizeof(**track));
	return *track;
}

static u32 merit(const struct track *track, const struct sector *sector)
{
	return 2 * !sector_is_of_second_mode(track, sector) + sector_is_good(sector);
}

/* Find a sector by its ID. Of several, prefer one in the track's own mode, then a good one. */
struct sector *track_find(const struct track *track, struct shugart_id id)
{
	struct sector *best = NULL;

	for (u32 i = 0; track && i < track->count; i++) {
		struct sector *sector = (struct sector *)&track->sector[i];

		if (shugart_id_equal(sector->id, id) &&
		    (!best || merit(track, sector) > merit(track, best)))
			best = sector;
	}
	return best;
}

/* Add a sector that has no data yet. Returns NULL if the track is at its limits. */
struct sector *track_add(struct track *track, struct shugart_id id, u8 size_code)
{
	u32 bytes = shugart_sector_bytes(size_code);

	if (track->count == IMAGE_SECTORS || track->bytes + bytes > IMAGE_TRACK_BYTES)
		return NULL;
	track->bytes += bytes;
	track->sector[track->count] = (struct sector){
		.id = id,
		.mode = track->mode,
		.flags = SHUGART_SECTOR_NO_DATA,
		.size_code = size_code,
		.data = must_calloc(1, bytes),
	};
	/* A sector that is never read still needs its track's format byte to be written. */
	if (track->mode.encoding == SHUGART_MAC)
		track->sector[track->count].label.bytes[SHUGART_LABEL_MAC_FORMAT] =
			track->sector->label.bytes[SHUGART_LABEL_MAC_FORMAT];
	return &track->sector[track->count++];
}

/* Add a sector that a file describes, after checking every limit. Fails with NULL. */
struct sector *image_add(struct image *image, u32 cylinder, u32 head, struct shugart_mode mode,
			 struct shugart_id id)
{
	struct track *track = image_track(image, cylinder, head);
	struct sector *sector;

	if (!track->count)
		track->mode = mode;
	sector = track_add(track, id, min_t(u8, id.size_code, IMAGE_SIZE_CODE_MAX));
	if (!sector)
		return fail_null("cylinder %u head %u has more than %d sectors or %d bytes",
				 cylinder, head, IMAGE_SECTORS, IMAGE_TRACK_BYTES);
	image->bytes_added += sector_bytes(sector);
	if (image->bytes_added > IMAGE_BYTES)
		return fail_null("its sectors hold more than %d MiB", IMAGE_BYTES >> 20);
	sector->mode = mode;
	if (sector_is_of_second_mode(track, sector))
		track_elect_mode(track);
	return sector;
}

void track_remove(struct track *track, u32 slot)
{
	struct sector *sector = &track->sector[slot];

	track->bytes -= sector_bytes(sector);
	free(sector->data);
	free(sector->ballot);
	memmove(sector, sector + 1, (--track->count - slot) * sizeof(*sector));
}

/* If a second mode has more than half of the sectors, let that be the track's. */
void track_elect_mode(struct track *track)
{
	struct shugart_mode rival = track->mode;
	u32 votes = 0;

	track_for_each(track, sector)
		if (sector_is_of_second_mode(track, sector))
			rival = sector->mode;
	track_for_each(track, sector)
		votes += shugart_mode_equal(sector->mode, rival);
	if (2 * votes > track->count)
		track->mode = rival;
}

/* Has @track a good sector with this ID and data, even as a duplicate? @track may be NULL. */
bool track_has_equal(const struct track *track, const struct sector *sector)
{
	for (u32 i = 0; track && i < track->count; i++)
		if (sectors_are_equal(&track->sector[i], sector))
			return true;
	return false;
}

/* @track may be NULL. */
u32 track_count_good(const struct track *track)
{
	u32 good = 0;

	for (u32 i = 0; track && i < track->count; i++)
		good += sector_is_good(&track->sector[i]);
	return good;
}

/* Has it sectors, and only good ones? */
bool track_is_complete(const struct track *track)
{
	return track->count && track_count_good(track) == track->count;
}

/*
 * Describe @track both for the ioctl, in @out, and as a @plan, leaving out its position and head.
 * @data has room for SHUGART_MAX_TRACK_BYTES, and gets the sectors' data and then any labels.
 */
int track_to_kernel(const struct track *track, struct shugart_track *out,
		    struct shugart_track_map *plan, u8 *data)
{
	const char *why;

	if (track->count > SHUGART_MAX_SECTORS)
		return fail("a track holds 1 to %d sectors", SHUGART_MAX_SECTORS);
	*out = (struct shugart_track){
		.mode = track->mode,
		.sectors = track->count,
		.size_code = track->sector->size_code,
	};
	for (u32 i = 0; i < track->count; i++) {
		out->id[i] = track->sector[i].id;
		out->flags[i] = (u8)track->sector[i].flags;
		if (sector_is_of_second_mode(track, &track->sector[i]))
			return fail("a drive writes a track in one encoding, and this has two");
		if (track->sector[i].size_code != track->sector[i].id.size_code)
			return fail(SHUGART_WRONG_SIZE);
		if (track->sector[i].size_code != track->sector->size_code)
			out->size_code = SHUGART_MIXED_SIZES;
	}
	why = shugart_track_from_uapi(plan, out);
	if (why)
		return fail("%s", why);

	for (u32 i = 0; i < track->count; i++)
		data = mempcpy(data, track->sector[i].data, plan->sector[i].size);
	if (mode_is_ibm(track->mode))
		return 0;
	if (plan->bytes + track->count * sizeof(struct shugart_label) > SHUGART_MAX_TRACK_BYTES)
		return fail("the sectors do not fit on a track");
	for (u32 i = 0; i < track->count; i++) {
		plan->sector[i].label = track->sector[i].label;
		data = mempcpy(data, &track->sector[i].label, sizeof(struct shugart_label));
	}
	return 0;
}

/* Give the sectors the angles that formatting would, in a drive that turns in @period_ns. */
bool track_lay_out(struct shugart_track_map *plan, u32 period_ns)
{
	return !shugart_format_for(plan->mode)->lay_out(plan, period_ns);
}

/* Add lines to the comment, unless they are blank. A NUL in @text counts as the end of a line. */
void image_add_comment(struct image *image, const void *text, size_t length)
{
	const size_t old = image->comment ? strlen(image->comment) : 0;
	const char *from = text;
	char *comment, *to;

	while (length && !from[length - 1])
		length--;
	comment = must_calloc(old + 2 * length + 3, 1);
	to = stpcpy(comment, image->comment ?: "");
	for (size_t i = 0; i < length; i++)
		to = from[i] ? mempcpy(to, from + i, 1) : stpcpy(to, "\r\n");
	if (!comment[old + strspn(comment + old, BLANKS)]) {
		free(comment);
		return;
	}
	if (to[-1] != '\n')
		to = stpcpy(to, "\r\n");
	if (to - comment > IMAGE_COMMENT_MAX) {
		warning("only the comment's first %d bytes are kept", IMAGE_COMMENT_MAX);
		comment[IMAGE_COMMENT_MAX] = '\0';
	}
	free(image->comment);
	image->comment = comment;
}

/* Warn that a file stops early. That is no flaw if it only lacks spare cylinders at the end. */
void image_ends_early(struct image *image, u32 cylinder, u32 head, u32 cylinders)
{
	const bool spare = !head && cylinder >= (cylinders < 80 ? 40 : 80);

	warning("the file %s before cylinder %u head %u, although its header has %u cylinders",
		spare ? "ends" : "is truncated", cylinder, head, cylinders);
	image->flawed |= !spare;
}

/*
 * A reader calls this when it has failed on one track, and then goes on to the next. The sectors of
 * @track, which may be NULL, count as bad from slot @sound on. Fails if the file is past saving.
 */
int image_note_flaw(struct image *image, struct track *track, u32 sound)
{
	if (image->bytes_added > IMAGE_BYTES || image->flaws == FLAWS_MAX)
		return -1;
	for (u32 slot = sound; track && slot < track->count; slot++)
		track->sector[slot].flags |= SHUGART_SECTOR_BAD_CRC;
	if (image->flaws < FLAWS_SHOWN)
		warning("the file is damaged, and only what is sound is used: %s", failure());
	else if (image->flaws == FLAWS_SHOWN)
		warning("the file has more such damage");
	image->flaws++;
	image->flawed = true;
	return 0;
}

u32 image_count(const struct image *image)
{
	u32 count = 0;

	image_for_each_track(image, track)
		count += track->count;
	return count;
}

u32 image_count_good(const struct image *image)
{
	u32 good = 0;

	image_for_each_track(image, track)
		good += track_count_good(track);
	return good;
}

/* The mode of the last track that has sectors, or @mode if none has. */
struct shugart_mode image_last_mode(const struct image *image, struct shugart_mode mode)
{
	image_for_each_track(image, track)
		if (track->count)
			mode = track->mode;
	return mode;
}

bool image_has_labels(const struct image *image)
{
	image_for_each_track(image, track)
		track_for_each(track, sector)
			if (sector_has_label(sector))
				return true;
	return false;
}

/* How many of its sectors are IBM's, good or bad. */
u32 image_count_ibm(const struct image *image)
{
	u32 count = 0;

	image_for_each_track(image, track)
		track_for_each(track, sector)
			count += mode_is_ibm(sector->mode);
	return count;
}

/* @track may be NULL. */
/* Tracks, and not sectors, that are of an unknown format. */
u32 image_count_unknown(const struct image *image)
{
	u32 count = 0;

	image_for_each_track(image, track)
		count += track->unknown_format;
	return count;
}

void track_free(struct track *track)
{
	while (track && track->count)
		track_remove(track, track->count - 1);
	free(track);
}

void image_free(struct image *image)
{
	image_for_each_track(image, track)
		track_free(track);
	free(image->comment);
	memset(image, 0, sizeof(*image));
}

struct extent image_extent(const struct image *image)
{
	struct extent extent = {};

	image_for_each_at(image, cylinder, head, track) {
		extent.cylinders = cylinder + 1;
		extent.heads = max(extent.heads, head + 1);
		extent.sectors = max(extent.sectors, track->count);
	}
	return extent;
}

void hurts_free(struct hurts *hurts)
{
	for (u32 i = 0; i < hurts->count; i++)
		free(hurts->hurt[i].path);
	free(hurts->hurt);
	*hurts = (struct hurts){};
}
