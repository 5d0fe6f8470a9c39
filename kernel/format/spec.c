// SPDX-License-Identifier: GPL-2.0
/* A disk's map as people write it. shugartctl parses the same syntax. */
#include "format/named.h"
#include "format/spec.h"

void shugart_text_add(struct shugart_text *text, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	text->length +=
		vsnprintf(text->buffer + text->length, text->size - text->length, format, args);
	va_end(args);
	text->length = min(text->length, text->size - 1);
}

/* Like "9x512", or "5x1024+1x512". */
static void add_sizes(struct shugart_text *text, const struct shugart_track_layout *layout)
{
	u32 from, to;

	for (from = 0; from < layout->sectors; from = to) {
		u8 size_code = layout->sector[from].size_code;

		to = from + 1;
		while (to < layout->sectors && layout->sector[to].size_code == size_code)
			to++;
		shugart_text_add(text, "%s%ux%u", from ? "+" : "", to - from,
				 shugart_sector_bytes(size_code));
	}
}

/* Add the option @name for @layout, with whatever the parser would otherwise get wrong. */
static void add_layout(struct shugart_text *text, const char *name,
		       const struct shugart_track_layout *layout, u16 implied_encoding,
		       u32 implied_first)
{
	shugart_text_add(text, ",%s=", name);
	add_sizes(text, layout);
	if (layout->mode.encoding != implied_encoding)
		shugart_text_add(text, layout->mode.encoding == SHUGART_FM ? ":fm" : ":mfm");
	if (shugart_layout_first(layout) != implied_first)
		shugart_text_add(text, "@%u", shugart_layout_first(layout));
}

static bool same_sectors(const struct shugart_track_layout *a, const struct shugart_track_layout *b)
{
	return shugart_mode_equal(a->mode, b->mode) && a->sectors == b->sectors &&
	       !memcmp(a->sector, b->sector, a->sectors * sizeof(*a->sector));
}

void shugart_spec_add(struct shugart_text *text, const struct shugart_disk_map *map)
{
	static const char *const cylinder0[] = { "track0", "track1" };
	const struct shugart_named_format *named = shugart_named_match(map);
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);
	const struct shugart_track_layout *side1 = shugart_map_usual(map, map->heads - 1);
	const u32 first = shugart_layout_first(usual);
	u32 side;

	if (named) {
		shugart_text_add(text, "%s", named->name);
	} else {
		shugart_text_add(text, "%ux%ux", map->cylinders, map->heads);
		add_sizes(text, usual);
		shugart_text_add(text, "%s,rate=%u",
				 usual->mode.encoding == SHUGART_FM ? ",fm" : "", usual->mode.kbps);
		if (first != 1)
			shugart_text_add(text, ",first=%u", first);
	}
	if (!same_sectors(side1, usual))
		add_layout(text, "side1", side1, usual->mode.encoding, first);
	for (side = 0; side < min_t(u32, map->heads, 2); side++)
		if (!same_sectors(shugart_map_layout(map, 0, side), shugart_map_usual(map, side)))
			add_layout(text, cylinder0[side], shugart_map_layout(map, 0, side),
				   SHUGART_FM, first);
	if (map->heads == 2 && !side1->head_id && !(named && named->zero_head_id))
		shugart_text_add(text, ",zero-head");
	if (map->heads == 2 && side1->head_id && named && named->zero_head_id)
		shugart_text_add(text, ",own-head");
	if (map->flags & SHUGART_SWAP_SIDES)
		shugart_text_add(text, ",swap-sides");
	if (map->flags & SHUGART_DOUBLE_STEP)
		shugart_text_add(text, ",double-step");
}
