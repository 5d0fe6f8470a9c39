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

const char *shugart_spec_encoding(u16 encoding)
{
	static const char *const words[] = {
		[SHUGART_MFM] = "mfm",
		[SHUGART_FM] = "fm",
		[SHUGART_AMIGA] = "amiga",
		[SHUGART_MAC] = "mac",
	};

	return encoding < ARRAY_SIZE(words) ? words[encoding] : "";
}

/* What the parser takes a layout to have, unless it is told otherwise. */
struct implied {
	u16 encoding;
	u8 first, head_id;
};

static void add_layout(struct shugart_text *text, const char *name,
		       const struct shugart_track_layout *layout, struct implied implied)
{
	shugart_text_add(text, ",%s=", name);
	add_sizes(text, layout);
	if (layout->mode.encoding != implied.encoding)
		shugart_text_add(text, ":%s", shugart_spec_encoding(layout->mode.encoding));
	if (shugart_layout_first(layout) != implied.first)
		shugart_text_add(text, "@%u", shugart_layout_first(layout));
	if (layout->head_id != implied.head_id)
		shugart_text_add(text, "/%u", layout->head_id);
}

static bool same_sectors(const struct shugart_track_layout *a, const struct shugart_track_layout *b)
{
	return shugart_mode_equal(a->mode, b->mode) && a->sectors == b->sectors &&
	       !memcmp(a->sector, b->sector, a->sectors * sizeof(*a->sector));
}

/* Whatever side 0's usual tracks do not tell. @zero_head_id is what the name implies. */
static void add_options(struct shugart_text *text, const struct shugart_disk_map *map,
			bool zero_head_id)
{
	static const char *const cylinder0[] = { "track0", "track1" };
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);
	const struct shugart_track_layout *side1 = shugart_map_usual(map, map->heads - 1);
	const u8 first = shugart_layout_first(usual);
	u32 side;

	if (usual->head_id)
		shugart_text_add(text, ",head=%u", usual->head_id);
	if (map->heads == 2 && (!same_sectors(side1, usual) || side1->head_id > 1))
		add_layout(text, "side1", side1,
			   (struct implied){ usual->mode.encoding, first, !!side1->head_id });
	for (side = 0; side < min_t(u32, map->heads, 2); side++) {
		const struct shugart_track_layout *own = shugart_map_layout(map, 0, side);
		const struct shugart_track_layout *others = shugart_map_usual(map, side);

		if (!shugart_layout_equal(own, others))
			add_layout(text, cylinder0[side], own,
				   (struct implied){ SHUGART_FM, first, others->head_id });
	}
	if (map->heads == 2 && !side1->head_id != zero_head_id)
		shugart_text_add(text, zero_head_id ? ",own-head" : ",zero-head");
	if (map->flags & SHUGART_SWAP_SIDES)
		shugart_text_add(text, ",swap-sides");
}

/* By numbers, even if it has a name, and without its stepping. */
void shugart_spec_spell_out(struct shugart_text *text, const struct shugart_disk_map *map)
{
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);
	const u16 encoding = usual->mode.encoding;

	shugart_text_add(text, "%ux%ux", map->cylinders, map->heads);
	add_sizes(text, usual);
	if (encoding != SHUGART_MFM)
		shugart_text_add(text, ",%s", shugart_spec_encoding(encoding));
	/* A Macintosh's zones each have their own rate. */
	if (encoding != SHUGART_MAC)
		shugart_text_add(text, ",rate=%u", usual->mode.kbps);
	if (shugart_layout_first(usual) != shugart_spec_first(encoding))
		shugart_text_add(text, ",first=%u", shugart_layout_first(usual));
	add_options(text, map, false);
}

void shugart_spec_add(struct shugart_text *text, const struct shugart_disk_map *map)
{
	const struct shugart_named_format *named = shugart_named_match(map);

	if (named)
		shugart_text_add(text, "%s", named->name);
	else
		shugart_spec_spell_out(text, map);
	if (named && !(named->flags & SHUGART_NAMED_RARE))
		add_options(text, map, named->zero_head_id);
	if (map->flags & SHUGART_DOUBLE_STEP)
		shugart_text_add(text, ",double-step");
}
