// SPDX-License-Identifier: GPL-2.0
/* Names whatever an image has that an output cannot hold. */
#include "image/kind.h"

/* A warning quotes at most this much of a comment. */
#define QUOTE_MAX 60

static bool is_duplicate(const struct track *track, const struct sector *sector)
{
	return track_find(track, sector->id) != sector;
}

static bool is_huge(const struct track *track, const struct sector *sector)
{
	return sector->id.size_code > IMAGE_SIZE_CODE_MAX;
}

static bool is_not_ibm(const struct track *track, const struct sector *sector)
{
	return !mode_is_ibm(sector->mode);
}

static bool is_weak(const struct track *track, const struct sector *sector)
{
	return sector_is_weak(sector);
}

static bool has_label(const struct track *track, const struct sector *sector)
{
	return sector_is_good(sector) && sector_has_label(sector);
}

static const struct rule {
	const char *what;
	enum trait trait;
	u16 flag; /* marks the sectors with the trait; if it is 0, @applies tells */
	bool costs_sector;
	bool (*applies)(const struct track *track, const struct sector *sector);
} rules[] = {
	{ "an Amiga's or a Macintosh's tracks", TRAIT_NOT_IBM, 0, true, is_not_ibm },
	{ "both FM and MFM on a track", TRAIT_SECOND_MODE, 0, true, sector_is_of_second_mode },
	{ "a duplicate ID", TRAIT_DUPLICATE_ID, 0, true, is_duplicate },
	{ "a deleted-data mark", TRAIT_DELETED_MARK, SHUGART_SECTOR_DELETED },
	{ "the data marks FA and F9", TRAIT_OTHER_MARK, SHUGART_SECTOR_OTHER_MARK },
	{ "a CRC error in an ID", TRAIT_BAD_ID, SECTOR_BAD_ID },
	{ "an ID with a size beyond 8192 bytes", TRAIT_HUGE_SIZE, 0, false, is_huge },
	{ "further readings of a sector, or its gap", TRAIT_EXTRA_BYTES, SECTOR_EXTRA_BYTES },
	{ "weak bits, which read differently each time", TRAIT_WEAK, 0, false, is_weak },
	{ "a label or tags", TRAIT_LABEL, 0, false, has_label },
};

static bool has_trait(const struct rule *rule, const struct track *track,
		      const struct sector *sector)
{
	return rule->applies ? rule->applies(track, sector) : sector->flags & rule->flag;
}

/* Would it make no difference to what can be read, if @sector were left out? */
static bool is_redundant(const struct track *track, const struct sector *sector)
{
	return !sector_is_of_second_mode(track, sector) &&
	       track_find(track, sector->id) != sector &&
	       sectors_are_equal(track_find(track, sector->id), sector);
}

/* Returns how many sectors are lost. */
static u32 apply(struct image *image, const struct rule *rule, const char *title)
{
	u32 count = 0, lost = 0;
	char first[64];

	image_for_each_at(image, cylinder, head, track) {
		for (u32 slot = 0; slot < track->count; slot++) {
			const struct sector *sector = &track->sector[slot];

			if (!has_trait(rule, track, sector))
				continue;
			if (!count++)
				snprintf(first, sizeof(first), "cylinder %u head %u %s sector %u",
					 cylinder, head, encoding_name(sector->mode),
					 sector->id.number);
			if (!rule->costs_sector)
				continue;
			lost += !is_redundant(track, sector);
			track_remove(track, slot--);
		}
	}
	if (count)
		warning("%s cannot hold %s, so %u sector%s %s, starting with %s", title, rule->what,
			count, count == 1 ? " is" : "s are",
			rule->costs_sector ? "left out" : "kept without that", first);
	return lost;
}

/* A track whose sectors were removed must not keep a mode that the output cannot record. */
static void keep_to_ibm_modes(struct image *image)
{
	image_for_each_track(image, track) {
		const struct shugart_mode blank = { shugart_mode_class(track->mode), SHUGART_MFM };

		if (!mode_is_ibm(track->mode))
			track->mode = track->count ? track->sector->mode : blank;
	}
}

static void warn_of_unknown_formats(const struct image *image, const char *title)
{
	u32 count = 0, first = 0;

	image_for_each_at(image, position, head, track) {
		/* A head between two tracks picks up something of both. */
		if (position % shugart_map_stride(&image->map) || !track->unknown_format)
			continue;
		if (!count++)
			first = 2 * position + head;
	}
	if (count)
		warning("%u track%s flux but no sector of a known format, starting with cylinder %u head %u; %s gets none of that",
			count, count == 1 ? " has" : "s have", first / 2, first % 2, title);
}

static void warn_of_comment(const char *comment, const char *title)
{
	const char *line = comment + strspn(comment, BLANKS);
	const int length = (int)min_t(size_t, strcspn(line, "\r\n"), QUOTE_MAX);

	warning("%s cannot hold the comment \"%.*s%s\"", title, length, line,
		line[length + strspn(line + length, BLANKS)] ? "..." : "");
}

static void warn_of_split_tracks(const struct image *image, const char *title)
{
	image_for_each_at(image, cylinder, head, track) {
		for (u32 i = 1; i < track->count; i++) {
			if (track->sector[i].size_code == track->sector->size_code &&
			    shugart_mode_equal(track->sector[i].mode, track->sector->mode))
				continue;
			warning("cylinder %u head %u mixes sector sizes, or FM and MFM; %s has several records for such a track, and other programs may read only the last",
				cylinder, head, title);
			return;
		}
	}
}

/* Do the numbers rise all the way round, from wherever the lowest is? */
static bool is_in_order(const struct track *track)
{
	u32 falls = 0;

	for (u32 i = 0; i < track->count; i++)
		falls += track->sector[(i + 1) % track->count].id.number <
			 track->sector[i].id.number;
	return falls <= 1;
}

/* Most worn sectors are weak too, and only the flux itself does those justice. */
static bool track_suits(const struct track *track, const struct kind *kind)
{
	const u32 holds = kind->holds | HOLDS(WEAK);

	for (const struct rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++)
		track_for_each(track, sector)
			if (!(holds & BIT(rule->trait)) && has_trait(rule, track, sector))
				return false;
	if (track->unknown_format && !kind->write_flux)
		return false;
	return !kind->by_map || !mode_is_ibm(track->mode) || is_in_order(track);
}

/* Would a file of @kind keep all that is known of the sectors? One that holds flux gets the disk's. */
bool image_suits(const struct image *image, const struct kind *kind)
{
	const struct coverage coverage = image_coverage(image);

	image_for_each_track(image, track)
		if (!track_suits(track, kind))
			return false;
	if (!kind->by_map)
		return true;
	return image->map.cylinders && !kind_check_map(kind, "", &image->map) &&
	       !image_count_bad(image) && coverage.present == image_count(image) &&
	       !coverage.not_found && !coverage.absent;
}

/*
 * Warn of each trait that neither @kind nor @also_holds has, and remove the sectors that cannot be
 * stored without it. Returns how many were removed, not counting exact duplicates.
 */
u32 image_fit(struct image *image, const struct kind *kind, u32 also_holds)
{
	/* A kind that cannot even mark a sector as bad need not say more of one. */
	const u32 holds = kind->holds | also_holds | (kind->by_map ? HOLDS(WEAK) : 0);
	const char *title = kind->title;
	u32 lost = 0;

	if (kind->splits_tracks)
		warn_of_split_tracks(image, title);
	for (const struct rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++)
		if (!(holds & BIT(rule->trait)))
			lost += apply(image, rule, title);
	if (!(holds & HOLDS(NOT_IBM)))
		keep_to_ibm_modes(image);
	if (!(holds & HOLDS(UNKNOWN_FORMAT)))
		warn_of_unknown_formats(image, title);
	if (image->comment && !(holds & HOLDS(COMMENT)))
		warn_of_comment(image->comment, title);
	return lost;
}
